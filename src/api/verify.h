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
