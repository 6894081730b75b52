/* Describes the corpus that a rebuild replaces, and saves what was added to it by hand. */
#include "write/replaced.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "corpus/stored_schema.h"
#include "io/paths.h"
#include "verify/seal.h"
#include "write/input_names.h"

struct ReplacedCorpus {
  CwbcCorpus *corpus;
  const RegistryEntry *entry;
  const Manifest *manifest;
  Seal seal;
  Schema *schema;
  uint32_t tokens; /* CWBC_NONE if no column can be read */

  GPtrArray *given_up; /* the names of inputs; they are the manifest's */
  RegistryEntry *kept; /* lists the attributes that are set aside */
  char *subfolder;     /* where they go; NULL if there are none */
};

static uint32_t count_tokens(const ReplacedCorpus *replaced) {
  for (guint i = 0; i < replaced->schema->columns->len; i++) {
    const Column *listed = replaced->schema->columns->pdata[i];
    g_autoptr(CwbcColumn) column = corpus_open_column(replaced->corpus, listed->name, NULL);
    if (column) return cwbc_column_tokens(column);
  }
  return CWBC_NONE;
}

ReplacedCorpus *replaced_corpus_new(RegistryEntry *entry, GError **error) {
  g_autoptr(ReplacedCorpus) replaced = g_new(ReplacedCorpus, 1);
  *replaced = (ReplacedCorpus){.corpus = corpus_from_entry(entry),
                               .entry = entry,
                               .kept = registry_entry_new(entry->path, entry->home, "")};
  const Manifest *manifest = NULL;
  if (corpus_manifest(replaced->corpus, &manifest, NULL) && manifest &&
      !manifest_is_stale(manifest, entry)) {
    replaced->manifest = manifest;
  }
  replaced->schema = corpus_claimed_schema(replaced->corpus, error);
  if (!replaced->schema) return NULL;
  replaced->tokens = replaced->manifest ? manifest->tokens : count_tokens(replaced);
  return g_steal_pointer(&replaced);
}

void replaced_corpus_free(ReplacedCorpus *replaced) {
  if (!replaced) return;
  if (replaced->given_up) g_ptr_array_unref(replaced->given_up);
  registry_entry_free(replaced->kept);
  g_free(replaced->subfolder);
  schema_free(replaced->schema);
  cwbc_corpus_close(replaced->corpus);
  g_free(replaced);
}

const Manifest *replaced_corpus_manifest(const ReplacedCorpus *replaced) {
  return replaced->manifest;
}

static const GPtrArray *old_inputs(const ReplacedCorpus *replaced) {
  const GPtrArray *inputs = replaced->manifest ? replaced->manifest->inputs : NULL;
  return inputs && inputs->len > 0 ? inputs : NULL;
}

/* ---- The title and the properties ---- */

/* A text of the old entry for the new one, or NULL if that cannot hold it. */
static char *carry_text(const RegistryEntry *old, const RegistryEntry *entry, const char *text) {
  const Charset *from = charset_or_latin1(registry_entry_charset(old));
  const Charset *to = charset_or_latin1(registry_entry_charset(entry));
  const bool needs_recoding = charset_is_utf8(to) && !g_utf8_validate(text, -1, NULL);
  g_autofree char *carried =
      needs_recoding ? g_convert(text, -1, "UTF-8", from->iconv_name, NULL, NULL, NULL) : NULL;
  if (!carried) carried = g_strdup(text);
  return registry_can_hold(carried) ? g_steal_pointer(&carried) : NULL;
}

static void replace_text(char **member, char *text) {
  if (!text) return;
  g_free(*member);
  *member = text;
}

