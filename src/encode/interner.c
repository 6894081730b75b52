/* Interning: from the fields of a block to the ids of their values.
 *
 * A field is the raw text of the input, such as "R&amp;D". Its value, "R&D", is what is stored,
 * after the charset has been checked, the text composed, and entities and feature sets worked out.
 * That costs far more than a look-up. So both tables are keyed on the raw field, and the work is
 * done about once for each type:
 *
 *   field --> the worker's own cache ---- hit --> id     field_cache.c
 *               | miss
 *             the shared string set ----- hit --> id     string_set.c
 *               | miss
 *             a new type: its value is prepared, and its id stays pending
 *
 * All this is intern_known(), which runs in parallel. It lists each new type of the block once.
 * intern_new_types() then adds those to the string set, in the order of the text; one that an
 * earlier block has added meanwhile just gets that id. intern_rest() fills in the pending ids.
 *
 * A field that earns a warning is never remembered, so that each of its occurrences is counted. */
#include "encode/interner.h"

enum { BATCH = 2048 }; /* fields between two updates of the cache */

/* ---- Fields that the string set does not know ---- */

typedef struct {
  StringKey raw, value;
  unsigned faults;
  bool is_unchanged;
} NewType;

typedef struct {
  uint32_t field;
  uint32_t new_type;
} PendingField;

void intern_worker_clear(InternWorker *worker) {
  buffer_clear(&worker->unknown);
  buffer_clear(&worker->distinct);
  buffer_clear(&worker->value);
}

void interned_clear(Interned *interned) {
  buffer_clear(&interned->ids);
  buffer_clear(&interned->new_types);
  buffer_clear(&interned->pending);
}

static SourceLine line_of(const FieldList *list, size_t field) {
  return (SourceLine){NULL, list->lines[field * list->line_stride]};
}

static void note_faults(const ValueSet *value_set, const FieldList *list, size_t field,
                        unsigned faults) {
  const char *text = list->text->data + list->fields[field].offset;
  const size_t length = list->fields[field].length;
  const SourceLine where = line_of(list, field);
  if (faults & VALUE_BAD_SET) problem_note(list->problems, PROBLEM_BAD_SET, where, text, length);
  if (faults & VALUE_CUT) problem_note(list->problems, PROBLEM_CUT, where, text, length);
  if (faults & VALUE_REFUSED) {
    problem_note_refused(list->problems, value_set->rules.charset, where, text, length);
  }
}

/* Text that is declared as 8-bit is probably UTF-8 if all its types beyond ASCII are valid as
 * that. */
static void note_likeness(const FieldList *list, size_t field) {
  const char *text = list->text->data + list->fields[field].offset;
  const size_t length = list->fields[field].length;
  if (is_ascii(text, length)) return;
  const bool like = g_utf8_validate_len(text, length, NULL);
  problem_note(list->problems, like ? PROBLEM_LIKE_UTF8 : PROBLEM_UNLIKE_UTF8, line_of(list, field),
               text, length);
}

/* Notes a field that has a character reference; that is, whose value depends on decoding those. */
static void note_references(const ValueSet *value_set, InternWorker *worker, const FieldList *list,
                            const NewType *new_type) {
  const char *raw = list->text->data + new_type->raw.offset;
  if (new_type->is_unchanged || value_set->rules.entities != ENTITIES_NUMERIC ||
      list->problems->extensions & EXTENSION_CHARACTER_REFERENCE ||
      !memmem(raw, new_type->raw.length, "&#", 2)) {
    return;
  }
  ValueRules rules = value_set->rules;
  rules.entities = ENTITIES_NAMED;
  Buffer *other = &worker->value;
  other->size = 0;
  (void)value_append(&rules, worker->nfc, raw, new_type->raw.length, other);
  if (other->size != new_type->value.length ||
      memcmp(other->data, list->text->data + new_type->value.offset, other->size) != 0) {
    list->problems->extensions |= EXTENSION_CHARACTER_REFERENCE;
  }
}

static NewType prepare_new_type(const ValueSet *value_set, InternWorker *worker, Buffer *text,
                                StringKey raw) {
  Buffer *value = &worker->value;
  NewType new_type = {raw, raw, 0, false};
  value->size = 0;
  new_type.faults =
      value_append(&value_set->rules, worker->nfc, text->data + raw.offset, raw.length, value);
  if (!buffer_reserve(value, TEXT_PADDING)) return new_type;
  new_type.is_unchanged =
      value->size == raw.length && padded_equal(value->data, text->data + raw.offset, raw.length);
  if (new_type.is_unchanged) return new_type;
  const uint32_t hash = hash_padded(string_set_seed(value_set->strings), value->data, value->size);
  new_type.value = (StringKey){(uint32_t)text->size, (uint32_t)value->size, hash, CWBC_NONE};
  buffer_append(text, value->data, value->size);
  text->failed |= !buffer_reserve(text, TEXT_PADDING) || text->size > UINT32_MAX;
  return new_type;
}

/* The slot for `raw` in a table of new types' numbers, counted from 1, with `mask` + 1 slots. */
static uint32_t *find_distinct(uint32_t *table, size_t mask, const Interned *interned,
                               const char *text, const StringKey *raw) {
  for (size_t at = raw->hash & mask;; at = (at + 1) & mask) {
    if (table[at] == 0) return &table[at];
    const StringKey *other = &BUFFER_ITEMS(&interned->new_types, NewType)[table[at] - 1].raw;
    if (other->hash == raw->hash && other->length == raw->length &&
        padded_equal(text + other->offset, text + raw->offset, raw->length)) {
      return &table[at];
    }
  }
}

