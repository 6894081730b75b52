/* The lines about a written corpus with which build and merge end. */
#ifndef CWBC_WRITE_SUMMARY_H
#define CWBC_WRITE_SUMMARY_H

#include "format/schema.h"

/* The attributes that could not keep the names that they have in the text. */
void summary_add_renamed(GString *summary, const Schema *schema);
/* The counts of a corpus that has been committed, and where it is. `counted` names the structures
 * that are worth a count. */
void summary_add_corpus(GString *summary, const RegistryEntry *entry, GHashTable *counted,
                        uint32_t tokens);
/* A command that opens it in CQP. */
void summary_add_query(GString *summary, const RegistryEntry *entry);

#endif
