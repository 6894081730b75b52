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
static uint64_t fingerprint_of(const Lexicon *lexicon, const Charset *charset,
                               Component component) {
  const char *name = charset->iconv_name;
  const uint64_t seed = component == COMPONENT_STEMS ? section_sum_of(name, strlen(name), 0) : 0;
  return section_sum_of(lexicon->strings, lexicon->size, seed);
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

static bool write_file(CwbcContext *context, const Charset *charset, const SortedWords *words,
                       Component component, CwbcWriteFunc write, void *data, GError **error) {
  const uint64_t fingerprint = fingerprint_of(&words->lexicon, charset, component);
  SectionedFileWriter writer;
  if (!sectioned_file_begin(&writer, kind_of(component), fingerprint, write, data, error))
    return false;
  if (component == COMPONENT_TRIE) {
    const DoubleArrayInput input = {.keys = *words, .without_rests = true};
    return double_array_write(context, &input, &writer, error) &&
           sectioned_file_finish(&writer, error);
  }
  Converter converter;
  converter_init(&converter, charset, UNASSIGNED_AS_PRIVATE_USE);
  return stems_find(context, words, &converter, STEM_CHARACTERS, sectioned_file_write, &writer,
                    error) &&
         sectioned_file_end_section(&writer, NULL, 0, error) &&
         sectioned_file_finish(&writer, error);
}

static bool stage_file(const IndexJob *job, Transaction *transaction, const SortedWords *words,
                       Component component, GError **error) {
  const PrefixIndexSetup *setup = job->data;
  Output *output = transaction_create(transaction, job->paths->of[component], error);
  return output &&
         write_file(setup->context, charset_or_latin1(setup->charset), words, component,
                    write_to_output, output, error) &&
         output_finish(output, error);
}

bool prefix_index_stage(const IndexJob *job, Transaction *transaction, const uint32_t *sorted,
                        GError **error) {
  const SortedWords words = {job->lexicon, sorted, ORDER_SIGNED};
  return stage_file(job, transaction, &words, COMPONENT_TRIE, error) &&
         stage_file(job, transaction, &words, COMPONENT_STEMS, error);
}

/* ---- Reading ---- */

/* The charset with which a file was made from this lexicon, or NULL if the file is stale. In place
 * of a guessed charset, protostems may have been made with any. */
static const Charset *charset_of_file(const PrefixIndexSetup *setup, const Lexicon *lexicon,
                                      Component component, const SectionedFile *sectioned) {
  const bool any = setup->charset_guessed && component == COMPONENT_STEMS;
  const Charset *charset = charset_or_latin1(setup->charset);
  for (size_t next = 0; charset; charset = any ? charset_at(next++) : NULL) {
    if (fingerprint_of(lexicon, charset, component) == sectioned->fingerprint) break;
  }
  return charset;
}

static bool open_of_column(const CwbcColumn *column, Component component, SectionedFile *sectioned,
                           GError **error) {
  const MappedFile *file = column_file(column, component);
  *sectioned = (SectionedFile){0};
  return !file ||
         sectioned_file_open(sectioned, kind_of(component), column->stored.paths.of[component],
                             file->data, file->size, error);
}

bool prefix_index_open(const PrefixIndexSetup *setup, const CwbcColumn *column, Component component,
                       SectionedFile *sectioned, GError **error) {
  if (!open_of_column(column, component, sectioned, error)) return false;
  if (!sectioned->kind || charset_of_file(setup, column_lexicon(column), component, sectioned))
    return true;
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
  if (!mapped_file_open(&file, path, error) ||
      !sectioned_file_open(&sectioned, kind_of(component), path, file.data, file.size, error)) {
    return false;
  }
  const Charset *charset = charset_of_file(setup, lexicon, component, &sectioned);
  if (!charset) {
    return fail(error, CWBC_ERROR_DAMAGED,
                "%s: it is stale: it was made from another lexicon\n" REMEDY, path);
  }
  const SortedWords words = {*lexicon, sorted, ORDER_SIGNED};
  UncomparedBytes uncompared = {&sectioned, {file.data, file.size}};
  return write_file(setup->context, charset, &words, component, compare_with_file, &uncompared,
                    error) &&
         (uncompared.left.size == 0 || fail_sectioned_file(&sectioned, "it is too long", error));
}

static bool verify_with_setup(const void *setup, const Lexicon *lexicon, const uint32_t *sorted,
                              Component component, const char *path, GError **error) {
  return prefix_index_verify(setup, lexicon, sorted, component, path, error);
}

static bool is_of_other_lexicon(const void *setup, const Lexicon *lexicon, Component component,
                                const Stored *files) {
  const MappedFile *file = &files->files[component];
  SectionedFile sectioned;
  return sectioned_file_open(&sectioned, kind_of(component), files->paths.of[component], file->data,
                             file->size, NULL) &&
         !charset_of_file(setup, lexicon, component, &sectioned);
}

PrefixIndexCalls prefix_index_calls(const PrefixIndexSetup *setup) {
  return (PrefixIndexCalls){setup, verify_with_setup, is_of_other_lexicon, prefix_index_stage};
}

/* ---- A stored corpus ---- */

static bool is_current(const PrefixIndexSetup *setup, const CwbcColumn *column,
                       Component component) {
  SectionedFile sectioned;
  return open_of_column(column, component, &sectioned, NULL) && sectioned.kind &&
         charset_of_file(setup, column_lexicon(column), component, &sectioned);
}

/* The folder is locked only when there is work, and what was read before that is read again. */
static bool update_column(const PrefixIndexSetup *setup, const RegistryEntry *entry,
                          const RegistryAttribute *attribute, Transaction **transaction,
                          Manifest **manifest, GError **error) {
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
      const ComponentSet sources = COMPONENTS_LEXICON | COMPONENT_BIT(COMPONENT_LEXSRT);
      return seal_verify_attribute(setup->context, entry, attribute, sources, error) &&
             owned_words_from_column(&types, column, error) &&
             prefix_index_stage(&job, *transaction, types.ids, error);
    }
    if (!registry_check_not_copied(entry, error)) return false;
    *transaction = seal_begin_change(setup->context, entry, entry->home, manifest, error);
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
  g_autoptr(Manifest) manifest = NULL;
  for (size_t i = 0; i < count; i++) {
    if (!chosen[i]) continue;
    const RegistryAttribute *column = registry_entry_attribute(entry, CWBC_COLUMN, names[i]);
    /* Indexing passes over a column that is not encoded or not sorted yet; so does the default. */
    if (!columns && access(column->paths.of[COMPONENT_LEXSRT], F_OK) != 0) continue;
    if (!update_column(&setup, entry, column, &transaction, &manifest, error)) return false;
  }
  return !transaction || manifest_commit(manifest, transaction, error);
}
