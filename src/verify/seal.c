/* Compares files with their checksums, and tells damage from the work of CWB's own tools.
 *
 * Those tools know of no manifest. So a file with another checksum is either damaged, or has been
 * encoded again on purpose. Times alone cannot tell, because a copy gives every file a new one. An
 * attribute counts as rewritten only on evidence that damage does not leave:
 *
 *     any attribute   all the encoder's files are later than the manifest and than the rest of the
 *                     corpus, and not just as the files of a copy follow one another
 *     a column        a derived file has changed, and yet fits what it derives from;
 *                     or there is a .corpus that the manifest does not list
 *     regions, beads  the files are later than the manifest, and their sizes have changed as no cut
 *                     would change them
 *
 * The records of a rewritten attribute are void, and it is examined as in an unsealed corpus. Any
 * other change is damage. So a doubt is reported as a fault, which the user can overrule. */
#include "verify/seal.h"

#include <inttypes.h>
#include <sys/stat.h>

#include "corpus/stored.h"
#include "io/paths.h"
#include "verify/validate.h"

enum { CWB_FILES = COMPONENTS_ALL & ~COMPONENTS_OURS };

static const RegistryAttribute *first_column(const RegistryEntry *entry) {
  g_autoptr(GPtrArray) columns = registry_entry_attributes(entry, CWBC_COLUMN);
  return columns->len > 0 ? columns->pdata[0] : NULL;
}

/* An entry by CWB may just have been copied from another corpus, so the words must be new too. */
static bool is_of_earlier_corpus(const Manifest *manifest, int64_t time,
                                 const RegistryEntry *entry) {
  const RegistryAttribute *first = first_column(entry);
  const char *path = first ? first->paths.of[COMPONENT_LEXICON] : NULL;
  struct stat status;
  if (!manifest_predates_entry(manifest, entry) || !path || stat(path, &status) != 0) return false;
  g_autofree char *name = g_path_get_basename(path);
  const FileRecord *record = manifest_file(manifest, name);
  return !record || nanoseconds_of(status.st_mtim) > time;
}

Seal seal_of(CwbcContext *context, const RegistryEntry *entry, const char *folder,
             const Manifest *manifest) {
  Seal seal = {context, entry, .folder = folder};
  if (!manifest) return seal;
  g_autofree char *path = g_build_filename(folder, MANIFEST_NAME, NULL);
  struct stat status;
  seal.time = stat(path, &status) == 0 ? nanoseconds_of(status.st_mtim) : INT64_MAX;
  if (!is_of_earlier_corpus(manifest, seal.time, entry)) seal.manifest = manifest;
  return seal;
}

static const char *listed_name(const Seal *seal, const RegistryAttribute *attribute,
                               Component component) {
  const char *path = attribute->paths.of[component];
  return path ? name_in_folder(path, seal->folder) : NULL;
}

void seal_forget(const Seal *seal, const RegistryAttribute *attribute, Manifest *manifest) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *name = listed_name(seal, attribute, component);
    if (name) g_hash_table_remove(manifest->files, name);
  }
  manifest_note_edited(manifest, attribute->name);
}

/* ---- Comparing ---- */

/* Sets the records, and returns the files that have one. */
static ComponentSet look_up_records(const Seal *seal, const RegistryAttribute *attribute,
                                    Coverage *coverage) {
  ComponentSet listed = 0;
  for (Component component = 0; seal->manifest && component < COMPONENT_COUNT; component++) {
    const char *name = listed_name(seal, attribute, component);
    const FileRecord *record = name ? manifest_file(seal->manifest, name) : NULL;
    if (!record) continue;
    listed |= COMPONENT_BIT(component);
    coverage->recorded[component] = record->checksum;
  }
  return listed;
}

/* The plain files that CWB's users delete once the compressed ones are there. */
static ComponentSet superseded(const Stored *files) {
  return (stored_has(files, COMPONENTS_HUFFMAN) ? COMPONENT_BIT(COMPONENT_CORPUS) : 0) |
         (stored_has(files, COMPONENTS_GOLOMB) ? COMPONENTS_PLAIN_INDEX : 0);
}

