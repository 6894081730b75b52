/* A hash table that one thread adds to while others search it.
 *
 * The strings are entries in one array. A slot holds a hash and an entry's address, and collisions
 * go to the next free slot. An entry can be a member of the set, which has an `id`; a raw field,
 * whose `meaning` is the id of its value; or both. After the fields "owl", "&lt;" and "&amp;lt;":
 *
 *   text       id   meaning
 *   owl        0    0         a field that is its own value
 *   <          1    -         only a value
 *   &lt;       2    1         the field for "<", and also the value of the next
 *   &amp;lt;   -    2         only a field
 *
 * A slot is written once, atomically and after its entry, so a reader sees a whole entry or none.
 * To miss one that is being added does no harm: the field is then taken for new, and
 * string_set_learn() finds it. Readers lock only against the arrays' being replaced as they
 * grow. */
#include "encode/string_set.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
  ENTRY_UNIT = 4, /* entries are addressed in these, which lets 32 bits reach 16 GiB */
  FIRST_SLOT_BITS = 6,
  /* Growing is serial. So up to 8 MiB of slots, where room is cheap, the arrays grow fourfold. */
  QUICK_GROWTH_BITS = 20,
  RECALL_BATCH = 64, /* cache misses that are under way at once */
};

typedef struct {
  uint32_t id;              /* CWBC_NONE if it is no member */
  _Atomic uint32_t meaning; /* CWBC_NONE if it has not been learned as a field */
  uint32_t length;
  char text[];
} StringEntry;

/* The hash in the upper half, and the entry's address in the lower; 0 if the slot is free. With the
 * hash at hand, growing reads no entry. */
typedef _Atomic uint64_t HashSlot;

struct StringSet {
  HashSeed seed;
  HashSlot *slots;
  unsigned slot_bits;
  char *entries;
  pthread_rwlock_t moving;

  size_t entries_size, entries_capacity, entry_count;
  size_t entries_foreseen; /* so many bytes have been touched, or given out to be */
  HashSlot *next_slots;    /* allocated ahead, or NULL */
  Buffer members;          /* the address of each id's entry */
  uint64_t bytes;
  Buffer padded; /* for string_set_add() */
};

StringSet *string_set_new(void) {
  StringSet *set = g_new0(StringSet, 1);
  set->seed = hash_seed_new();
  set->entries_size = ENTRY_UNIT; /* so that no address is 0 */
  pthread_rwlock_init(&set->moving, NULL);
  return set;
}

void string_set_free(StringSet *set) {
  if (!set) return;
  pthread_rwlock_destroy(&set->moving);
  array_free((void *)set->slots);
  array_free((void *)set->next_slots);
  array_free(set->entries);
  buffer_clear(&set->members);
  buffer_clear(&set->padded);
  g_free(set);
}

const HashSeed *string_set_seed(const StringSet *set) { return &set->seed; }

uint32_t string_set_count(const StringSet *set) {
  return (uint32_t)BUFFER_COUNT(&set->members, uint32_t);
}

uint64_t string_set_bytes(const StringSet *set) { return set->bytes; }

static inline StringEntry *entry_at(const StringSet *set, uint32_t address) {
  return (StringEntry *)(void *)(set->entries + (size_t)address * ENTRY_UNIT);
}

const char *string_set_string(const StringSet *set, uint32_t id, size_t *length) {
  const StringEntry *entry = entry_at(set, BUFFER_ITEMS(&set->members, uint32_t)[id]);
  *length = entry->length;
  return entry->text;
}

/* ---- Searching ---- */

/* The high bits choose, so that a table is copied into a larger one from front to back. */
static inline size_t home_of(uint32_t hash, unsigned slot_bits) { return hash >> (32 - slot_bits); }

/* Moves `index` on to a slot that is free or has the hash, and returns the address in it. */
static inline uint32_t probe(const StringSet *set, uint32_t hash, size_t *index) {
  const size_t mask = ((size_t)1 << set->slot_bits) - 1;
  for (;; ++*index) {
    *index &= mask;
    const uint64_t slot = atomic_load_explicit(&set->slots[*index], memory_order_acquire);
    if (slot >> 32 == hash || slot == 0) return (uint32_t)slot;
  }
}

/* Not padded_equal(): the bytes after an entry may be those that the writer is filling. */
static inline bool entry_is(const StringEntry *entry, const char *text, const StringKey *key) {
  return entry->length == key->length && memcmp(entry->text, text + key->offset, key->length) == 0;
}

/* The address of the key's entry; or 0, and `index` is the slot for it. */
static inline uint32_t search(const StringSet *set, const char *text, const StringKey *key,
                              size_t *index) {
  for (*index = home_of(key->hash, set->slot_bits);; ++*index) {
    const uint32_t address = probe(set, key->hash, index);
    if (address == 0 || entry_is(entry_at(set, address), text, key)) return address;
  }
}

