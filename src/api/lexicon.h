/* ---- The lexicon ---- */

/* Stores the prefix index of the columns in `columns`, a list with commas or "none"; NULL means word
 * and lemma, as far as they exist. Files that are current are left alone. */
CWBC_CHECKED bool cwbc_store_prefixes(CwbcContext *context, const char *registry, const char *name,
                                      const char *columns, GError **error);
