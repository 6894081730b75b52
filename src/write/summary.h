/* The closing lines of what build and merge tell the user. */
#ifndef CWBC_WRITE_SUMMARY_H
#define CWBC_WRITE_SUMMARY_H

#include "format/registry.h"

/* The counts of a corpus that has been committed, and where it is. */
void summary_add_corpus(GString *summary, const RegistryEntry *entry, uint32_t tokens);
/* A command that opens it in CQP. */
void summary_add_query(GString *summary, const RegistryEntry *entry);

#endif
