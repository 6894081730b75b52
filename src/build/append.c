/* The new text is encoded into scratch files, and joined to the stored corpus as a merge would. */
#include "build/append.h"

#include <string.h>

#include "build/build.h"
#include "io/paths.h"
#include "write/columns.h"
#include "write/entry_edit.h"
#include "write/join.h"
#include "write/join_regions.h"
#include "write/join_tokens.h"
#include "write/location.h"
#include "write/summary.h"

typedef struct {
  CwbcContext *context;
  const CwbcOutput *output;
  char *name;
  RegistryEntry *old, *addition;
  Transaction *transaction; /* NULL in a dry run */
  ComponentSet *forms;
  Layout *layout;
} Append;

static void append_clear(Append *append) {
  layout_free(append->layout);
  g_free(append->forms);
  transaction_free(append->transaction);
  registry_entry_free(append->addition);
  registry_entry_free(append->old);
  g_free(append->name);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Append, append_clear)

/* ---- The corpus as it is ---- */

static RegistryEntry *find_corpus(const Append *append, GError **error) {
  g_autoptr(GError) cause = NULL;
  RegistryEntry *entry = registry_lookup(location_registries(append->output), append->name, &cause);
  if (!entry) {
    const bool unknown = cause->code == CWBC_ERROR_NOT_FOUND;
    error_set(
        error, (CwbcError)cause->code, "%s%s", cause->message,
        unknown ? "\n--append adds to the corpus given by --name; leave it out to make one." : "");
  }
  return entry;
}

/* Another writer may have finished between the lookup and the lock. */
static bool lock_corpus(Append *append, GError **error) {
  append->transaction = transaction_begin(append->context, append->old->home, error);
  if (!append->transaction) return false;
  g_autoptr(RegistryEntry) before = append->old;
  append->old = registry_entry_load(before->path, error);
  return append->old &&
         (strcmp(before->home, append->old->home) == 0 ||
          fail(error, CWBC_ERROR_BUSY, "%s: the corpus has just been moved\nRun the command again.",
               before->path));
}

static bool check_kept(const RegistryEntry *entry, const char *option, const char *given,
                       const char *present, GError **error) {
  return !given || g_strcmp0(given, present) == 0 ||
         fail(error, CWBC_ERROR_USAGE,
              "%s: %s differs from what the entry says, and --append keeps that\nLeave the option "
              "out, or edit the entry.",
              entry->path, option);
}

static bool check_options(const Append *append, GError **error) {
  const CwbcOutput *output = append->output;
  const RegistryEntry *entry = append->old;
  if (output->split_at) {
    return fail(error, CWBC_ERROR_USAGE,
                "--append cannot split\nBuild the new text alone, and then use 'cwbc merge "
                "--split-at'.");
  }
  if (output->folder && !same_place(output->folder, entry->home)) {
    return fail(error, CWBC_ERROR_USAGE, "%s: the corpus is in %s, not in %s\nLeave out -d.",
                entry->path, entry->home, output->folder);
  }
  g_autoptr(GPtrArray) alignments = registry_entry_attributes(entry, CWBC_ALIGNMENT);
  if (alignments->len > 0) {
    const char *name = ((const RegistryAttribute *)alignments->pdata[0])->name;
    return fail(error, CWBC_ERROR_INPUT,
                "%s: the new text cannot supply the alignment '%s'\nTake 'ALIGNED %s' out of the "
                "entry, append, and put it back; the beads that exist stay valid.",
                entry->path, name, name);
  }
  return check_kept(entry, "--title", output->title, entry->title, error) &&
         check_kept(entry, "--language", output->language,
                    g_hash_table_lookup(entry->properties, "language"), error);
}

/* CWB's entries do not say which columns hold feature sets, but their types do. */
static bool declare_if_sets(RegistryAttribute *attribute, GError **error) {
  if (attribute->declaration) return true;
  g_autoptr(CwbcColumn) column =
      column_open(attribute->name, &attribute->paths, COMPONENTS_ALL, error);
  if (column && cwbc_column_types(column) > 1 && lexicon_holds_sets(column_lexicon(column))) {
    attribute->declaration = g_strdup_printf("-P %s/", attribute->name);
  }
  return column != NULL;
}

/* The files that the column has, completed to an index that CQP can use. */
static ComponentSet present_form(const RegistryAttribute *column) {
  static const ComponentSet GROUPS[] = {1 << COMPONENT_CORPUS, COMPONENTS_HUFFMAN,
                                        COMPONENTS_PLAIN_INDEX, COMPONENTS_GOLOMB, COMPONENTS_OURS};
  ComponentSet form = COMPONENTS_TABLES;
  for (size_t i = 0; i < G_N_ELEMENTS(GROUPS); i++) {
    const char *path = column->paths.of[__builtin_ctz(GROUPS[i])];
    if (may_exist(path)) form |= GROUPS[i];
  }
  if (form & (COMPONENTS_PLAIN_INDEX | COMPONENTS_GOLOMB)) return form;
  return form | (form & COMPONENTS_HUFFMAN ? COMPONENTS_GOLOMB : COMPONENTS_PLAIN_INDEX);
}

