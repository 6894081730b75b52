/* Examines structures and alignments. */
#include "verify/examine.h"

enum { STRIDE = 1 << 18 /* records between two checks for cancellation */ };

/* A file of records that start with two positions. */
typedef struct {
  const CwbcContext *context;
  const MappedFile *file;
  size_t width; /* bytes in a record */
  size_t count; /* of whole records */
  const char *thing;
} RecordFile;

static RecordFile records_of(const Examination *examination, const ExaminedAttribute *examined,
                             Component component) {
  const MappedFile *file = &examined->stored.files[component];
  const size_t width = component == COMPONENT_XALIGN ? 16 : 8;
  const char *thing = examined->attribute->kind == CWBC_ALIGNMENT ? "bead" : "region";
  return (RecordFile){examination->context, file, width, file->size / width, thing};
}

static bool verify_size(const RecordFile *records, GError **error) {
  return records->file->size % records->width == 0 ||
         file_fault(error, "is cut short or too long: it has %zu bytes, and a %s takes %zu",
                    records->file->size, records->thing, records->width);
}

/* Call this for each record in turn. Now and then it releases what has been read from the
 * resident memory, and fails if the run is cancelled. */
static bool release_read(const RecordFile *records, size_t number, GError **error) {
  if (G_LIKELY(number % STRIDE != STRIDE - 1)) return true;
  mapped_file_release(records->file, (number + 1 - STRIDE) * records->width,
                      (STRIDE - 1) * records->width);
  return context_continue(records->context, error);
}

static CwbcRange range_at(const RecordFile *records, size_t number, size_t pair) {
  const uint8_t *stored = records->file->data + number * records->width + 8 * pair;
  return (CwbcRange){load_be32(stored), load_be32(stored + 4)};
}

/* `tokens` may be CWBC_NONE. */
static bool verify_range(const RecordFile *records, size_t number, CwbcRange range, uint32_t tokens,
                         const char *corpus, GError **error) {
  if (range.first > range.last || range.last >= INT32_MAX) {
    return file_fault(error, "has %s %zu run from position %d to %d of %s", records->thing, number,
                      (int32_t)range.first, (int32_t)range.last, corpus);
  }
  return range.last < tokens ||
         file_fault(error, "is damaged or stale: %s %zu ends at position %u, but %s has %u tokens",
                    records->thing, number, range.last, corpus, tokens);
}

/* Verifies that the first range of each record lies within the corpus, and after the one before. */
static bool verify_sequence(const RecordFile *records, uint32_t tokens, GError **error) {
  uint32_t next = 0;
  if (!verify_size(records, error)) return false;
  for (size_t number = 0; number < records->count; number++) {
    const CwbcRange range = range_at(records, number, 0);
    if (!verify_range(records, number, range, tokens, "the corpus", error)) return false;
    if (range.first < next) {
      return file_fault(error, "has %s %zu start at position %u, but the one before ends at %u",
                        records->thing, number, range.first, next - 1);
    }
    next = range.last + 1;
    if (!release_read(records, number, error)) return false;
  }
  return true;
}

/* ---- Structures ---- */

/* Sets a bit in `used` for the offset of each value that a region has. */
static bool verify_pointers(const RecordFile *pointers, const MappedFile *values, uint8_t *used,
                            GError **error) {
  if (!verify_size(pointers, error)) return false;
  for (size_t number = 0; number < pointers->count; number++) {
    const CwbcRange entry = range_at(pointers, number, 0);
    const size_t offset = entry.last;
    if (entry.first != number) {
      return file_fault(error, "gives region %zu the number %u", number, entry.first);
    }
    if (offset >= values->size || (offset > 0 && values->data[offset - 1] != 0)) {
      return file_fault(error,
                        "gives region %zu the value at byte %zu of the .avs, where none starts",
                        number, offset);
    }
    used[offset / 8] |= (uint8_t)(1U << offset % 8);
    if (!release_read(pointers, number, error)) return false;
  }
  return true;
}

