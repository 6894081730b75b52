/* The journal of a commit: whatever it says, recovery touches nothing outside the data folder. In
 * the input, "@" stands for the working folder. Seeds: testdata/commit */
#include "commit/journal.h"

#include <zlib.h>

#include "commit/transaction.h"
#include "fuzz/fuzz.h"

/* Chance would hardly ever get past the checksum. */
static GString *complete_journal(const uint8_t *data, size_t size) {
  g_autofree char *here = g_get_current_dir();
  GString *text = g_string_new(NULL);
  for (size_t i = 0; i < size; i++) {
    if (data[i] == '@') {
      g_string_append(text, here);
    } else {
      g_string_append_c(text, (char)data[i]);
    }
  }
  g_string_append_printf(text, "crc32 %08lx\n", crc32_z(0, (const Bytef *)text->str, text->len));
  return text;
}

static void check_round_trip(const char *text, size_t size) {
  GError *error = NULL;
  g_autoptr(Journal) journal = journal_parse(text, size, "journal", &error);
  if (!fuzz_outcome(journal != NULL, &error)) return;
  g_autofree char *first = journal_format(journal);
  g_autoptr(Journal) again = journal_parse(first, strlen(first), "journal", NULL);
  require(again);
  g_autofree char *second = journal_format(again);
  require(strcmp(first, second) == 0);
}

/* Should the guard be broken, a path that chance has made up must not do harm. */
static bool stays_in_scratch(const GString *text) {
  g_autofree char *here = g_get_current_dir();
  g_autofree char *inside = g_strconcat(here, "/", NULL);
  g_autoptr(Journal) journal = journal_parse(text->str, text->len, "journal", NULL);
  for (guint i = 0; journal && i < journal->steps->len; i++) {
    const char *path = g_array_index(journal->steps, JournalStep, i).path;
    g_autofree char *plain = g_canonicalize_filename(path, inside);
    if (!g_str_has_prefix(plain, inside)) return false;
  }
  return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  fuzz_scratch();
  GString *text = complete_journal(data, size);
  check_round_trip((const char *)data, size);
  check_round_trip(text->str, text->len);
  if (stays_in_scratch(text)) {
    fuzz_put("data/" JOURNAL_NAME, text->str, text->len);
    fuzz_put("data/" STAGED_PREFIX ROLE_NEW "c", "new", 3);
    fuzz_put("registry/c", "kept", 4);
    GError *error = NULL;
    fuzz_outcome(transaction_recover("data", NULL, &error), &error);
    g_autofree char *entry = NULL;
    require(g_file_get_contents("registry/c", &entry, NULL, NULL) && strcmp(entry, "kept") == 0);
  }
  g_string_free(text, TRUE);
  return 0;
}