void replaced_corpus_pass_on(const ReplacedCorpus *replaced, const CwbcOutput *output,
                             RegistryEntry *entry) {
  const RegistryEntry *old = replaced->entry;
  if (!old->text) return;
  if (!output->title) replace_text(&entry->title, carry_text(old, entry, old->title));
  /* The default file follows the folder, which matters for a further part of a split. */
  g_autofree char *usual_info = g_build_filename(old->home, ".info", NULL);
  if (old->info && *old->info && registry_can_hold(old->info) && !same_place(old->info, usual_info))
    replace_text(&entry->info, g_strdup(old->info));
  GHashTableIter properties;
  g_hash_table_iter_init(&properties, old->properties);
  for (void *key, *value; g_hash_table_iter_next(&properties, &key, &value);) {
    if (strcmp(key, "charset") == 0 || (output->language && strcmp(key, "language") == 0)) continue;
    char *carried = carry_text(old, entry, value);
    if (carried) g_hash_table_replace(entry->properties, g_strdup(key), carried);
  }
}

/* ---- Which attributes are set aside ---- */

typedef enum { FROM_TEXT, ADDED_LATER, ORIGIN_UNKNOWN } Origin;

/* Our encoder leaves a record of each column, so one without a record beside one with it came
 * later. */
static Origin column_origin(const Schema *schema, const Column *column) {
  const Column *first = schema->columns->pdata[0];
  if (column->added_later || (column->guessed && !first->guessed)) return ADDED_LATER;
  return column->guessed && column != first ? ORIGIN_UNKNOWN : FROM_TEXT;
}

static Origin structure_origin(const RegistryEntry *entry, const StoredStructure *structure) {
  if (structure->item->added_later || structure->element->tag.added_later) return ADDED_LATER;
  /* CWB's encoder lists its tags in comments, which have been consulted. */
  return structure->item->guessed && !entry_is_by_cwb(entry) ? ORIGIN_UNKNOWN : FROM_TEXT;
}

/* A seal or an append puts every attribute on record, wherever it came from. So the records count
 * only if the manifest knows the inputs, and only for what has not been written since. */
static Origin correct_origin(ReplacedCorpus *replaced, CwbcAttributeKind kind, const char *name,
                             Origin origin) {
  if (!replaced->manifest) return origin;
  const RegistryAttribute *attribute = registry_entry_attribute(replaced->entry, kind, name);
  Coverage coverage;
  if (manifest_was_edited(replaced->manifest, name) ||
      !seal_compare_if_later(&replaced->seal, attribute, &coverage, NULL) || coverage.rewritten ||
      coverage.changed) {
    return ADDED_LATER;
  }
  return origin == FROM_TEXT && !input_names_are_complete(replaced->manifest->inputs)
             ? ORIGIN_UNKNOWN
             : origin;
}

/* `successor` is what has the attribute's name in the new corpus, or NULL. */
static bool would_be_lost(const ReplacedCorpus *replaced, const Replacement *replacement,
                          Origin origin, const SchemaItem *successor) {
  if (origin == FROM_TEXT) return false;
  if (!successor) return true;
  /* A merge that is run again brings along what was added to its corpora. */
  const bool comes_again =
      successor->added_later && replaced->given_up && replaced->given_up->len == 0;
  return origin == ADDED_LATER && !replacement->includes_old && !comes_again;
}

static void keep(const ReplacedCorpus *replaced, CwbcAttributeKind kind, const char *name) {
  (void)registry_entry_add(replaced->kept, kind, name);
}

/* Files that the entry does not list are left alone, unless a new attribute takes their names. */
static void keep_if_unlisted(const ReplacedCorpus *replaced, const char *name, Component sign) {
  const CwbcAttributeKind kind = component_info(sign)->kind;
  if (registry_entry_attribute(replaced->entry, kind, name)) return;
  g_autofree char *path = component_path(replaced->entry->home, name, sign);
  if (replaced->entry->text && g_file_test(path, G_FILE_TEST_IS_REGULAR))
    keep(replaced, kind, name);
}

static void choose_columns(ReplacedCorpus *replaced, const Replacement *replacement) {
  const GPtrArray *successors = replacement->schema->columns;
  for (guint i = 0; i < replaced->schema->columns->len; i++) {
    const Column *column = replaced->schema->columns->pdata[i];
    const Origin origin = correct_origin(replaced, CWBC_COLUMN, column->name,
                                         column_origin(replaced->schema, column));
    if (would_be_lost(replaced, replacement, origin, schema_item_find(successors, column->name))) {
      keep(replaced, CWBC_COLUMN, column->name);
    }
  }
  for (guint i = 0; i < successors->len; i++)
    keep_if_unlisted(replaced, ((const Column *)successors->pdata[i])->name, COMPONENT_LEXICON);
}