/* Whether .avs has lost its end. Values are stored in the order of their first use, so the first
 * offset beyond a file that was cut between two values is exactly its size. */
static bool values_are_cut(const ExaminedAttribute *examined) {
  const size_t size = examined->stored.files[COMPONENT_STRAVS].size;
  for (size_t number = 0; number < examined->stored.files[COMPONENT_STRAVX].size / 8; number++) {
    const size_t offset = stored_int(&examined->stored, COMPONENT_STRAVX, 2 * number + 1);
    if (offset >= size) return offset == size;
  }
  return false;
}

static void examine_use(ExaminedAttribute *examined, const Lexicon *values, const uint8_t *used) {
  const size_t regions = examined->stored.files[COMPONENT_STRUC].size / 8;
  const size_t entries = examined->stored.files[COMPONENT_STRAVX].size / 8;
  const char *unused = NULL;
  for (uint32_t number = 0; !unused && number < values->types; number++) {
    const size_t offset = lexicon_offset(values, number);
    if (!(used[offset / 8] >> offset % 8 & 1)) unused = lexicon_string(values, number);
  }
  if (entries != regions && !examined->faults.of[COMPONENT_STRUC]) {
    const Component shorter = entries < regions ? COMPONENT_STRAVX : COMPONENT_STRUC;
    examined_blame(examined, shorter,
                   "is cut short, or the values are stale: %s has %zu regions, but %s has %zu",
                   stored_file_name(&examined->stored, COMPONENT_STRUC), regions,
                   stored_file_name(&examined->stored, COMPONENT_STRAVX), entries);
  } else if (unused) {
    g_autofree char *shown = backquoted(unused);
    examined_blame(examined, COMPONENT_STRAVX, "gives no region the value %s, which %s holds",
                   shown, stored_file_name(&examined->stored, COMPONENT_STRAVS));
  }
}

static bool examine_values(const Examination *examination, ExaminedAttribute *examined,
                           GError **error) {
  const MappedFile *file = &examined->stored.files[COMPONENT_STRAVS];
  const RecordFile pointers = records_of(examination, examined, COMPONENT_STRAVX);
  g_auto(Buffer) offsets = {0};
  Lexicon values;
  GError *outcome = NULL;
  if (!locate_strings(file, &offsets, &values, &outcome)) {
    return catch_file_fault(outcome, &examined->faults.of[COMPONENT_STRAVS], error);
  }
  examine_encoding(examination, examined, COMPONENT_STRAVS, &values, "values");
  auto_array uint8_t *used = array_new(file->size / 8 + 1, 1, error);
  if (!used) return false;
  if (verify_pointers(&pointers, file, used, &outcome)) {
    examine_use(examined, &values, used);
  } else if (is_file_fault(outcome) && values_are_cut(examined)) {
    examined_blame(examined, COMPONENT_STRAVS, "is cut short: %s points past its end",
                   stored_file_name(&examined->stored, COMPONENT_STRAVX));
    g_clear_error(&outcome);
  }
  return catch_file_fault(outcome, &examined->faults.of[COMPONENT_STRAVX], error);
}

/* If `name` is a level of an element: the element's first tag attribute at that level, or NULL. */
static const RegistryAttribute *copy_of_regions(const Examination *examination, const char *name) {
  for (guint i = 0; i < examination->structures->len; i++) {
    const StoredStructure *own = &g_array_index(examination->structures, StoredStructure, i);
    const GPtrArray *attributes = own->element->attributes;
    if (own->attribute || attributes->len == 0 || strcmp(own->name, name) != 0) continue;
    g_autofree char *copy = stored_structure_name(own->element, attributes->pdata[0], own->level);
    return registry_entry_attribute(examination->entry, CWBC_STRUCTURE, copy);
  }
  return NULL;
}

