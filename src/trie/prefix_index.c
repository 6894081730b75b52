/* Writes, opens and verifies a column's .lexicon.trie and .lexicon.stems. Each holds a fingerprint
 * of the lexicon, which shows when it is stale. */
#include "trie/prefix_index.h"

#include <unistd.h>

#include "corpus/attributes.h"
#include "trie/double_array.h"
#include "trie/stems.h"

#define REMEDY "Run 'cwbc index' on the corpus, with the column among --prefixes."

/* The trie leads to ranks in .lexicon.srt. It leaves the rests of the keys to the lexicon. */
static const SectionedFileKind TRIE_FILE = {"CWBCPRFX", 1, DOUBLE_ARRAY_SECTIONS, "prefix trie",
                                            REMEDY};
static const SectionedFileKind STEMS_FILE = {"CWBCSTEM", 1, 1, "protostem file", REMEDY};

static const SectionedFileKind *kind_of(Component component) {
  return component == COMPONENT_TRIE ? &TRIE_FILE : &STEMS_FILE;
}

/* Protostems also depend on what the bytes mean. */
static uint64_t fingerprint_of(const Lexicon *lexicon, const PrefixIndexSetup *setup,
                               Component component) {
  const char *charset = charset_or_latin1(setup->charset)->iconv_name;
  const uint64_t seed = component == COMPONENT_STEMS ? checksum_of(charset, strlen(charset), 0) : 0;
  return checksum_of(lexicon->size ? lexicon->strings : "", lexicon->size, seed);
}

/* ---- Choosing columns ---- */

static bool refuse_column(const char *name, const char *const *names, GError **error) {
  g_autofree char *shown = excerpt(name, strlen(name));
  const char *nearest = cwbc_nearest_name(name, names);
  g_autofree char *all = g_strjoinv(", ", (char **)names);
  g_autofree char *remedy = nearest ? g_strdup_printf("Did you mean '%s'?", nearest)
                                    : g_strdup_printf("Give 'none', or some of: %s.", all);
  return fail(error, CWBC_ERROR_USAGE, "--prefixes: there is no column '%s'\n%s", shown, remedy);
}

bool prefix_index_choose(const char *list, const char *const *names, bool *chosen, GError **error) {
  g_auto(GStrv) wanted = g_strsplit(list ? list : "word,lemma", ",", -1);
  const bool none = g_strcmp0(list, "none") == 0;
  if (!wanted[0]) return refuse_column("", names, error);
  for (size_t i = 0; list && !none && wanted[i]; i++) {
    if (!g_strv_contains(names, g_strstrip(wanted[i]))) {
      return refuse_column(wanted[i], names, error);
    }
  }
  for (size_t i = 0; names[i]; i++) {
    chosen[i] = !none && g_strv_contains((const char *const *)wanted, names[i]);
  }
  return true;
}

/* ---- Writing ---- */

static bool write_file(const PrefixIndexSetup *setup, const SortedWords *words, Component component,
                       CwbcWriteFunc write, void *data, GError **error) {
  Converter converter;
  converter_init(&converter, charset_or_latin1(setup->charset), UNASSIGNED_AS_PRIVATE_USE);
  const uint64_t fingerprint = fingerprint_of(&words->lexicon, setup, component);
  SectionedFileWriter writer;
  if (!sectioned_file_begin(&writer, kind_of(component), fingerprint, write, data, error))
    return false;
  if (component == COMPONENT_TRIE) {
    const DoubleArrayInput input = {.keys = *words, .without_rests = true};
    if (!double_array_write(setup->context, &input, &writer, error)) return false;
  } else {
    if (!stems_find(setup->context, words, &converter, STEM_CHARACTERS, sectioned_file_write,
                    &writer, error) ||
        !sectioned_file_end_section(&writer, NULL, 0, error)) {
      return false;
    }
  }
  return sectioned_file_finish(&writer, error);
}

static bool stage_file(const IndexJob *job, Transaction *transaction, const SortedWords *words,
                       Component component, GError **error) {
  Output *output = transaction_create(transaction, job->paths->of[component], error);
  return output && write_file(job->data, words, component, write_to_output, output, error) &&
         output_finish(output, error);
}

bool prefix_index_stage(const IndexJob *job, Transaction *transaction, const uint32_t *sorted,
                        GError **error) {
  const SortedWords words = {job->lexicon, sorted, ORDER_SIGNED};
  return stage_file(job, transaction, &words, COMPONENT_TRIE, error) &&
         stage_file(job, transaction, &words, COMPONENT_STEMS, error);
}

/* ---- Reading ---- */

/* In place of a guessed charset, takes the one for which a file of protostems was made. */
static PrefixIndexSetup setup_of_file(const PrefixIndexSetup *setup, const Lexicon *lexicon,
                                      Component component, uint64_t fingerprint) {
  for (size_t i = 0; setup->charset_guessed && component == COMPONENT_STEMS && charset_at(i); i++) {
    const PrefixIndexSetup other = {.context = setup->context, .charset = charset_at(i)->name};
    if (fingerprint_of(lexicon, &other, component) == fingerprint) return other;
  }
  return *setup;
}

static bool open_file(const PrefixIndexSetup *setup, const Lexicon *lexicon, Component component,
                      const char *path, const MappedFile *file, SectionedFile *sectioned,
                      bool *stale, GError **error) {
  if (!sectioned_file_open(sectioned, kind_of(component), path, file->data, file->size, error)) {
    return false;
  }
  const PrefixIndexSetup own = setup_of_file(setup, lexicon, component, sectioned->fingerprint);
  *stale = sectioned->fingerprint != fingerprint_of(lexicon, &own, component);
  return true;
}

