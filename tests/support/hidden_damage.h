/* What a corpus holds, and whether its files could have shown that it once held something else.
 * This uses the readers and the indexer, and nothing of src/verify/. */
#ifndef CWBC_TESTS_HIDDEN_DAMAGE_H
#define CWBC_TESTS_HIDDEN_DAMAGE_H

#include "support/damage.h"

typedef struct {
  char *name;
  bool is_column;
  GString *text;                       /* its tokens, or its regions and values; one a line */
  GString *lexicon, *offsets, *tokens; /* of a column: the three files that an encoder writes */
} AttributeContent;

/* An array of AttributeContent, for a corpus in registry/. The last `appended` tokens are left
 * out. */
GPtrArray *content_read(const char *corpus, uint32_t appended);

/* Why the damaged files of an attribute may pass for other content; from the best reason to none.
 */
typedef enum {
  EXCUSE_NOT_NEEDED,
  EXCUSE_FILES_AGREE,   /* every file is what that content gives */
  EXCUSE_WITNESSES_HIT, /* every file that says otherwise is itself damaged or gone */
  EXCUSE_TIMES,         /* those that say otherwise are older than all the encoder's files */
  EXCUSE_NONE,
} Excuse;

/* For a corpus without checksums, whose `files` led to `content`. */
Excuse find_excuse(const GPtrArray *files, const AttributeContent *content, uint32_t tokens);

#endif