/* An .rng that is cut between two regions is still well-formed, but the attributes of its tags
 * have the same regions: text_id those of text. Since cwb-s-encode may change either on purpose,
 * the file is blamed only if it is the newer one and lacks just the end. */
static bool compare_with_copy(const Examination *examination, ExaminedAttribute *examined,
                              GError **error) {
  const RegistryAttribute *attribute = copy_of_regions(examination, examined->attribute->name);
  g_auto(Stored) copy = {0};
  if (!attribute || faulty_files(&examined->faults)) return true;
  if (!stored_open(&copy, attribute->name, &attribute->paths, COMPONENTS_ALL, error)) return false;
  const MappedFile *own = &examined->stored.files[COMPONENT_STRUC];
  const MappedFile *copied = &copy.files[COMPONENT_STRUC];
  if (own->size < copied->size && copied->size == copy.files[COMPONENT_STRAVX].size &&
      examined->stored.modified[COMPONENT_STRUC] > copy.modified[COMPONENT_STRUC] &&
      memcmp(own->data, copied->data, own->size) == 0) {
    examined_blame(examined, COMPONENT_STRUC,
                   "is cut short: it has the first %zu of the %zu regions in %s", own->size / 8,
                   copied->size / 8, stored_file_name(&copy, COMPONENT_STRUC));
  }
  return true;
}

bool examine_structure(const Examination *examination, ExaminedAttribute *examined,
                       GError **error) {
  const RecordFile regions = records_of(examination, examined, COMPONENT_STRUC);
  GError *outcome = NULL;
  if (examined_require(examined, COMPONENT_BIT(COMPONENT_STRUC)) &&
      !verify_sequence(&regions, examination->tokens, &outcome) &&
      !catch_file_fault(outcome, &examined->faults.of[COMPONENT_STRUC], error)) {
    return false;
  }
  if (!compare_with_copy(examination, examined, error)) return false;
  if (!examined->attribute->annotated && !(examined->stored.present & COMPONENTS_VALUES))
    return true;
  return !examined_require(examined, COMPONENTS_VALUES) ||
         examine_values(examination, examined, error);
}

/* ---- Alignments ---- */

/* Where to look for aligned corpora: also beside an entry that was given by its path. */
static char *registries_of_targets(const char *registry, const RegistryEntry *entry) {
  g_auto(GStrv) folders = registry_folders(registry);
  g_autofree char *usual = g_strjoinv(":", folders);
  g_autofree char *own = registry_folder_of(registry, entry);
  const bool is_elsewhere = entry->text && !g_strv_contains((const char *const *)folders, own);
  return is_elsewhere ? g_strjoin(":", own, usual, NULL) : g_steal_pointer(&usual);
}

/* The tokens of the aligned corpus, or CWBC_NONE if it cannot be opened. */
static uint32_t size_of_target(const Examination *examination, const char *name) {
  g_autofree char *registries = registries_of_targets(examination->registry, examination->entry);
  /* An alignment is called by its target's name, which must not be taken for a path. */
  g_autoptr(RegistryEntry) entry = registry_lookup(registries, name, NULL);
  g_autoptr(CwbcCorpus) target = entry ? cwbc_corpus_open(NULL, entry->path, NULL) : NULL;
  CwbcAttributeKind kind;
  const char *attribute;
  for (size_t i = 0; target && (attribute = cwbc_corpus_attribute(target, i, &kind)); i++) {
    const CwbcColumn *column =
        kind == CWBC_COLUMN ? cwbc_corpus_column(target, attribute, NULL) : NULL;
    if (column) return cwbc_column_tokens(column);
  }
  return CWBC_NONE;
}

/* Beads may cross, so there is no order among their second pairs. */
static bool verify_beads(const RecordFile *beads, uint32_t tokens, const char *target,
                         uint32_t target_tokens, GError **error) {
  if (!verify_sequence(beads, tokens, error)) return false;
  for (size_t number = 0; number < beads->count; number++) {
    if (!verify_range(beads, number, range_at(beads, number, 1), target_tokens, target, error) ||
        !release_read(beads, number, error)) {
      return false;
    }
  }
  return true;
}

