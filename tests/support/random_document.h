/* Random documents of vertical text, of the kind in which no region spans two of them. */
#ifndef CWBC_TESTS_RANDOM_DOCUMENT_H
#define CWBC_TESTS_RANDOM_DOCUMENT_H

#include <glib.h>

/* Two columns. Each document has its own choice of tags, tag attributes and depth. Its <np> tags
 * balance unless it is `sloppy`; those of <q> may never do. */
void add_random_document(GRand *random, gboolean sloppy, GString *text);

#endif