/* Fills `coverage` as if nothing had been rewritten. */
static bool compare_files(const Seal *seal, const RegistryAttribute *attribute, const Stored *files,
                          Coverage *coverage, GError **error) {
  *coverage = (Coverage){0};
  const ComponentSet listed = look_up_records(seal, attribute, coverage);
  coverage->uncovered = files->present & ~listed;
  coverage->missing = listed & ~files->present & ~superseded(files);
  const char *paths[COMPONENT_COUNT];
  Component components[COMPONENT_COUNT];
  Checksum found[COMPONENT_COUNT];
  size_t count = 0;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(listed & files->present & COMPONENT_BIT(component))) continue;
    paths[count] = files->paths.of[component];
    components[count++] = component;
  }
  if (count > 0 && !checksum_files(seal->context, paths, count, found, error)) return false;
  for (size_t i = 0; i < count; i++) {
    const bool same = checksums_equal(found[i], coverage->recorded[components[i]]);
    coverage->found[components[i]] = found[i];
    *(same ? &coverage->vouched : &coverage->changed) |= COMPONENT_BIT(components[i]);
  }
  return true;
}

/* ---- The evidence of times ---- */

typedef struct {
  int64_t earliest, latest;
} TimeSpan;

static const TimeSpan NO_TIMES = {INT64_MAX, INT64_MIN};

static TimeSpan widen(TimeSpan span, const Stored *files, ComponentSet chosen) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(chosen & files->present & COMPONENT_BIT(component))) continue;
    span.earliest = MIN(span.earliest, files->modified[component]);
    span.latest = MAX(span.latest, files->modified[component]);
  }
  return span;
}

/* What one run of an encoder writes. */
static ComponentSet encoder_files(const RegistryAttribute *attribute, const Stored *files) {
  return attribute->kind == CWBC_COLUMN ? COMPONENTS_ENCODED : files->present;
}

/* When the encoder would have begun to write; the earliest of all times if a file is missing. */
static int64_t encoding_time(const RegistryAttribute *attribute, const Stored *files) {
  const ComponentSet written = encoder_files(attribute, files);
  if (!written || !stored_has(files, written)) return INT64_MIN;
  return widen(NO_TIMES, files, written).earliest;
}

/* The rest of the corpus is represented by the first column, and by the attribute's own derived
 * files. Where the corpus was sealed, none of those is later than the manifest. In a copy they
 * follow one another, and so only a pause that is longer than the copying shows a later run. */
static bool is_later_than_rest(const Seal *seal, const RegistryAttribute *attribute,
                               const Stored *files) {
  TimeSpan rest = {seal->time, seal->time};
  const ComponentSet derived = files->present & ~encoder_files(attribute, files);
  const RegistryAttribute *first = first_column(seal->entry);
  g_auto(Stored) words = {0};
  const bool is_first =
      first && attribute->kind == CWBC_COLUMN && strcmp(first->name, attribute->name) == 0;
  if (first && !is_first && stored_list(&words, first->name, &first->paths, COMPONENTS_ALL, NULL)) {
    rest = widen(rest, &words, COMPONENTS_ALL);
  }
  rest = widen(rest, files, derived);
  const int64_t encoded = encoding_time(attribute, files);
  if (encoded <= rest.latest || !(derived || words.present)) return false;
  return rest.latest == seal->time || encoded / SECOND - rest.latest / SECOND >
                                          rest.latest / SECOND - rest.earliest / SECOND + 1;
}

/* ---- The evidence of content ---- */

static bool files_agree(const Seal *seal, const Stored *files, ComponentSet chosen, bool *agree,
                        GError **error) {
  return column_files_agree(seal->context, files->name, &files->paths, chosen, agree, error);
}

/* CWB's encoder leaves the old index in place, so at first only its own three files agree. */
static bool judge_column(const Seal *seal, const RegistryAttribute *attribute, const Stored *files,
                         Coverage *coverage, GError **error) {
  const ComponentSet derived =
      CWB_FILES & ~COMPONENT_BIT(COMPONENT_LEXICON) & ~COMPONENT_BIT(COMPONENT_CORPUS);
  const bool encoder_has_run = encoding_time(attribute, files) > seal->time &&
                               (coverage->uncovered & COMPONENT_BIT(COMPONENT_CORPUS) ||
                                coverage->changed & COMPONENT_BIT(COMPONENT_LEXIDX) ||
                                is_later_than_rest(seal, attribute, files));
  if (encoder_has_run && !files_agree(seal, files, COMPONENTS_ENCODED, &coverage->rewritten, error))
    return false;
  return coverage->rewritten || !(coverage->changed & derived) ||
         files_agree(seal, files, CWB_FILES, &coverage->rewritten, error);
}

