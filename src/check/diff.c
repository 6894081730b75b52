/* Compares two corpora: pairs their attributes, and compares their files. */
#include "check/diff.h"

#include "base/parallel.h"
#include "corpus/corpus.h"
#include "verify/examined_attribute.h"

enum { USUALLY_SHOWN = 3, FILE_STRETCH = 1 << 20 };

static const char *const SIDE_NAMES[SIDES] = {"here", "there"};
static const char *const KIND_NAMES[] = {
    [CWBC_COLUMN] = "column", [CWBC_STRUCTURE] = "structure", [CWBC_ALIGNMENT] = "alignment"};

void pair_tell(Pair *pair, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_string_append_printf(pair->text, "%s: ", pair->name);
  g_string_append_vprintf(pair->text, format, arguments);
  g_string_append_c(pair->text, '\n');
  va_end(arguments);
}

/* ---- One attribute ---- */

/* Sets `at` to the offset of the first byte that differs, or else to the size of the shorter. */
static bool find_mismatch(const CwbcContext *context, const MappedFile *one,
                          const MappedFile *other, size_t *at, GError **error) {
  const size_t common = MIN(one->size, other->size);
  for (*at = 0; *at < common;) {
    const size_t size = MIN(FILE_STRETCH, common - *at);
    if (!context_continue(context, error)) return false;
    if (memcmp(one->data + *at, other->data + *at, size) != 0) break;
    mapped_file_release(one, *at, size);
    mapped_file_release(other, *at, size);
    *at += size;
  }
  while (*at < common && one->data[*at] == other->data[*at]) ++*at;
  return true;
}

static bool diff_file(Pair *pair, const ExaminedAttribute *here, const ExaminedAttribute *there,
                      Component component, GError **error) {
  const MappedFile *one = &here->stored.files[component];
  const MappedFile *other = &there->stored.files[component];
  const char *name = examined_file_name(here, component);
  if (examined_has(here, component) != examined_has(there, component)) {
    pair_tell(pair, "%s exists only %s", name, SIDE_NAMES[examined_has(there, component)]);
    return true;
  }
  size_t at = 0;
  if (!find_mismatch(pair->context, one, other, &at, error)) return false;
  if (one->size != other->size) {
    pair_tell(pair, "%s has %zu bytes here and %zu there, and differs from byte %zu on", name,
              one->size, other->size, at);
  } else if (at < one->size) {
    pair_tell(pair, "%s differs at byte %zu: %02X here and %02X there", name, at, one->data[at],
              other->data[at]);
  }
  return true;
}

/* What the files hold explains their difference best, if it can be read. */
static bool diff_files(Pair *pair, const ExaminedAttribute *here, const ExaminedAttribute *there,
                       GError **error) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!((here->stored.present | there->stored.present) & COMPONENT_BIT(component))) continue;
    if (!diff_file(pair, here, there, component, error)) return false;
  }
  g_autoptr(GError) unreadable = NULL;
  return pair->text->len == 0 || diff_content(pair, &unreadable) ||
         context_continue(pair->context, error);
}

typedef struct {
  GArray *pairs;
  bool bytes;
} Comparison;

/* An attribute without files counts as absent, as it does in a bare folder. */
static bool diff_pair(void *data, size_t index, G_GNUC_UNUSED size_t worker, GError **error) {
  const Comparison *comparison = data;
  Pair *pair = &g_array_index(comparison->pairs, Pair, index);
  g_auto(ExaminedAttribute) here = {0};
  g_auto(ExaminedAttribute) there = {0};
  if ((pair->attributes[HERE] && !examined_open(&here, pair->attributes[HERE], error)) ||
      (pair->attributes[THERE] && !examined_open(&there, pair->attributes[THERE], error))) {
    return false;
  }
  if (here.stored.present && there.stored.present) {
    return comparison->bytes ? diff_files(pair, &here, &there, error) : diff_content(pair, error);
  }
  if (!here.stored.present && !there.stored.present) return true;
  const size_t side = here.stored.present ? HERE : THERE;
  pair_tell(pair, "this %s exists only %s", KIND_NAMES[pair->attributes[side]->kind],
            SIDE_NAMES[side]);
  return true;
}

/* ---- The corpora ---- */

