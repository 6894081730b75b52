/* ---- Reading a corpus, plain or compressed ---- */

typedef struct CwbcCorpus CwbcCorpus;
typedef struct CwbcColumn CwbcColumn;       /* a positional attribute */
typedef struct CwbcStructure CwbcStructure; /* a structural attribute */
typedef struct CwbcAlignment CwbcAlignment;

typedef enum { CWBC_COLUMN, CWBC_STRUCTURE, CWBC_ALIGNMENT } CwbcAttributeKind;

/* Both ends are included. */
typedef struct {
  uint32_t first, last;
} CwbcRange;

/* Stands for an id or a number that does not exist. */
#define CWBC_NONE UINT32_MAX

CWBC_CHECKED CwbcCorpus *cwbc_corpus_open(const char *registry, const char *name, GError **error);
CWBC_API void cwbc_corpus_close(CwbcCorpus *corpus);
/* A `##::` property of the registry entry, or NULL. "charset" is never NULL. */
CWBC_API const char *cwbc_corpus_property(const CwbcCorpus *corpus, const char *key);
/* The name of attribute number `index` in the registry entry, or NULL after the last. */
CWBC_API const char *cwbc_corpus_attribute(const CwbcCorpus *corpus, size_t index,
                                           CwbcAttributeKind *kind);

/* Attributes belong to their corpus, and are closed with it. */
CWBC_CHECKED const CwbcColumn *cwbc_corpus_column(const CwbcCorpus *corpus, const char *name,
                                                  GError **error);
CWBC_CHECKED const CwbcStructure *cwbc_corpus_structure(const CwbcCorpus *corpus, const char *name,
                                                        GError **error);
CWBC_CHECKED const CwbcAlignment *cwbc_corpus_alignment(const CwbcCorpus *corpus, const char *name,
                                                        GError **error);

CWBC_API uint32_t cwbc_column_tokens(const CwbcColumn *column);
CWBC_API uint32_t cwbc_column_types(const CwbcColumn *column);
CWBC_CHECKED const char *cwbc_column_string(const CwbcColumn *column, uint32_t id, GError **error);
/* Sets `id` to CWBC_NONE if no type is spelled so. */
CWBC_CHECKED bool cwbc_column_id(const CwbcColumn *column, const char *string, uint32_t *id,
                                 GError **error);
CWBC_CHECKED bool cwbc_column_frequency(const CwbcColumn *column, uint32_t id, uint32_t *frequency,
                                        GError **error);
/* `positions` needs room for the type's frequency. */
CWBC_CHECKED bool cwbc_column_positions(const CwbcColumn *column, uint32_t id, uint32_t *positions,
                                        GError **error);
CWBC_CHECKED bool cwbc_column_ids(const CwbcColumn *column, uint32_t first, size_t count,
                                  uint32_t *ids, GError **error);

CWBC_API uint32_t cwbc_structure_regions(const CwbcStructure *structure);
CWBC_API bool cwbc_structure_has_values(const CwbcStructure *structure);
CWBC_CHECKED bool cwbc_structure_region(const CwbcStructure *structure, uint32_t number,
                                        CwbcRange *range, GError **error);
CWBC_CHECKED const char *cwbc_structure_value(const CwbcStructure *structure, uint32_t number,
                                              GError **error);
/* The number of the region that holds `position`, or CWBC_NONE. */
CWBC_API uint32_t cwbc_structure_at(const CwbcStructure *structure, uint32_t position);

CWBC_API uint32_t cwbc_alignment_beads(const CwbcAlignment *alignment);
CWBC_CHECKED bool cwbc_alignment_bead(const CwbcAlignment *alignment, uint32_t number,
                                      CwbcRange *source, CwbcRange *target, GError **error);

/* ---- Printing a corpus, as cwbc-decode(1) ---- */

typedef enum {
  CWBC_FORM_STANDARD,
  CWBC_FORM_COMPACT,    /* -C */
  CWBC_FORM_HORIZONTAL, /* -H */
  CWBC_FORM_LISP,       /* -L */
  CWBC_FORM_XML,        /* -X */
  CWBC_FORM_ROUND_TRIP, /* vertical text that encodes back to the same files */
} CwbcForm;

typedef enum {
  CWBC_SHOW_COLUMN,     /* -P */
  CWBC_SHOW_STRUCTURE,  /* -S: [element=]name[:depth][+attribute]... */
  CWBC_SHOW_VALUE,      /* -V */
  CWBC_SHOW_ALIGNMENT,  /* -A */
  CWBC_SHOW_ALL,        /* -ALL; it needs no name */
  CWBC_SHOW_CONTEXT,    /* -c */
  CWBC_SHOW_BLANK_LINE, /* -b */
} CwbcShowKind;

typedef struct {
  CwbcShowKind kind;
  const char *name;
} CwbcShow;

typedef struct {
  const CwbcShow *shown;
  size_t shown_count;
  const char *name;   /* of the corpus, for the root element; default: its id */
  const char *ranges; /* -f: a file, "-" for standard input, or "|" and a shell command */
  uint32_t first;     /* -s */
  uint32_t end;       /* one more than -e; default: the end of the corpus */
  CwbcForm form;
  bool entities;  /* -x */
  bool numbers;   /* -n */
  bool subcorpus; /* -S: all tags, but only the tokens in `ranges` */
  uint64_t reserved[4];
} CwbcDecodeOptions;

/* These four give their text to `write`, which may run on any thread, but never twice at once.
 * After a failure, part of the text may have been given. */
CWBC_CHECKED bool cwbc_decode(CwbcContext *context, const CwbcCorpus *corpus,
                              const CwbcDecodeOptions *options, CwbcWriteFunc write, void *data,
                              GError **error);

/* As cwbc-lexdecode(1). */
typedef struct {
  const char *column;  /* -P; default: word */
  const char *pattern; /* -p */
  const char *list;    /* -F; named as `ranges` above */
  bool sizes;          /* -S */
  bool ids;            /* -n */
  bool frequencies;    /* -f */
  bool lengths;        /* -l */
  bool unpadded;       /* -b */
  bool sorted;         /* -s */
  bool ignore_case;    /* -c */
  bool ignore_accents; /* -d */
  bool show_absent;    /* -0 */
  bool list_has_ids;   /* -N */
  uint64_t reserved[4];
} CwbcLexdecodeOptions;

CWBC_CHECKED bool cwbc_decode_lexicon(CwbcContext *context, const CwbcCorpus *corpus,
                                      const CwbcLexdecodeOptions *options, CwbcWriteFunc write,
                                      void *data, GError **error);

typedef enum { CWBC_REGIONS_WHOLE, CWBC_REGIONS_POSITIONS, CWBC_REGIONS_VALUES } CwbcRegionParts;

/* As cwbc-s-decode(1) and cwbc-align-decode(1). */
CWBC_CHECKED bool cwbc_decode_regions(CwbcContext *context, const CwbcCorpus *corpus,
                                      const char *name, CwbcRegionParts parts, CwbcWriteFunc write,
                                      void *data, GError **error);
CWBC_CHECKED bool cwbc_decode_beads(CwbcContext *context, const CwbcCorpus *corpus,
                                    const char *name, CwbcWriteFunc write, void *data,
                                    GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcCorpus, cwbc_corpus_close)
