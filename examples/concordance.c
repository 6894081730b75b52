/* Builds a corpus from a file, and prints every occurrence of a word with its neighbours.
 *
 *   cc concordance.c $(pkg-config --cflags --libs cwbc) -o concordance
 *   ./concordance tales.vrt light
 *
 * The corpus stays in data/example, with its entry in registry/example. */
#include <cwbc.h>
#include <stdio.h>
#include <stdlib.h>

enum { NEIGHBOURS = 4 };

static void show_warning(const char *message, G_GNUC_UNUSED void *data) {
  g_printerr("warning: %s\n", message);
}

static bool build(const char *file, GError **error) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  cwbc_context_on_warning(context, show_warning, NULL);
  const char *const inputs[] = {file, NULL};
  const CwbcBuildOptions options = {.output = {.name = "example", .registry = "registry"}};
  g_autofree char *summary = cwbc_build(context, inputs, &options, error);
  return summary != NULL;
}

static bool print_line(const CwbcColumn *words, uint32_t position, GError **error) {
  const uint32_t first = position - MIN(position, NEIGHBOURS);
  const uint32_t end = MIN(position + NEIGHBOURS + 1, cwbc_column_tokens(words));
  uint32_t ids[2 * NEIGHBOURS + 1];
  if (!cwbc_column_ids(words, first, end - first, ids, error)) return false;

  printf("%u:", position);
  for (uint32_t at = first; at < end; at++) {
    const char *word = cwbc_column_string(words, ids[at - first], error);
    if (!word) return false;
    printf(at == position ? " [%s]" : " %s", word);
  }
  printf("\n");
  return true;
}

static bool print_concordance(const char *word, GError **error) {
  g_autoptr(CwbcCorpus) corpus = cwbc_corpus_open("registry", "example", error);
  if (!corpus) return false;
  const CwbcColumn *words = cwbc_corpus_column(corpus, "word", error);
  uint32_t id = CWBC_NONE;
  if (!words || !cwbc_column_id(words, word, &id, error)) return false;
  if (id == CWBC_NONE) return true;

  uint32_t frequency = 0;
  if (!cwbc_column_frequency(words, id, &frequency, error)) return false;
  g_autofree uint32_t *positions = g_new(uint32_t, frequency);
  if (!cwbc_column_positions(words, id, positions, error)) return false;
  for (uint32_t i = 0; i < frequency; i++) {
    if (!print_line(words, positions[i], error)) return false;
  }
  return true;
}

int main(int argc, char **argv) {
  if (argc != 3) {
    g_printerr("usage: concordance FILE WORD\n");
    return EXIT_FAILURE;
  }
  g_autoptr(GError) error = NULL;
  if (!build(argv[1], &error) || !print_concordance(argv[2], &error)) {
    g_printerr("error: %s\n", error->message);
    return EXIT_FAILURE;
  }
  return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
