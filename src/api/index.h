/* ---- Indexing and compressing ---- */

typedef enum {
  CWBC_INDEX_PLAIN,     /* cwb-makeall: add the uncompressed files that are missing */
  CWBC_INDEX_TOKENS,    /* cwb-huffcode: compress the tokens, and remove nothing */
  CWBC_INDEX_POSITIONS, /* cwb-compress-rdx: compress the index, and remove nothing */
  CWBC_INDEX_COMPLETE,  /* cwb-make: bring the compressed files up to date, remove the plain ones */
} CwbcIndexGoal;

typedef struct {
  CwbcIndexGoal goal;
  uint32_t verbosity;         /* for CWBC_INDEX_TOKENS: the number of -v flags */
  const char *const *columns; /* ends with NULL; the default is all */
  const char *component;      /* for CWBC_INDEX_PLAIN: only this one, such as "FREQS" */
  const char *file_prefix;    /* for compressing one column: write PREFIX.huf and so on instead */
  const char *group;          /* of the new files, by name or number */
  uint32_t mode;              /* their permission bits */
  bool validate;              /* read the result back, and change nothing unless it is right */
  /* Both may be NULL. They receive what the tool prints on standard output, and what its debugging
   * flag adds. No file is named there before it is in place. */
  CwbcWriteFunc report, debug;
  void *report_data, *debug_data;
  uint64_t reserved[4];
} CwbcIndexOptions;

/* Derives files from the lexicons and the tokens of the corpus `name`. Columns that are kept in
 * different folders are published one folder after another. */
CWBC_CHECKED bool cwbc_index(CwbcContext *context, const char *registry, const char *name,
                             const CwbcIndexOptions *options, GError **error);