void string_set_prefetch(const StringSet *set, uint32_t hash) {
  if (set->slots) __builtin_prefetch((const void *)&set->slots[home_of(hash, set->slot_bits)]);
}

/* Three passes, each of which starts the loads that the next one waits for. */
static void recall_batch(const StringSet *set, const char *text, StringKey *keys, size_t count) {
  uint32_t addresses[RECALL_BATCH];
  for (size_t i = 0; i < count; i++) {
    keys[i].hash = hash_padded(&set->seed, text + keys[i].offset, keys[i].length);
    keys[i].id = CWBC_NONE;
    string_set_prefetch(set, keys[i].hash);
  }
  if (!set->slots) return;
  for (size_t i = 0; i < count; i++) {
    size_t index = home_of(keys[i].hash, set->slot_bits);
    addresses[i] = probe(set, keys[i].hash, &index);
    const StringEntry *entry = entry_at(set, addresses[i]);
    __builtin_prefetch(entry);
    __builtin_prefetch(entry->text + keys[i].length);
  }
  for (size_t i = 0; i < count; i++) {
    uint32_t address = addresses[i];
    size_t index = 0;
    if (address != 0 && G_UNLIKELY(!entry_is(entry_at(set, address), text, &keys[i]))) {
      address = search(set, text, &keys[i], &index);
    }
    if (address == 0) continue;
    keys[i].id = atomic_load_explicit(&entry_at(set, address)->meaning, memory_order_relaxed);
  }
}

void string_set_recall(StringSet *set, const char *text, StringKey *keys, size_t count) {
  pthread_rwlock_rdlock(&set->moving);
  for (size_t done = 0; done < count; done += RECALL_BATCH) {
    recall_batch(set, text, keys + done, MIN(count - done, RECALL_BATCH));
  }
  pthread_rwlock_unlock(&set->moving);
}

/* ---- Growing ---- */

static bool fail_full(GError **error) {
  return fail(error, CWBC_ERROR_LIMIT,
              "the distinct values of one attribute take more than 16 GiB\nBuild several smaller "
              "corpora, or leave the attribute out.");
}

static void copy_slots(const StringSet *set, HashSlot *slots, unsigned bits) {
  const size_t mask = ((size_t)1 << bits) - 1;
  for (size_t i = 0; set->slots && i < (size_t)1 << set->slot_bits; i++) {
    const uint64_t slot = atomic_load_explicit(&set->slots[i], memory_order_relaxed);
    if (slot == 0) continue;
    size_t index = home_of((uint32_t)(slot >> 32), bits);
    while (atomic_load_explicit(&slots[index], memory_order_relaxed)) index = (index + 1) & mask;
    atomic_store_explicit(&slots[index], slot, memory_order_relaxed);
  }
}

static unsigned next_slot_bits(const StringSet *set) {
  if (!set->slots) return FIRST_SLOT_BITS;
  return set->slot_bits + (set->slot_bits < QUICK_GROWTH_BITS ? 2 : 1);
}

static bool grow_slots(StringSet *set, GError **error) {
  const unsigned bits = next_slot_bits(set);
  HashSlot *slots = set->next_slots;
  set->next_slots = NULL;
  if (!slots) slots = array_new((size_t)1 << bits, sizeof(HashSlot), error);
  if (!slots) return false;
  copy_slots(set, slots, bits);
  HashSlot *old = set->slots;
  pthread_rwlock_wrlock(&set->moving);
  set->slots = slots;
  set->slot_bits = bits;
  pthread_rwlock_unlock(&set->moving);
  array_free((void *)old);
  return true;
}

static bool grow_entries(StringSet *set, size_t needed, GError **error) {
  if (needed / ENTRY_UNIT > UINT32_MAX) return fail_full(error);
  const size_t factor = set->slot_bits < QUICK_GROWTH_BITS ? 4 : 2;
  const size_t capacity = MIN(factor * needed, (size_t)UINT32_MAX * ENTRY_UNIT + ENTRY_UNIT - 1);
  char *entries = array_new(capacity, 1, error);
  if (!entries) return false;
  char *old = set->entries;
  if (old) memcpy(entries, old, set->entries_size);
  pthread_rwlock_wrlock(&set->moving);
  set->entries = entries;
  set->entries_capacity = capacity;
  set->entries_foreseen = 0;
  pthread_rwlock_unlock(&set->moving);
  array_free(old);
  return true;
}

Pages string_set_foresee(StringSet *set) {
  enum { LEAD = 1 << 20, SMALL_BITS = 16 };
  if (set->slot_bits < SMALL_BITS) return (Pages){NULL, 0};
  if (!set->next_slots && set->entry_count > (size_t)7 << (set->slot_bits - 4)) {
    const size_t count = (size_t)1 << next_slot_bits(set);
    set->next_slots = array_new(count, sizeof(HashSlot), NULL);
    return (Pages){(void *)set->next_slots, set->next_slots ? count * sizeof(HashSlot) : 0};
  }
  const size_t start = MAX(set->entries_foreseen, set->entries_size);
  if (start >= MIN(set->entries_size + LEAD, set->entries_capacity)) return (Pages){NULL, 0};
  set->entries_foreseen = MIN(start + LEAD, set->entries_capacity);
  return (Pages){set->entries + start, set->entries_foreseen - start};
}

