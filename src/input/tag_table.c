/* Adds and finds the tags and tag attributes of a text. */
#include "input/tag_table.h"

/* Never changed once a slot points to it. */
typedef struct TagTableName {
  uint32_t owner, number;
  size_t length;
  char text[]; /* padded */
} TagTableName;

TagTable *tag_table_new(void) {
  TagTable *tags = g_new0(TagTable, 1);
  tags->sentence = tags->paragraph = tags->document = CWBC_NONE;
  tags->seed = hash_seed_new();
  return tags;
}

void tag_table_free(TagTable *tags) {
  if (!tags) return;
  for (size_t i = 0; i < tags->structure_count; i++) {
    g_free(tags->structures[i].tag);
  }
  for (size_t i = 0; i < tags->attribute_count; i++) {
    g_free(tags->attributes[i].key);
  }
  for (size_t i = 0; i < TAG_TABLE_SLOTS; i++) {
    g_free(atomic_load_explicit(&tags->slots[i], memory_order_relaxed));
  }
  g_free(tags->declarations);
  g_free(tags);
}

static size_t home_of(const TagTable *tags, uint32_t owner, const char *text, size_t length) {
  /* An odd multiple of the owner spreads the attribute "id" of many structures. */
  return (hash_padded(&tags->seed, text, length) + owner * 7919U) % TAG_TABLE_SLOTS;
}

uint32_t tag_table_find(const TagTable *tags, uint32_t owner, const char *name, size_t length) {
  for (size_t at = home_of(tags, owner, name, length);; at = (at + 1) % TAG_TABLE_SLOTS) {
    const TagTableName *known = atomic_load_explicit(&tags->slots[at], memory_order_acquire);
    if (!known) return CWBC_NONE;
    if (known->owner == owner && known->length == length &&
        padded_equal(known->text, name, length)) {
      return known->number;
    }
  }
}

static TagTableName *name_new(uint32_t owner, const char *text, size_t length, uint32_t number) {
  TagTableName *name = g_malloc0(sizeof *name + length + TEXT_PADDING);
  *name = (TagTableName){owner, number, length};
  memcpy(name->text, text, length);
  return name;
}

uint32_t tag_table_find_string(const TagTable *tags, uint32_t owner, const char *name) {
  g_autofree TagTableName *padded = name_new(owner, name, strlen(name), 0);
  return tag_table_find(tags, owner, padded->text, padded->length);
}

static void publish(TagTable *tags, uint32_t owner, const char *text, size_t length,
                    uint32_t number) {
  TagTableName *name = name_new(owner, text, length, number);
  size_t at = home_of(tags, owner, name->text, length);
  while (atomic_load_explicit(&tags->slots[at], memory_order_relaxed)) {
    at = (at + 1) % TAG_TABLE_SLOTS;
  }
  atomic_store_explicit(&tags->slots[at], name, memory_order_release);
}

uint32_t tag_table_attribute_at(const TagTable *tags, uint32_t owner, uint32_t index) {
  for (uint32_t number = 0; number < tags->attribute_count; number++) {
    const KnownKey *known = &tags->attributes[number];
    if (known->structure == owner && known->key && index-- == 0) return number;
  }
  return CWBC_NONE;
}

uint32_t tag_table_add_structure(TagTable *tags, const char *tag, size_t length, bool has_tags) {
  if (tags->structure_count == TAG_TABLE_ROOM) return CWBC_NONE;
  const uint32_t number = tags->structure_count++;
  KnownTag *structure = &tags->structures[number];
  structure->tag = g_strndup(tag, length);
  structure->depth = DEPTH_FLAT;
  structure->tag_text = CWBC_NONE;
  if (has_tags) publish(tags, CWBC_NONE, tag, length, number);
  return number;
}

uint32_t tag_table_add_attribute(TagTable *tags, uint32_t structure, const char *key,
                                 size_t length) {
  if (tags->attribute_count == TAG_TABLE_ROOM) return CWBC_NONE;
  const uint32_t number = tags->attribute_count++;
  tags->attributes[number] = (KnownKey){structure, g_strndup(key, length), false};
  if (key) publish(tags, structure, key, length, number);
  return number;
}

void tag_table_alias(TagTable *tags, uint32_t owner, const char *name, uint32_t number) {
  publish(tags, owner, name, strlen(name), number);
}

bool tag_table_ignore(TagTable *tags, const char *tag) {
  if (tags->ignored_count == 2 * LIMIT_STRUCTURES) return false;
  tags->ignored_count++;
  publish(tags, CWBC_NONE, tag, strlen(tag), TAG_IGNORED);
  return true;
}

void tag_table_list(TagTable *tags, uint32_t structure) {
  if (atomic_exchange(&tags->structures[structure].listed, true)) return;
  tags->listed[tags->listed_count++] = structure;
}