static bool open_of_column(const PrefixIndexSetup *setup, const CwbcColumn *column,
                           Component component, SectionedFile *sectioned, bool *stale,
                           GError **error) {
  const MappedFile *file = column_file(column, component);
  *sectioned = (SectionedFile){0};
  return !file || open_file(setup, column_lexicon(column), component,
                            column->stored.paths.of[component], file, sectioned, stale, error);
}

bool prefix_index_open(const PrefixIndexSetup *setup, const CwbcColumn *column, Component component,
                       SectionedFile *sectioned, GError **error) {
  bool stale = false;
  if (!open_of_column(setup, column, component, sectioned, &stale, error)) return false;
  if (!stale) return true;
  context_warn(setup->context, "%s is stale, and is not used: the lexicon has changed\n" REMEDY,
               sectioned->path);
  *sectioned = (SectionedFile){0};
  return true;
}

typedef struct {
  const SectionedFile *sectioned;
  Section left;
} UncomparedBytes;

static bool compare_with_file(const char *bytes, size_t size, void *data, GError **error) {
  UncomparedBytes *uncompared = data;
  Section *left = &uncompared->left;
  if (size > left->size || memcmp(bytes, left->data, size) != 0) {
    return fail_sectioned_file(uncompared->sectioned, "it is not what the lexicon gives", error);
  }
  *left = (Section){left->data + size, left->size - size};
  return true;
}

bool prefix_index_verify(const PrefixIndexSetup *setup, const Lexicon *lexicon,
                         const uint32_t *sorted, Component component, const char *path,
                         GError **error) {
  g_auto(MappedFile) file = {0};
  SectionedFile sectioned;
  bool stale = false;
  if (!mapped_file_open(&file, path, error) ||
      !open_file(setup, lexicon, component, path, &file, &sectioned, &stale, error)) {
    return false;
  }
  if (stale) {
    return fail(error, CWBC_ERROR_DAMAGED,
                "%s: it is stale: it was made from another lexicon\n" REMEDY, path);
  }
  const SortedWords words = {*lexicon, sorted, ORDER_SIGNED};
  UncomparedBytes uncompared = {&sectioned, {file.data, file.size}};
  const PrefixIndexSetup own = setup_of_file(setup, lexicon, component, sectioned.fingerprint);
  return write_file(&own, &words, component, compare_with_file, &uncompared, error) &&
         (uncompared.left.size == 0 || fail_sectioned_file(&sectioned, "it is too long", error));
}

/* ---- A stored corpus ---- */

static bool is_current(const PrefixIndexSetup *setup, const CwbcColumn *column,
                       Component component) {
  SectionedFile sectioned;
  bool stale = false;
  return open_of_column(setup, column, component, &sectioned, &stale, NULL) && sectioned.kind &&
         !stale;
}

/* The folder is locked only when there is work, and what was read before that is read again. */
static bool update_column(const PrefixIndexSetup *setup, const RegistryEntry *entry,
                          const RegistryAttribute *attribute, Transaction **transaction,
                          GError **error) {
  for (;;) {
    g_autoptr(CwbcColumn) column =
        column_open(attribute->name, &attribute->paths, COMPONENTS_ALL, error);
    if (!column) return false;
    if (is_current(setup, column, COMPONENT_TRIE) && is_current(setup, column, COMPONENT_STEMS)) {
      return true;
    }
    if (*transaction) {
      g_auto(OwnedWords) types = {0};
      const IndexJob job = {
          .paths = &attribute->paths, .lexicon = *column_lexicon(column), .data = setup};
      return owned_words_from_column(&types, column, error) &&
             prefix_index_stage(&job, *transaction, types.ids, error);
    }
    *transaction = transaction_begin(setup->context, entry->home, error);
    if (!*transaction) return false;
  }
}

bool cwbc_store_prefixes(CwbcContext *context, const char *registry, const char *name,
                         const char *columns, GError **error) {
  g_autoptr(RegistryEntry) entry =
      corpus_find_entry(&(CorpusQuery){.registry = registry, .given = name}, error);
  if (!entry) return false;
  g_autofree const char **names = g_new0(const char *, entry->attributes->len + 1);
  g_autofree bool *chosen = g_new0(bool, entry->attributes->len + 1);
  size_t count = 0;
  for (size_t i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = g_ptr_array_index(entry->attributes, i);
    if (attribute->kind == CWBC_COLUMN) names[count++] = attribute->name;
  }
  if (!prefix_index_choose(columns, names, chosen, error)) return false;

  const PrefixIndexSetup setup = prefix_index_setup(context, entry);
  g_autoptr(Transaction) transaction = NULL;
  for (size_t i = 0; i < count; i++) {
    if (!chosen[i]) continue;
    const RegistryAttribute *column = registry_entry_attribute(entry, CWBC_COLUMN, names[i]);
    /* Indexing passes over a column that is not encoded or not sorted yet; so does the default. */
    if (!columns && access(column->paths.of[COMPONENT_LEXSRT], F_OK) != 0) continue;
    if (!update_column(&setup, entry, column, &transaction, error)) return false;
  }
  return !transaction || transaction_commit(transaction, error);
}
