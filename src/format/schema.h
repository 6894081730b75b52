/* What a corpus has: its columns, and its elements with their levels and tag attributes.
 *
 * CWB's files know only single structures. The element that is declared as "-S np:1+head" is stored
 * as four of them:
 *
 *                  level 0    level 1 (an <np> within an <np>)
 *     the element  np         np1
 *     its head="…" np_head    np_head1
 *
 * Every command that needs to know which structures belong together asks a Schema. */
#ifndef CWBC_FORMAT_SCHEMA_H
#define CWBC_FORMAT_SCHEMA_H

#include "format/registry.h"

/* What columns, elements and tag attributes have in common. */
typedef struct {
  char *name; /* in the corpus; for a tag attribute, what follows the element's name and "_" */
  /* As the text spells it, in UTF-8: "Title" or "标题". NULL if that is not on record. */
  char *source_name;
  bool holds_sets;  /* its values are feature sets */
  bool added_later; /* it did not come from the corpus's text, but from cwb-s-encode or the like */
  bool guessed;     /* from names and content, because nothing is on record */
  bool name_is_provisional; /* see schema_names.h */
} SchemaItem;

typedef SchemaItem Column;
typedef SchemaItem TagAttribute;

typedef struct {
  SchemaItem tag;      /* first, so that a list of elements is also a list of items */
  uint32_t depth;      /* the number of levels below the outermost */
  bool flat;           /* declared without a depth: each start tag ends the open region */
  bool has_values;     /* -V: its own regions hold the text of their start tags */
  bool by_empty_lines; /* -L */
  GPtrArray *attributes;
} Element;

typedef struct {
  char *charset;         /* as the registry spells it */
  bool entities_decoded; /* it is on record that "&amp;" in a token was stored as "&" */
  GPtrArray *columns;
  GPtrArray *elements;
} Schema;

Schema *schema_new(const char *charset);
Schema *schema_copy(const Schema *schema);
void schema_free(Schema *schema);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Schema, schema_free)

/* An empty list of columns or of tag attributes, which owns them. */
GPtrArray *schema_items_new(void);
/* Adds a column or a tag attribute to its list. Either name may be NULL. */
SchemaItem *schema_item_add(GPtrArray *items, const char *name, const char *source_name);
SchemaItem *schema_item_add_copy(GPtrArray *items, const SchemaItem *item);
/* The column, element or tag attribute with this name in the corpus, or NULL. */
void *schema_item_find(const GPtrArray *items, const char *name);

/* An element of depth 0, without values or attributes. Either name may be NULL. */
Element *element_new(const char *name, const char *source_name);
Element *element_copy(const Element *element);
void element_free(Element *element);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Element, element_free)

/* ---- Declarations, as cwb-encode takes them. Parsing checks syntax, not names. ---- */

/* Adds the column that "name" or "name/" declares. */
Column *column_parse(GPtrArray *columns, const char *declaration);
/* Reads name[/][:depth][+attribute[/]]..., the argument of -S, -V, -L or -0. */
CHECKED Element *element_parse(CwbcDeclaration kind, const char *declaration, GError **error);
/* Reads what element_declaration() writes. NULL for any other text. */
Element *element_parse_declared(const char *flag_and_argument);

/* "feats/" */
char *schema_item_argument(const SchemaItem *item);
/* "-S", "-V" or "-L"; "np:1+head"; and the two with a blank between them. */
const char *element_flag(const Element *element);
char *element_argument(const Element *element);
char *element_declaration(const Element *element);

/* Adds the flags that declare the columns and elements to a cwb-encode command. */
void schema_append_flags(const Schema *schema, GString *command);

/* ---- The structures that are stored ---- */

typedef struct {
  char *name;
  const Element *element;
  const TagAttribute *attribute; /* NULL for the element itself */
  const SchemaItem *item;        /* the attribute, or else the element's tag */
  uint32_t level;
  bool has_values;
  char *declaration; /* for the registry's comment above an element's first structure, or NULL */
} StoredStructure;

/* `attribute` may be NULL. */
char *stored_structure_name(const Element *element, const TagAttribute *attribute, uint32_t level);
/* An array of StoredStructure, in the order of the registry. */
GArray *schema_structures(const Schema *schema);
/* Gives an entry that has no attributes yet the schema's columns and structures. */
void schema_fill_entry(const Schema *schema, RegistryEntry *entry);

/* In registry_edit.c: the text of `entry`, whose schema was `before`, with the structures of
 * `after`. All else stays as the entry's owner wrote it. */
CHECKED char *schema_edit_entry(const RegistryEntry *entry, const Schema *before,
                                const Schema *after, GError **error);

#endif
