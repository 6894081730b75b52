#include "input/tag_table.h"

#include "format/registry.h"

/* Never changed once a slot points to it. */
typedef struct SchemaName {
  uint32_t owner, number;
  size_t length;
  char text[]; /* padded */
} SchemaName;

Schema *schema_new(void) {
  Schema *schema = g_new0(Schema, 1);
  schema->sentence = schema->paragraph = schema->document = CWBC_NONE;
  schema->seed = hash_seed_new();
  return schema;
}

void schema_free(Schema *schema) {
  if (!schema) return;
  for (size_t i = 0; i < schema->structure_count; i++) {
    g_free(schema->structures[i].tag);
    g_free(schema->structures[i].name);
  }
  for (size_t i = 0; i < schema->attribute_count; i++) {
    g_free(schema->attributes[i].key);
    g_free(schema->attributes[i].name);
  }
  for (size_t i = 0; i < SCHEMA_SLOTS; i++) {
    g_free(atomic_load_explicit(&schema->slots[i], memory_order_relaxed));
  }
  g_free(schema);
}

static size_t home_of(const Schema *schema, uint32_t owner, const char *text, size_t length) {
  /* An odd multiple of the owner spreads the attribute "id" of many structures. */
  return (hash_padded(&schema->seed, text, length) + owner * 7919U) % SCHEMA_SLOTS;
}

uint32_t schema_find(const Schema *schema, uint32_t owner, const char *name, size_t length) {
  for (size_t at = home_of(schema, owner, name, length);; at = (at + 1) % SCHEMA_SLOTS) {
    const SchemaName *known = atomic_load_explicit(&schema->slots[at], memory_order_acquire);
    if (!known) return CWBC_NONE;
    if (known->owner == owner && known->length == length &&
        padded_equal(known->text, name, length)) {
      return known->number;
    }
  }
}

static SchemaName *name_new(uint32_t owner, const char *text, size_t length, uint32_t number) {
  SchemaName *name = g_malloc0(sizeof *name + length + TEXT_PADDING);
  *name = (SchemaName){owner, number, length};
  memcpy(name->text, text, length);
  return name;
}

uint32_t schema_find_string(const Schema *schema, uint32_t owner, const char *name) {
  g_autofree SchemaName *padded = name_new(owner, name, strlen(name), 0);
  return schema_find(schema, owner, padded->text, padded->length);
}

static void publish(Schema *schema, uint32_t owner, const char *text, size_t length,
                    uint32_t number) {
  SchemaName *name = name_new(owner, text, length, number);
  size_t at = home_of(schema, owner, name->text, length);
  while (atomic_load_explicit(&schema->slots[at], memory_order_relaxed)) {
    at = (at + 1) % SCHEMA_SLOTS;
  }
  atomic_store_explicit(&schema->slots[at], name, memory_order_release);
}

uint32_t schema_add_structure(Schema *schema, const char *tag, size_t length, bool has_tags) {
  if (schema->structure_count == SCHEMA_ROOM) return CWBC_NONE;
  const uint32_t number = schema->structure_count++;
  Structure *structure = &schema->structures[number];
  structure->tag = g_strndup(tag, length);
  structure->name = g_strndup(tag, length);
  structure->depth = DEPTH_FLAT;
  structure->tag_text = CWBC_NONE;
  if (has_tags) publish(schema, CWBC_NONE, tag, length, number);
  return number;
}

uint32_t schema_add_attribute(Schema *schema, uint32_t structure, const char *key, size_t length) {
  if (schema->attribute_count == SCHEMA_ROOM) return CWBC_NONE;
  const uint32_t number = schema->attribute_count++;
  schema->attributes[number] =
      (TagAttribute){structure, g_strndup(key, length), g_strndup(key, length), false};
  if (key) publish(schema, structure, key, length, number);
  return number;
}

bool schema_ignore(Schema *schema, const char *tag) {
  if (schema->ignored_count == 2 * LIMIT_STRUCTURES) return false;
  schema->ignored_count++;
  publish(schema, CWBC_NONE, tag, strlen(tag), SCHEMA_IGNORED);
  return true;
}

void schema_list(Schema *schema, uint32_t structure) {
  if (atomic_exchange(&schema->structures[structure].listed, true)) return;
  schema->listed[schema->listed_count++] = structure;
}

char *schema_stored_name(const Schema *schema, uint32_t structure, uint32_t attribute,
                         uint32_t level) {
  const bool has_key = attribute != CWBC_NONE && schema->attributes[attribute].key;
  return registry_structure_name(schema->structures[structure].name,
                                 has_key ? schema->attributes[attribute].name : NULL, level);
}