static size_t entry_size(size_t length) {
  return (sizeof(StringEntry) + length + ENTRY_UNIT) / ENTRY_UNIT * ENTRY_UNIT;
}

/* Makes room for one more entry, with at least half of the slots still free. */
static bool make_room(StringSet *set, size_t length, GError **error) {
  const size_t needed = set->entries_size + entry_size(length) + TEXT_PADDING;
  if (needed > set->entries_capacity && !grow_entries(set, needed, error)) return false;
  return 2 * (set->entry_count + 1) <= (size_t)1 << set->slot_bits || grow_slots(set, error);
}

/* The address of the key's entry, which is made if need be; 0 on failure. */
static uint32_t enter(StringSet *set, const char *text, const StringKey *key, GError **error) {
  if (!make_room(set, key->length, error)) return 0;
  size_t index = 0;
  uint32_t address = search(set, text, key, &index);
  if (address != 0) return address;

  address = (uint32_t)(set->entries_size / ENTRY_UNIT);
  StringEntry *entry = entry_at(set, address);
  entry->id = CWBC_NONE;
  atomic_init(&entry->meaning, CWBC_NONE);
  entry->length = key->length;
  /* A copy of fixed size has no branch to mispredict. The next entry overwrites the surplus. */
  memcpy(entry->text, text + key->offset, TEXT_PADDING);
  if (key->length > TEXT_PADDING) memcpy(entry->text, text + key->offset, key->length);
  entry->text[key->length] = '\0';
  set->entries_size += entry_size(key->length);
  set->entry_count++;
  atomic_store_explicit(&set->slots[index], (uint64_t)key->hash << 32 | address,
                        memory_order_release);
  return address;
}

bool string_set_learn(StringSet *set, const char *text, StringKey *value, const StringKey *raw,
                      GError **error) {
  uint32_t address = enter(set, text, value, error);
  if (address == 0) return false;
  StringEntry *entry = entry_at(set, address);
  if (entry->id == CWBC_NONE) {
    BUFFER_PUSH(&set->members, address);
    if (!buffer_check(&set->members, error)) return false;
    entry->id = string_set_count(set) - 1;
    set->bytes += value->length + 1;
  }
  value->id = entry->id;
  if (!raw) return true;
  if (raw != value) address = enter(set, text, raw, error);
  if (address == 0) return false;
  atomic_store_explicit(&entry_at(set, address)->meaning, value->id, memory_order_relaxed);
  return true;
}

bool string_set_add(StringSet *set, const char *text, size_t length, uint32_t *id, GError **error) {
  if (length > INT32_MAX) return fail_full(error);
  set->padded.size = 0;
  if (!buffer_reserve(&set->padded, length + TEXT_PADDING)) return fail_memory(error);
  buffer_append(&set->padded, text, length);
  StringKey key = {.length = (uint32_t)length,
                   .hash = hash_padded(&set->seed, set->padded.data, length)};
  if (!string_set_learn(set, set->padded.data, &key, NULL, error)) return false;
  *id = key.id;
  return true;
}

/* ---- As a lexicon ---- */

bool check_lexicon_size(const CwbcContext *context, const char *name, uint64_t size,
                        GError **error) {
  return size <= context->limits.lexicon_bytes ||
         fail(error, CWBC_ERROR_LIMIT,
              "%s: its distinct values take more than %" G_GUINT64_FORMAT
              " bytes, which is all that CWB's format can hold\nLeave the attribute out, or "
              "divide the corpus with 'cwbc build --split-at TOKENS'.",
              name, context->limits.lexicon_bytes);
}

void owned_lexicon_clear(OwnedLexicon *owned) {
  array_free(owned->strings);
  array_free(owned->offsets);
  *owned = (OwnedLexicon){0};
}

bool string_set_export(const StringSet *set, OwnedLexicon *owned, GError **error) {
  const uint32_t count = string_set_count(set);
  owned->offsets = array_new(count, sizeof(uint32_t), error);
  owned->strings = array_new(set->bytes + TEXT_PADDING, 1, error);
  if (!owned->offsets || !owned->strings) return false;
  size_t size = 0;
  for (uint32_t id = 0; id < count; id++) {
    size_t length = 0;
    const char *string = string_set_string(set, id, &length);
    store_be32(&owned->offsets[id], (uint32_t)size);
    memcpy(owned->strings + size, string, length);
    size += length + 1;
  }
  owned->lexicon = (Lexicon){owned->strings, size, owned->offsets, count};
  return true;
}