static bool has_grown(const Coverage *coverage, Component component) {
  return coverage->changed & COMPONENT_BIT(component) &&
         coverage->found[component].size > coverage->recorded[component].size;
}

/* A cut makes one file shorter, and a flipped bit changes no size. */
static bool sizes_show_encoder(const Coverage *coverage) {
  const uint64_t regions = coverage->found[COMPONENT_STRUC].size;
  return has_grown(coverage, COMPONENT_STRUC) || has_grown(coverage, COMPONENT_STRAVS) ||
         has_grown(coverage, COMPONENT_XALIGN) ||
         (regions > 0 && regions != coverage->recorded[COMPONENT_STRUC].size &&
          regions == coverage->found[COMPONENT_STRAVX].size);
}

/* Whether the file is shorter than it was, and has the longest recorded prefix that fits in it. */
static bool may_be_cut(const char *path, const FileRecord *record) {
  g_auto(MappedFile) file = {0};
  if (!mapped_file_open(&file, path, NULL)) return true;
  if (file.size >= record->checksum.size) return false;
  size_t fitting = 0;
  while (fitting < record->prefix_count && (size_t)FIRST_PREFIX << fitting <= file.size) fitting++;
  return fitting == 0 || checksum_of(file.data, (size_t)FIRST_PREFIX << (fitting - 1)).crc ==
                             record->prefixes[fitting - 1];
}

/* A file that stands alone gets a new time from any program that writes to it, such as a copy that
 * is interrupted. So it is not taken for an encoder's if it has kept its size, ends within a
 * record, or may be cut. */
static bool looks_damaged(const Seal *seal, const Stored *files, const Coverage *coverage) {
  if (__builtin_popcount(files->present) != 1) return false;
  const Component only = (Component)__builtin_ctz(files->present);
  const uint64_t size = coverage->found[only].size;
  return size == coverage->recorded[only].size || size % FIRST_PREFIX != 0 ||
         may_be_cut(files->paths.of[only],
                    manifest_file(seal->manifest, stored_file_name(files, only)));
}

/* ---- The verdict ---- */

static bool has_news(const Coverage *coverage) {
  const bool was_listed = coverage->vouched | coverage->changed | coverage->missing;
  return coverage->changed || (was_listed && coverage->uncovered & COMPONENT_BIT(COMPONENT_CORPUS));
}

static bool find_state_of_first_column(Seal *seal, GError **error) {
  const RegistryAttribute *first = first_column(seal->entry);
  if (seal->first_column != ENCODING_UNKNOWN || !first) return true;
  g_auto(Stored) files = {0};
  Coverage coverage;
  if (!stored_list(&files, first->name, &first->paths, COMPONENTS_ALL, error) ||
      !compare_files(seal, first, &files, &coverage, error) ||
      (has_news(&coverage) && !judge_column(seal, first, &files, &coverage, error))) {
    return false;
  }
  seal->first_column = coverage.rewritten ? ENCODING_REPLACED : ENCODING_KEPT;
  return true;
}

/* Where the words were encoded again, the same run has mostly written the structures too. */
static bool judge_regions(Seal *seal, const RegistryAttribute *attribute, const Stored *files,
                          Coverage *coverage, GError **error) {
  if (encoding_time(attribute, files) <= seal->time || coverage->missing) return true;
  if (!find_state_of_first_column(seal, error)) return false;
  coverage->rewritten =
      seal->first_column == ENCODING_REPLACED ||
      ((sizes_show_encoder(coverage) || is_later_than_rest(seal, attribute, files)) &&
       !looks_damaged(seal, files, coverage));
  return true;
}

bool seal_compare(Seal *seal, const RegistryAttribute *attribute, Coverage *coverage,
                  GError **error) {
  g_auto(Stored) files = {0};
  if (!stored_list(&files, attribute->name, &attribute->paths, COMPONENTS_ALL, error) ||
      !compare_files(seal, attribute, &files, coverage, error)) {
    return false;
  }
  coverage->may_be_intended =
      coverage->missing || widen(NO_TIMES, &files, coverage->changed).latest != seal->time;
  if (!has_news(coverage)) return true;
  if (!(attribute->kind == CWBC_COLUMN ? judge_column(seal, attribute, &files, coverage, error)
                                       : judge_regions(seal, attribute, &files, coverage, error))) {
    return false;
  }
  if (coverage->rewritten) *coverage = (Coverage){.uncovered = files.present, .rewritten = true};
  return true;
}

