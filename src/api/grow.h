/* ---- Annotating, as cwb-s-encode(1) and cwb-align-encode(1) ---- */

typedef struct {
  const char *name;     /* of the structure; required */
  const char *input;    /* -f: a file, or "|" and a shell command; default: standard input */
  const char *folder;   /* -d; default: the working folder */
  const char *registry; /* -r */
  const char *corpus;   /* -C */
  const char *charset;  /* -c */
  bool valued;          /* -V rather than -S */
  bool sort;            /* -M */
  bool add;             /* -a */
  bool sets;            /* -m */
  bool strict_sets;     /* -s */
  bool warn_of_blanks;  /* -B, with which CWB strips none either */
  CwbcWriteFunc report; /* receives CWB's messages; may be NULL */
  CwbcWriteFunc trace;  /* -D: receives a line for each region; may be NULL */
  void *data;           /* for both */
  uint64_t reserved[4];
} CwbcRegionOptions;

/* Writes a structural attribute from a table of positions. The registry is left as it is. */
CWBC_CHECKED bool cwbc_encode_regions(CwbcContext *context, const CwbcRegionOptions *options,
                                      GError **error);

typedef struct {
  const char *input;    /* the .align file, or "-"; required */
  const char *folder;   /* -d; default: where the registry has the alignment, as with -D */
  const char *registry; /* -r */
  bool reverse;         /* -R */
  bool old_format_too;  /* -C */
  CwbcWriteFunc report; /* -v: receives CWB's messages; may be NULL */
  void *data;
  uint64_t reserved[4];
} CwbcAlignmentOptions;

CWBC_CHECKED bool cwbc_encode_alignment(CwbcContext *context, const CwbcAlignmentOptions *options,
                                        GError **error);

/* ---- Merging, as cwbc-merge(1) ---- */

typedef struct {
  CwbcOutput output;    /* `name` is required */
  const char *registry; /* where the corpora are looked up */
  bool split_if_needed; /* split only if one corpus cannot hold the result */
  uint64_t reserved[4];
} CwbcMergeOptions;

/* `corpora` is a NULL-terminated list of names, or of paths to registry files, which have a slash.
 * Returns a summary for people, to be released with g_free(). */
CWBC_CHECKED char *cwbc_merge(CwbcContext *context, const char *const *corpora,
                              const CwbcMergeOptions *options, GError **error);

/* ---- Building on a Slurm cluster, as cwbc-build(1) with --slurm ---- */

typedef struct {
  const char *program;             /* how the nodes call cwbc; default: "cwbc" */
  const char *work;                /* holds the work folder; default: beside the data folder */
  const char *const *sbatch;       /* NULL-terminated options for both jobs; may be NULL */
  const char *const *merge_sbatch; /* likewise, and further ones for the merging job */
  uint32_t tasks;                  /* at most this many; by default it follows the input's size */
  bool wait;                       /* return only when the corpus is there */
  uint64_t reserved[4];
} CwbcSlurmOptions;

/* Runs squeue and sbatch; a dry run returns the scripts instead. Cancelling ends the wait, but not
 * the jobs. Returns a summary for people, to be released with g_free(). */
CWBC_CHECKED char *cwbc_build_on_slurm(CwbcContext *context, const char *const *inputs,
                                       const CwbcBuildOptions *options,
                                       const CwbcSlurmOptions *slurm, GError **error);
