/* Makes the manifest of a corpus that has just been examined. */
#include "check/seal_corpus.h"

#include "base/text.h"
#include "corpus/stored_schema.h"
#include "io/paths.h"
#include "verify/word_sample.h"

static gboolean is_gone(void *name, G_GNUC_UNUSED void *record, void *folder) {
  g_autofree char *path = g_build_filename(folder, name, NULL);
  return !may_exist(path);
}

/* Starts from the old manifest, if there is one to believe. So the records of files that the entry
 * does not list stay. */
static Manifest *start_manifest(const Examination *examination, GError **error) {
  const RegistryEntry *entry = examination->entry;
  g_autoptr(GError) unreadable = NULL;
  g_autoptr(Schema) schema = corpus_schema(examination->corpus, &unreadable, error);
  if (!schema) return NULL;
  const uint32_t tokens = examination->tokens == CWBC_NONE ? 0 : examination->tokens;
  g_autoptr(Manifest) old = NULL;
  if (!manifest_load_if_whole(entry->home, &old, NULL, error)) return NULL;
  if (!old || manifest_is_stale(old, entry)) return manifest_new(schema, tokens);
  if (!seal_forget_rewritten(examination->context, entry, entry->home, old, error)) return NULL;
  manifest_set_schema(old, schema, tokens);
  g_hash_table_foreach_remove(old->files, is_gone, entry->home);
  return g_steal_pointer(&old);
}

/* Lists those of an attribute's files in the data folder that the manifest does not vouch for. */
static bool record_files(const Examination *examination, const RegistryAttribute *attribute,
                         ComponentSet vouched, Manifest *manifest, GError **error) {
  const char *paths[COMPONENT_COUNT];
  const char *names[COMPONENT_COUNT];
  Checksum checksums[COMPONENT_COUNT];
  size_t count = 0;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *path = attribute->paths.of[component];
    const char *name = may_exist(path) ? name_in_folder(path, examination->entry->home) : NULL;
    if (!name || !g_utf8_validate(name, -1, NULL)) continue;
    if (vouched & COMPONENT_BIT(component) && manifest_file(manifest, name)) continue;
    paths[count] = path;
    names[count++] = name;
  }
  if (!checksum_files(examination->context, paths, count, checksums, error)) return false;
  for (size_t i = 0; i < count; i++) {
    const FileRecord *old = manifest_file(manifest, names[i]);
    const bool is_main = paths[i] == attribute->paths.of[COMPONENT_LEXICON] ||
                         paths[i] == attribute->paths.of[COMPONENT_STRUC];
    /* Of a corpus whose inputs are unknown, nothing is known to have come later. */
    if (manifest->inputs->len > 0 &&
        (old ? !checksums_equal(old->checksum, checksums[i]) : is_main))
      manifest_note_edited(manifest, attribute->name);
    manifest_add_file(manifest, names[i], checksums[i]);
  }
  for (size_t i = 0; i < count; i++) {
    if (!manifest_add_prefixes(manifest, names[i], paths[i], error)) return false;
  }
  return true;
}

/* Files that the entry does not list were not examined, so the owner's word only ends their
 * records. */
static bool forget_unlisted(const Examination *examination, Manifest *manifest, GError **error) {
  g_autoptr(RegistryEntry) found = entry_of_files(examination->entry->home, error);
  for (guint i = 0; found && i < found->attributes->len; i++) {
    const RegistryAttribute *attribute = found->attributes->pdata[i];
    if (!registry_entry_attribute(examination->entry, attribute->kind, attribute->name)) {
      seal_forget(&examination->seal, attribute, manifest);
    }
  }
  return found != NULL;
}

/* An alignment whose other corpus cannot be read keeps the record that it has. */
static void record_targets(const Examination *examination, Manifest *manifest) {
  for (guint i = 0; i < examination->entry->attributes->len; i++) {
    const ExaminedAttribute *examined = &examination->attributes[i];
    if (examined->target.tokens == 0) continue;
    word_sample_record(examined->target, &examined->attribute->paths, examination->entry->home,
                       manifest);
  }
}

bool seal_corpus(const Examination *examination, GString *text, GError **error) {
  const RegistryEntry *entry = examination->entry;
  g_autoptr(Manifest) manifest = start_manifest(examination, error);
  if (!manifest) return false;
  if (examination->trusts_owner && !forget_unlisted(examination, manifest, error)) return false;
  for (guint i = 0; i < entry->attributes->len; i++) {
    const ExaminedAttribute *examined = &examination->attributes[i];
    if (!record_files(examination, examined->attribute, examined->coverage.vouched, manifest,
                      error))
      return false;
  }
  record_targets(examination, manifest);
  if (!manifest_commit(manifest, examination->transaction, error)) return false;
  const guint files = g_hash_table_size(manifest->files);
  g_string_append_printf(text, "Sealed: %s/" MANIFEST_NAME " has the checksum%s of %u file%s.\n",
                         entry->home, plural(files), files, plural(files));
  return true;
}