static void choose_structures(ReplacedCorpus *replaced, const Replacement *replacement) {
  g_autoptr(GArray) old = schema_structures(replaced->schema);
  g_autoptr(GArray) fresh = schema_structures(replacement->schema);
  g_autoptr(GHashTable) successors = g_hash_table_new(g_str_hash, g_str_equal);
  for (guint i = 0; i < fresh->len; i++) {
    const StoredStructure *structure = &g_array_index(fresh, StoredStructure, i);
    g_hash_table_insert(successors, structure->name, (void *)structure->item);
    keep_if_unlisted(replaced, structure->name, COMPONENT_STRUC);
  }
  for (guint i = 0; i < old->len; i++) {
    const StoredStructure *structure = &g_array_index(old, StoredStructure, i);
    const Origin origin = correct_origin(replaced, CWBC_STRUCTURE, structure->name,
                                         structure_origin(replaced->entry, structure));
    if (would_be_lost(replaced, replacement, origin,
                      g_hash_table_lookup(successors, structure->name))) {
      keep(replaced, CWBC_STRUCTURE, structure->name);
    }
  }
}

/* An empty one was left by a rebuild that was killed. */
static bool is_vacant(const char *folder) {
  struct stat status;
  if (lstat(folder, &status) != 0) return true; /* if it is not just missing, mkdir will say why */
  g_autoptr(GDir) listing = S_ISDIR(status.st_mode) ? g_dir_open(folder, 0, NULL) : NULL;
  return listing && !g_dir_read_name(listing);
}

static char *choose_subfolder(const char *home) {
  g_autofree char *parent = absolute_path(home);
  for (size_t number = 1;; number++) {
    g_autofree char *folder = g_strdup_printf("%s/replaced-%zu", parent, number);
    if (is_vacant(folder)) return g_steal_pointer(&folder);
  }
}

void replaced_corpus_compare(CwbcContext *context, ReplacedCorpus *replaced,
                             const Replacement *replacement) {
  replaced->seal = seal_of(context, replaced->entry, replaced->entry->home, replaced->manifest);
  const GPtrArray *inputs = old_inputs(replaced);
  if (inputs) replaced->given_up = input_names_missing(inputs, replacement->inputs);
  /* Nothing is known of such a corpus, and --force has asked for its end. */
  if (!replaced->entry->text && !replaced->manifest) return;
  choose_columns(replaced, replacement);
  choose_structures(replaced, replacement);
  g_autoptr(GPtrArray) alignments = registry_entry_attributes(replaced->entry, CWBC_ALIGNMENT);
  for (guint i = 0; i < alignments->len; i++)
    keep(replaced, CWBC_ALIGNMENT, ((const RegistryAttribute *)alignments->pdata[i])->name);
  if (replaced->kept->attributes->len > 0)
    replaced->subfolder = choose_subfolder(replaced->entry->home);
}

/* ---- Setting them aside ---- */

/* Nobody is to read the copy who could not read the original. */
static bool take_access(Transaction *transaction, const char *path, const char *subfolder,
                        GError **error) {
  struct stat file;
  struct stat folder;
  if (stat(path, &file) != 0) return fail_system(error, errno, "examine", path);
  if (stat(subfolder, &folder) != 0) return fail_system(error, errno, "examine", subfolder);
  const bool has_other_group = file.st_gid != folder.st_gid;
  const bool may_set_group = geteuid() == 0 || group_member(file.st_gid);
  const mode_t allowed = has_other_group && !may_set_group ? S_IRWXU | S_IRWXO : ACCESSPERMS;
  transaction_set_access(transaction, (int32_t)(file.st_mode & allowed),
                         has_other_group && may_set_group ? (int64_t)file.st_gid : -1);
  return true;
}

