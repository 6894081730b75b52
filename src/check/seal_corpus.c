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
  manifest_set_schema(old, schema, tokens);
  g_hash_table_foreach_remove(old->files, is_gone, entry->home);
  if (!examination->manifest) g_hash_table_remove_all(old->files);
  return g_steal_pointer(&old);
}

/* Adds the paths of an attribute's files that lack a valid record. */
static void list_unrecorded(const Examination *examination, const ExaminedAttribute *examined,
                            const Manifest *manifest, GPtrArray *paths) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    char *path = examined->attribute->paths.of[component];
    const char *name =
        examined_has(examined, component) ? name_in_folder(path, examination->entry->home) : NULL;
    const bool is_vouched = examined->coverage.vouched & COMPONENT_BIT(component);
    if (name && g_utf8_validate(name, -1, NULL) && !(is_vouched && manifest_file(manifest, name)))
      g_ptr_array_add(paths, path);
  }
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
  g_autoptr(GPtrArray) paths = g_ptr_array_new();
  for (guint i = 0; i < entry->attributes->len; i++) {
    list_unrecorded(examination, &examination->attributes[i], manifest, paths);
  }
  g_autofree Checksum *checksums = g_new(Checksum, paths->len + 1);
  if (!checksum_files(examination->context, (const char *const *)paths->pdata, paths->len,
                      checksums, error)) {
    return false;
  }
  for (guint i = 0; i < paths->len; i++) {
    manifest_add_file(manifest, name_in_folder(paths->pdata[i], entry->home), checksums[i]);
  }
  record_targets(examination, manifest);
  if (!manifest_commit(manifest, examination->transaction, error)) return false;
  const guint files = g_hash_table_size(manifest->files);
  g_string_append_printf(text, "Sealed: %s/" MANIFEST_NAME " has the checksum%s of %u file%s.\n",
                         entry->home, plural(files), files, plural(files));
  return true;
}
