/* How a name in the source becomes a name in the corpus, and how two schemas are matched by them.
 *
 * CQP takes only ASCII letters, digits and "_", so "Title" is stored as "title" and "标题" as "__".
 * Where that makes two names equal, the later one gets a number: "title_2", "___2". A stored name
 * thus depends on what came before it, and only the source name tells two attributes apart. */
#ifndef CWBC_FORMAT_SCHEMA_NAMES_H
#define CWBC_FORMAT_SCHEMA_NAMES_H

#include "format/schema.h"

/* The name that CQP can take for a column that the text calls so. */
char *legal_column_name(const char *source_name);

/* If the item has a source name, these give it the stored name that follows from that. The name is
 * provisional until one of the next two functions has made it distinct. */
void schema_propose_element_name(Element *element);
void schema_propose_attribute_name(TagAttribute *attribute);

void schema_settle_column_names(GPtrArray *columns);
/* For the elements and tag attributes, whose depths must be final. Fails if two of them need a name
 * that neither can give up. */
CHECKED bool schema_settle_names(Schema *schema, GError **error);

/* Whether the item was the second to want its name, and so has "_2" after that. */
bool is_numbered_name(const SchemaItem *item);

/* Fails if there are more structures than the limit, counting levels and tag attributes. */
CHECKED bool schema_check_size(const Schema *schema, GError **error);

/* For each item of `given`, the one of `known` that it continues, or NULL. Items match if their
 * source names are equal; the stored name stands in for one that is not on record. */
GPtrArray *schema_match_tags(const GPtrArray *known, const GPtrArray *given);
/* A column cannot be left out, so here letter case and punctuation may differ too, the columns of
 * words match whatever they are called, and a text may use a column's stored name. */
GPtrArray *schema_match_columns(const GPtrArray *known, const GPtrArray *given);

/* For messages: "word, pos, 读音", with `quote` around each name. */
char *schema_list_names(const GPtrArray *items, const char *quote);

#endif