static bool stage_copy(Transaction *transaction, const char *path, const char *subfolder,
                       GError **error) {
  g_autofree char *name = g_path_get_basename(path);
  g_autofree char *target = g_build_filename(subfolder, name, NULL);
  g_auto(MappedFile) file = {0};
  const bool staged = mapped_file_open(&file, path, error) &&
                      take_access(transaction, path, subfolder, error) &&
                      transaction_write(transaction, target, file.data, file.size, error);
  transaction_set_access(transaction, -1, -1);
  return staged;
}

/* Files in other folders are not removed, and so need no copy. Attributes may share a file, which
 * is why `copied` lists the names. */
static bool copy_attribute(const ReplacedCorpus *replaced, const RegistryAttribute *kept,
                           Transaction *transaction, GHashTable *copied, GError **error) {
  const RegistryAttribute *listed =
      registry_entry_attribute(replaced->entry, kept->kind, kept->name);
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *path = (listed ? listed : kept)->paths.of[component];
    if (!may_exist(path)) continue;
    g_autofree char *folder = g_path_get_dirname(path);
    if (same_place(folder, replaced->entry->home) &&
        g_hash_table_add(copied, g_path_get_basename(path)) &&
        !stage_copy(transaction, path, replaced->subfolder, error)) {
      return false;
    }
  }
  return true;
}

bool replaced_corpus_set_aside(const ReplacedCorpus *replaced, Transaction *transaction,
                               GPtrArray *created, GError **error) {
  if (!replaced->subfolder) return true;
  if (!folders_create(replaced->subfolder, created, error)) return false;
  g_autoptr(GHashTable) copied = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (guint i = 0; i < replaced->kept->attributes->len; i++) {
    if (!copy_attribute(replaced, replaced->kept->attributes->pdata[i], transaction, copied, error))
      return false;
  }
  return !replaced->entry->text ||
         stage_copy(transaction, replaced->entry->path, replaced->subfolder, error);
}

/* ---- Saying so ---- */

static void warn_of_kept(CwbcContext *context, const ReplacedCorpus *replaced, bool dry_run) {
  g_autoptr(GString) names = g_string_new(NULL);
  for (guint i = 0; i < replaced->kept->attributes->len; i++) {
    const RegistryAttribute *attribute = replaced->kept->attributes->pdata[i];
    g_string_append_printf(names, "%s%s%s", i > 0 ? ", " : "",
                           attribute->kind == CWBC_ALIGNMENT ? "the alignment to " : "",
                           attribute->name);
  }
  context_warn(
      context,
      "%s: what was added to the old corpus later %s set aside here: %s\nIf the tokens are "
      "the same as before, move the files up one folder and list them in the entry again. "
      "Otherwise make them anew.",
      replaced->subfolder, dry_run ? "would be" : "is", names->str);
}

void replaced_corpus_report(CwbcContext *context, const ReplacedCorpus *replaced, bool dry_run,
                            GString *summary) {
  g_autofree char *name = g_ascii_strup(replaced->entry->name, -1);
  g_autofree char *inputs = input_names_describe(replaced->entry->home, old_inputs(replaced));
  g_string_append_printf(summary, "%s%s", dry_run ? "Replaces    " : "Replaced    ", name);
  if (replaced->tokens != CWBC_NONE)
    g_string_append_printf(summary, " of %u token%s", replaced->tokens, plural(replaced->tokens));
  g_string_append_printf(summary, ", built from %s\n", inputs);
  if (replaced->subfolder) warn_of_kept(context, replaced, dry_run);
}

bool replaced_corpus_warn_of_inputs(CwbcContext *context, const ReplacedCorpus *replaced,
                                    bool dry_run) {
  if (!replaced->given_up || replaced->given_up->len == 0) return false;
  g_autofree char *name = g_ascii_strup(replaced->entry->name, -1);
  g_autofree char *inputs = input_names_describe(replaced->entry->home, replaced->given_up);
  context_warn(context,
               "%s: the corpus %s that %s replaced was built from other inputs: %s\nTo have their "
               "text too, name them as well. To have two corpora, give each its own --name.",
               replaced->entry->home, name, dry_run ? "would be" : "has been", inputs);
  return true;
}