/* Finds the distinct ones among the unknown fields and prepares their values, so that the ordered
 * step has only to store them. The `id` of an unknown key holds the number of its field. */
static bool prepare_new_types(const ValueSet *value_set, InternWorker *worker,
                              const FieldList *list, Interned *interned) {
  const size_t count = BUFFER_COUNT(&worker->unknown, StringKey);
  const size_t slots = (size_t)2 << g_bit_storage(count);
  if (!buffer_reserve(&worker->distinct, slots * sizeof(uint32_t))) return false;
  uint32_t *table = memset(worker->distinct.data, 0, slots * sizeof(uint32_t));
  for (size_t i = 0; i < count; i++) {
    const StringKey raw = BUFFER_ITEMS(&worker->unknown, StringKey)[i];
    uint32_t *number = find_distinct(table, slots - 1, interned, list->text->data, &raw);
    if (*number == 0) {
      const NewType new_type = prepare_new_type(value_set, worker, list->text, raw);
      BUFFER_PUSH(&interned->new_types, new_type);
      if (interned->new_types.failed || list->text->failed || worker->value.failed) return false;
      *number = (uint32_t)BUFFER_COUNT(&interned->new_types, NewType);
      if (!charset_is_utf8(value_set->rules.charset)) note_likeness(list, raw.id);
      note_references(value_set, worker, list, &new_type);
    }
    const PendingField pending = {raw.id, *number - 1};
    BUFFER_PUSH(&interned->pending, pending);
    const unsigned faults = BUFFER_ITEMS(&interned->new_types, NewType)[pending.new_type].faults;
    if (faults) note_faults(value_set, list, raw.id, faults);
  }
  return !interned->pending.failed && !worker->value.failed;
}

/* ---- The three steps ---- */

static void intern_batch(const ValueSet *value_set, InternWorker *worker, FieldCache *cache,
                         const FieldList *list, size_t first, uint32_t *ids) {
  uint32_t missed[BATCH];
  StringKey keys[BATCH];
  const char *text = list->text->data;
  const Slice *fields = list->fields + first;
  const size_t misses = field_cache_look_up(worker->kernels, cache, text, fields,
                                            MIN(BATCH, list->count - first), ids + first, missed);
  if (misses == 0) return;
  for (size_t i = 0; i < misses; i++) {
    keys[i].offset = fields[missed[i]].offset;
    keys[i].length = fields[missed[i]].length;
  }
  string_set_recall(value_set->strings, text, keys, misses);
  for (size_t i = 0; i < misses; i++) {
    ids[first + missed[i]] = keys[i].id;
    if (keys[i].id != CWBC_NONE) {
      field_cache_store(cache, text, &keys[i]);
    } else {
      keys[i].id = (uint32_t)first + missed[i];
      BUFFER_PUSH(&worker->unknown, keys[i]);
    }
  }
}

bool intern_known(const ValueSet *value_set, InternWorker *worker, FieldCache *cache,
                  const FieldList *list, Interned *interned, GError **error) {
  Buffer *unknown = &worker->unknown;
  interned->ids.size = interned->new_types.size = interned->pending.size = unknown->size = 0;
  if (list->count == 0) return true;
  if (!buffer_reserve(&interned->ids, list->count * sizeof(uint32_t))) return fail_memory(error);
  interned->ids.size = list->count * sizeof(uint32_t);
  for (size_t first = 0; first < list->count; first += BATCH) {
    if (!field_cache_prepare(cache, &worker->cache_bytes, error)) return false;
    intern_batch(value_set, worker, cache, list, first, interned_ids(interned));
  }
  return (!unknown->failed && prepare_new_types(value_set, worker, list, interned)) ||
         fail_memory(error);
}

bool intern_new_types(const ValueSet *value_set, const Buffer *text, Interned *interned,
                      GError **error) {
  enum { AHEAD = 12 };
  NewType *new_types = BUFFER_ITEMS(&interned->new_types, NewType);
  const size_t count = BUFFER_COUNT(&interned->new_types, NewType);
  for (size_t i = 0; i < MIN(count, AHEAD); i++) {
    string_set_prefetch(value_set->strings, new_types[i].value.hash);
  }
  for (size_t i = 0; i < count; i++) {
    if (i + AHEAD < count) {
      string_set_prefetch(value_set->strings, new_types[i + AHEAD].value.hash);
      __builtin_prefetch(text->data + new_types[i + AHEAD].value.offset);
    }
    NewType *new_type = &new_types[i];
    const StringKey *raw = new_type->is_unchanged ? &new_type->value : &new_type->raw;
    /* A long field of a short value, such as one of blanks, is not worth the room. */
    if (new_type->faults || new_type->raw.length > LIMIT_VALUE) raw = NULL;
    if (!string_set_learn(value_set->strings, text->data, &new_type->value, raw, error)) {
      return false;
    }
  }
  interned->foreseen = string_set_foresee(value_set->strings);
  return true;
}

void intern_rest(Interned *interned) {
  pages_touch(interned->foreseen);
  const NewType *new_types = BUFFER_ITEMS(&interned->new_types, NewType);
  const PendingField *pending = BUFFER_ITEMS(&interned->pending, PendingField);
  for (size_t i = 0; i < BUFFER_COUNT(&interned->pending, PendingField); i++) {
    interned_ids(interned)[pending[i].field] = new_types[pending[i].new_type].value.id;
  }
}