char *coverage_describe_damage(const Coverage *coverage, Component component) {
  if (coverage->missing & COMPONENT_BIT(component)) return g_strdup("is missing");
  const Checksum found = coverage->found[component];
  const Checksum recorded = coverage->recorded[component];
  if (found.size != recorded.size) {
    return g_strdup_printf(
        "is %s: it has %" PRIu64 " bytes, but had %" PRIu64 " when it was sealed",
        found.size < recorded.size ? "cut short" : "too long", found.size, recorded.size);
  }
  return g_strdup_printf("has changed: its checksum is %08" PRIx32 ", but was %08" PRIx32
                         " when it was sealed",
                         found.crc, recorded.crc);
}

bool seal_verify_attribute(CwbcContext *context, const RegistryEntry *entry,
                           const RegistryAttribute *attribute, ComponentSet files, GError **error) {
  g_autoptr(Manifest) manifest = NULL;
  if (!manifest_load_if_whole(attribute->folder, &manifest, NULL, error)) return false;
  Seal seal = seal_of(context, entry, attribute->folder, manifest);
  Coverage coverage;
  if (!seal_compare(&seal, attribute, &coverage, error)) return false;
  const ComponentSet lost = attribute->kind == CWBC_COLUMN ? 0 : coverage.missing;
  if (!((coverage.changed | lost) & files)) return true;
  const Component component = (Component)__builtin_ctz((coverage.changed | lost) & files);
  g_autofree char *damage = coverage_describe_damage(&coverage, component);
  return fail(error, CWBC_ERROR_DAMAGED, "%s: the file %s\n" DAMAGE_REMEDY,
              attribute->paths.of[component], damage);
}

/* ---- Changing a sealed folder ---- */

bool seal_compare_if_later(Seal *seal, const RegistryAttribute *attribute, Coverage *coverage,
                           GError **error) {
  g_auto(Stored) files = {0};
  *coverage = (Coverage){0};
  if (!seal->manifest) return true;
  return stored_list(&files, attribute->name, &attribute->paths, COMPONENTS_ALL, error) &&
         (widen(NO_TIMES, &files, encoder_files(attribute, &files)).earliest <= seal->time ||
          seal_compare(seal, attribute, coverage, error));
}

/* All attributes are judged before any record goes, since the verdict on a structure depends on
 * that on the first column. */
bool seal_forget_rewritten(CwbcContext *context, const RegistryEntry *entry, const char *folder,
                           Manifest *manifest, GError **error) {
  g_autoptr(RegistryEntry) found = entry_of_files(folder, error);
  if (!found) return false;
  Seal seal = seal_of(context, entry ? entry : found, folder, manifest);
  g_autoptr(GPtrArray) rewritten = g_ptr_array_new();
  for (guint i = 0; i < found->attributes->len; i++) {
    Coverage coverage;
    if (!seal_compare_if_later(&seal, found->attributes->pdata[i], &coverage, error)) return false;
    if (coverage.rewritten) g_ptr_array_add(rewritten, found->attributes->pdata[i]);
  }
  for (guint i = 0; i < rewritten->len; i++) seal_forget(&seal, rewritten->pdata[i], manifest);
  return true;
}

Transaction *seal_begin_change(CwbcContext *context, const RegistryEntry *entry, const char *folder,
                               Manifest **manifest, GError **error) {
  g_autoptr(Transaction) transaction = transaction_begin(context, folder, error);
  g_autoptr(GError) damage = NULL;
  if (!transaction || !manifest_load_if_whole(folder, manifest, &damage, error)) return NULL;
  /* A damaged manifest stays as it is, so that check still reports it. */
  if (damage) context_warn(context, "%s", damage->message);
  if (!*manifest) return g_steal_pointer(&transaction);
  transaction_keep_checksums(transaction);
  return seal_forget_rewritten(context, entry, folder, *manifest, error)
             ? g_steal_pointer(&transaction)
             : NULL;
}