/* Verifies an .alg: pairs of starts that ascend, and lastly the sizes of the two corpora. Either
 * of `sizes` may be CWBC_NONE. */
static bool verify_old_beads(const RecordFile *starts, CwbcRange sizes, GError **error) {
  if (!verify_size(starts, error)) return false;
  if (starts->count == 0) return file_fault(error, "is cut short: it is empty");
  for (size_t number = 1; number < starts->count; number++) {
    const CwbcRange before = range_at(starts, number - 1, 0);
    const CwbcRange start = range_at(starts, number, 0);
    if (start.first > before.first && start.last > before.last) continue;
    return file_fault(error, "has entry %zu start no later than the one before", number);
  }
  const CwbcRange end = range_at(starts, starts->count - 1, 0);
  return ((sizes.first == CWBC_NONE || end.first == sizes.first) &&
          (sizes.last == CWBC_NONE || end.last == sizes.last)) ||
         file_fault(error,
                    "is cut short or stale: it ends with %u and %u, not with the corpora's sizes",
                    end.first, end.last);
}

static void append_pair(Buffer *pairs, CwbcRange pair) {
  push_be32(pairs, pair.first);
  push_be32(pairs, pair.last);
}

/* Beside a sound .alx, the older .alg is a derived file. */
static bool examine_derived_beads(const Examination *examination, ExaminedAttribute *examined,
                                  const RecordFile *beads, CwbcRange sizes, GError **error) {
  g_auto(Buffer) expected = {0};
  CwbcRange lowest = {0, 0};
  for (size_t number = 0; number < beads->count; number++) {
    const CwbcRange starts = {range_at(beads, number, 0).first, range_at(beads, number, 1).first};
    if (starts.first < lowest.first || starts.last < lowest.last) continue;
    append_pair(&expected, starts);
    lowest = (CwbcRange){starts.first + 1, starts.last + 1};
  }
  append_pair(&expected, sizes);
  if (!buffer_check(&expected, error)) return false;
  if (expect_content(&examined->stored.files[COMPONENT_ALIGN], expected.data, expected.size,
                     &examined->faults.of[COMPONENT_ALIGN])) {
    return true;
  }
  examined->repairable = COMPONENT_BIT(COMPONENT_ALIGN);
  return !examination->transaction ||
         transaction_write(examination->transaction, examined->stored.paths.of[COMPONENT_ALIGN],
                           expected.data, expected.size, error);
}

bool examine_alignment(const Examination *examination, ExaminedAttribute *examined,
                       GError **error) {
  const char *target = examined->attribute->name;
  const CwbcRange sizes = {examination->tokens, size_of_target(examination, target)};
  const RecordFile beads = records_of(examination, examined, COMPONENT_XALIGN);
  const RecordFile starts = records_of(examination, examined, COMPONENT_ALIGN);
  const bool extended = examined_has(examined, COMPONENT_XALIGN);
  GError *outcome = NULL;
  if (sizes.last == CWBC_NONE) {
    examined->note =
        g_strdup("was not held against the corpus of that name, which cannot be opened");
  }
  if (extended && !verify_beads(&beads, sizes.first, target, sizes.last, &outcome)) {
    return catch_file_fault(outcome, &examined->faults.of[COMPONENT_XALIGN], error);
  }
  if (!((examined->stored.present | examined_lost(examined)) & COMPONENT_BIT(COMPONENT_ALIGN)))
    return true;
  if (extended && sizes.first != CWBC_NONE && sizes.last != CWBC_NONE) {
    return examine_derived_beads(examination, examined, &beads, sizes, error);
  }
  return verify_old_beads(&starts, sizes, &outcome) ||
         catch_file_fault(outcome, &examined->faults.of[COMPONENT_ALIGN], error);
}