static void pair_clear(void *pair) { g_string_free(((Pair *)pair)->text, TRUE); }

static GArray *pair_attributes(const Pair *model, const RegistryEntry *const *entries) {
  GArray *pairs = g_array_new(FALSE, FALSE, sizeof(Pair));
  g_array_set_clear_func(pairs, pair_clear);
  for (size_t side = HERE; side < SIDES; side++) {
    for (guint i = 0; i < entries[side]->attributes->len; i++) {
      const RegistryAttribute *attribute = entries[side]->attributes->pdata[i];
      Pair pair = *model;
      pair.name = attribute->name;
      pair.attributes[HERE] = registry_entry_attribute(entries[HERE], attribute->kind, pair.name);
      pair.attributes[THERE] = registry_entry_attribute(entries[THERE], attribute->kind, pair.name);
      if (side == THERE && pair.attributes[HERE]) continue;
      pair.text = g_string_new(NULL);
      g_array_append_val(pairs, pair);
    }
  }
  return pairs;
}

static bool diff_entries(const CwbcContext *context, const RegistryEntry *const *entries,
                         const CwbcDiffOptions *options, GString *text, GError **error) {
  const Charset *here = entry_charset(entries[HERE]);
  const Charset *there = entry_charset(entries[THERE]);
  if (here && there && strcmp(here->iconv_name, there->iconv_name) != 0) {
    g_string_append_printf(text, "the charset is %s here and %s there\n", here->name, there->name);
  }
  const Pair model = {.context = context,
                      .charsets = {here ? here : there, there ? there : here},
                      .shown = options->shown ? options->shown : USUALLY_SHOWN};
  g_autoptr(GArray) pairs = pair_attributes(&model, entries);
  Comparison comparison = {pairs, options->bytes};
  if (!parallel_for(context, pairs->len, diff_pair, &comparison, error)) return false;
  for (guint i = 0; i < pairs->len; i++) {
    g_string_append(text, g_array_index(pairs, Pair, i).text->str);
  }
  return true;
}

/* Otherwise all its attributes would count as absent, and two lost corpora as equal. */
static bool require_files(const RegistryEntry *entry, GError **error) {
  for (guint i = 0; i < entry->attributes->len; i++) {
    g_auto(ExaminedAttribute) examined = {0};
    if (!examined_open(&examined, entry->attributes->pdata[i], error)) return false;
    if (examined.stored.present) return true;
  }
  return fail(error, CWBC_ERROR_NOT_FOUND,
              "%s: there are no files of this corpus in %s\nCorrect HOME in that entry.",
              entry->path, entry->home);
}

typedef struct {
  const CwbcContext *context;
  const CwbcDiffOptions *options;
  CorpusQuery queries[SIDES];
  const RegistryEntry *entries[SIDES];
  GString *text;
} CorpusDiff;

static bool read_there(const CwbcCorpus *corpus, void *data, GError **error) {
  CorpusDiff *diff = data;
  diff->entries[THERE] = corpus_entry(corpus);
  g_string_truncate(diff->text, 0);
  return require_files(diff->entries[HERE], error) && require_files(diff->entries[THERE], error) &&
         diff_entries(diff->context, diff->entries, diff->options, diff->text, error);
}

/* One reading runs within the other, so a change to either corpus repeats the comparison. */
static bool read_here(const CwbcCorpus *corpus, void *data, GError **error) {
  CorpusDiff *diff = data;
  diff->entries[HERE] = corpus_entry(corpus);
  return corpus_read(&diff->queries[THERE], read_there, diff, error);
}

bool cwbc_diff(CwbcContext *context, const char *here, const char *there,
               const CwbcDiffOptions *options, CwbcWriteFunc write, void *data, bool *differ,
               GError **error) {
  g_autoptr(GString) text = g_string_new(NULL);
  CorpusDiff diff = {context, options,
                     .queries = {{options->registry, here, .files_only = true},
                                 {options->registry, there, .files_only = true}},
                     .text = text};
  if (!corpus_read(&diff.queries[HERE], read_here, &diff, error)) return false;
  *differ = text->len > 0;
  if (!*differ) return true;
  g_string_append_printf(text, "%s (here) and %s (there) differ\n", here, there);
  return write(text->str, text->len, data, error);
}
