/* The structures of a text and their tag attributes, declared or discovered.
 *
 * One thread at a time may add to it while others call tag_table_find() and read what that
 * finds. */
#ifndef CWBC_INPUT_TAG_TABLE_H
#define CWBC_INPUT_TAG_TABLE_H

#include <stdatomic.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/limits.h"

#define DEPTH_FLAT UINT32_MAX
/* What tag_table_find() gives for a tag that is to be passed over. */
#define TAG_IGNORED (CWBC_NONE - 1)

typedef struct {
  char *tag;
  uint32_t depth;      /* levels below the outermost, or DEPTH_FLAT */
  uint32_t tag_text;   /* the attribute that holds the text of its start tags, or CWBC_NONE */
  bool by_empty_lines; /* as with -L */
  bool is_declared;    /* by a flag, or by the comments of decoded text */
  bool has_attributes; /* declared ones */
  atomic_bool listed;  /* it is part of the corpus */
} KnownTag;

typedef struct {
  uint32_t structure;
  char *key; /* NULL for the text of the tag */
  bool feature_set;
} KnownKey;

/* Each array has room for the structures that build keeps ready, beside those that are listed. */
enum { TAG_TABLE_ROOM = LIMIT_STRUCTURES + 8, TAG_TABLE_SLOTS = 8 * LIMIT_STRUCTURES };

typedef struct {
  KnownTag structures[TAG_TABLE_ROOM];
  KnownKey attributes[TAG_TABLE_ROOM];
  uint32_t listed[TAG_TABLE_ROOM]; /* structures in the order of the registry */
  uint32_t structure_count, attribute_count, listed_count, ignored_count;

  /* The structures that empty lines and CoNLL-U's comments mark, or CWBC_NONE. */
  uint32_t sentence, paragraph, document;

  /* In build: the comments with which the first input has declared some of the tags, or NULL. */
  char *declarations;

  HashSeed seed;
  _Atomic(struct TagTableName *) slots[TAG_TABLE_SLOTS];
} TagTable;

TagTable *tag_table_new(void);
void tag_table_free(TagTable *tags);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TagTable, tag_table_free)

/* The number of a tag's structure if `owner` is CWBC_NONE, and otherwise that of an attribute of
 * the structure `owner`. CWBC_NONE if there is none. The name is padded text. */
uint32_t tag_table_find(const TagTable *tags, uint32_t owner, const char *name, size_t length);
/* The same for any string. */
uint32_t tag_table_find_string(const TagTable *tags, uint32_t owner, const char *name);
/* The number of the attribute that comes at `index` among the keys of the structure `owner`, as in
 * the schema. CWBC_NONE if it has fewer. */
uint32_t tag_table_attribute_at(const TagTable *tags, uint32_t owner, uint32_t index);

/* These return the new number, or CWBC_NONE at the limit. A structure starts flat and unlisted.
 * Unless it `has_tags` it cannot be found. `key` may be NULL. */
uint32_t tag_table_add_structure(TagTable *tags, const char *tag, size_t length, bool has_tags);
uint32_t tag_table_add_attribute(TagTable *tags, uint32_t structure, const char *key,
                                 size_t length);
/* Makes a further name find what `number` stands for. `owner` is as for tag_table_find(). */
void tag_table_alias(TagTable *tags, uint32_t owner, const char *name, uint32_t number);
/* Returns false at the limit. */
bool tag_table_ignore(TagTable *tags, const char *tag);
void tag_table_list(TagTable *tags, uint32_t structure);

#endif
