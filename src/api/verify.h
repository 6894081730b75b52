/* ---- Describing, checking and comparing ---- */

typedef struct {
  const char *registry;
  bool repair; /* rebuild the faulty files that can be derived from sound ones */
  uint64_t reserved[4];
} CwbcCheckOptions;

/* Verifies a corpus as cwbc-check(1) does, and writes the findings for people. Damage is no failure:
 * `faults` receives the number of faulty files, after any repair. */
CWBC_CHECKED bool cwbc_check(CwbcContext *context, const char *corpus,
                             const CwbcCheckOptions *options, CwbcWriteFunc write, void *data,
                             uint32_t *faults, GError **error);

typedef struct {
  const char *registry;
  bool bytes;     /* compare the files, not what they hold */
  uint32_t shown; /* differences to explain for each attribute; default 3 */
  uint64_t reserved[4];
} CwbcDiffOptions;

/* Compares two corpora as cwbc-diff(1) does, and writes the differences for people. Each is given by
 * its name, its data folder or the path of its registry entry. */
CWBC_CHECKED bool cwbc_diff(CwbcContext *context, const char *here, const char *there,
                            const CwbcDiffOptions *options, CwbcWriteFunc write, void *data,
                            bool *differ, GError **error);

typedef enum {
  CWBC_DESCRIBE_TEXT,
  CWBC_DESCRIBE_JSON,
  CWBC_DESCRIBE_CWB, /* as cwb-describe-corpus */
} CwbcDescribeFormat;

typedef struct {
  const char *registry;
  CwbcDescribeFormat format;
  const char *report; /* an HTML file to write as well; not with CWBC_DESCRIBE_CWB */
  bool statistics;    /* -s, for CWBC_DESCRIBE_CWB */
  bool details;       /* -d, likewise */
  uint64_t reserved[4];
} CwbcDescribeOptions;

/* Describes a corpus as cwbc-describe(1) does, or for NULL lists the registry. */
CWBC_CHECKED bool cwbc_describe(CwbcContext *context, const char *corpus,
                                const CwbcDescribeOptions *options, CwbcWriteFunc write, void *data,
                                GError **error);