static bool study_columns(Append *append, GError **error) {
  const CwbcOutput *output = append->output;
  append->forms =
      columns_forms(append->old, 0, output->prefixes ? output->prefixes : "none", error);
  if (!append->forms) return false;
  g_autoptr(GPtrArray) columns = registry_entry_attributes(append->old, CWBC_COLUMN);
  for (size_t i = 0; i < columns->len; i++) {
    const ComponentSet present = present_form(columns->pdata[i]);
    append->forms[i] |= output->no_compress ? FORM_PLAIN : present & ~(ComponentSet)COMPONENTS_OURS;
    if (!output->prefixes) append->forms[i] |= present & COMPONENTS_OURS;
    if (!declare_if_sets(columns->pdata[i], error)) return false;
  }
  return true;
}

/* ---- Old and new together ---- */

/* Text without a tag has none of its regions, but what was annotated later would just be missing.
 */
static bool check_supplied(const Layout *layout, GError **error) {
  const Volume *old = &layout->volumes[0];
  g_autoptr(GString) missing = g_string_new(NULL);
  for (size_t i = 0; i < layout->members->len; i++) {
    const Member *member = &g_array_index(layout->members, Member, i);
    if (!member->field->added || member->level > 0) continue;
    g_string_append_printf(missing, "%s'%s'", missing->len ? ", " : "", member->name);
  }
  return missing->len == 0 ||
         fail(error, CWBC_ERROR_INPUT,
              "%s: the new text cannot supply %s, which did not come from the corpus's own text\n"
              "Tag the new text likewise. Or take the STRUCTURE out of the entry, append, put it "
              "back, and complete it with 'cwb-s-encode -a'.",
              old->entry->path, missing->str);
}

static void list_changes(const Layout *layout, GString *summary) {
  size_t count = 0;
  for (size_t i = 0; i < layout->members->len; i++) {
    const char *name = g_array_index(layout->members, Member, i).name;
    if (g_hash_table_contains(layout->volumes[0].structures, name)) continue;
    g_string_append_printf(summary, "%s%s", count++ ? ", " : "New in the corpus: ", name);
  }
  if (count > 0) g_string_append_c(summary, '\n');
}

static bool stage_whole(Append *append, const RegistryEntry *entry, GError **error) {
  CwbcContext *context = append->context;
  Transaction *transaction = append->transaction;
  const Stretch all = {0, append->layout->tokens};
  for (size_t i = 0; i < append->old->attributes->len; i++) {
    const RegistryAttribute *attribute = append->old->attributes->pdata[i];
    remove_components(transaction, &attribute->paths);
  }
  if (!join_regions(context, transaction, append->layout, all, entry, error)) return false;
  g_autoptr(JoinedColumns) columns = join_tokens(context, transaction, append->layout, all, error);
  return columns &&
         columns_stage(context, transaction, entry, joined_columns(columns), append->forms, error);
}

static bool publish(Append *append, GString *summary, GError **error) {
  Layout *layout = append->layout;
  if (!layout_measure(layout, error) || !layout_warn(append->context, layout, error) ||
      !join_check_size(append->context, layout,
                       "Build the new text alone, or join the two with 'cwbc merge --split-at'.",
                       error)) {
    return false;
  }
  const char *path = append->old->path;
  g_autofree char *text = entry_edit(layout, error);
  g_autoptr(RegistryEntry) entry =
      text ? registry_entry_parse(path, text, strlen(text), error) : NULL;
  const bool done = entry && stage_whole(append, entry, error) &&
                    (strcmp(text, append->old->text) == 0 ||
                     transaction_write_entry(append->transaction, path, text, error)) &&
                    transaction_commit(append->transaction, error);
  if (!done) return false;
  g_string_append_printf(summary, "Appended %u tokens to %u.\n", layout->volumes[1].tokens,
                         layout->volumes[0].tokens);
  summary_add_corpus(summary, entry, (uint32_t)layout->tokens);
  summary_add_query(summary, entry);
  return true;
}

char *append_to_corpus(CwbcContext *context, const char *const *inputs,
                       const CwbcBuildOptions *options, GError **error) {
  g_auto(Append) append = {.context = context, .output = &options->output};
  append.name = location_name(&options->output, inputs[0]);
  append.old = find_corpus(&append, error);
  if (!append.old || (!options->dry_run && !lock_corpus(&append, error)) ||
      !check_options(&append, error) || !study_columns(&append, error)) {
    return NULL;
  }
  g_autoptr(GString) summary = g_string_new(NULL);
  append.addition =
      build_scratch_part(context, append.transaction, inputs, options, append.old, summary, error);
  if (!append.addition) return NULL;
  const RegistryEntry *const entries[] = {append.old, append.addition};
  const char *const labels[] = {append.name, "the new text"};
  append.layout = layout_new(entries, labels, G_N_ELEMENTS(entries), error);
  if (!append.layout || !check_supplied(append.layout, error)) return NULL;
  list_changes(append.layout, summary);
  if (options->dry_run) {
    g_string_append_printf(summary, "The text can be appended to %s.\n", append.name);
  } else if (!publish(&append, summary, error)) {
    return NULL;
  }
  return g_string_free(g_steal_pointer(&summary), FALSE);
}
