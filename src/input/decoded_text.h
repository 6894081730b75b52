/* What `cwbc decode --round-trip` prints: vertical text below comments that declare its attributes.
 *
 *     <!-- cwb-encode -x -c utf8 -P feats/ -S doc:0+__ -V ne:0 -->
 *     <!-- #vrt positional-attributes: word feats/ -->
 *     <!-- #cwbc column:word=Token structure:doc___=%E6%A0%87%E9%A2%98 blanks -->
 *
 * The text uses the stored names. The third comment is there only if build must know more than
 * cwb-encode does to give the same corpus; cwbc-decode(1) lists its words. */
#ifndef CWBC_INPUT_DECODED_TEXT_H
#define CWBC_INPUT_DECODED_TEXT_H

#include "input/markup.h"

#define FLAGS_COMMENT "<!-- cwb-encode -x "
#define NOTES_COMMENT "<!-- #cwbc "

/* Each of these is followed by a stored name, "=", and the source name with URI escapes. */
#define NOTE_COLUMN "column:"
#define NOTE_STRUCTURE "structure:"
/* Some values start or end with a blank. */
#define NOTE_BLANKS "blanks"
/* The text has characters beyond ASCII, in an 8-bit charset. The last byte is a no-break space in
 * all of those, so the word is no longer the same once the text has been converted to UTF-8. */
#define NOTE_8_BIT "8-bit\xA0"

/* Whether the line is one of these comments, and says something that the text alone does not
 * show. */
static inline bool is_weighty_declaration(const char *text, const char *end) {
  return starts_with(text, end, NOTES_COMMENT) ||
         (starts_with(text, end, FLAGS_COMMENT) && memmem(text, (size_t)(end - text), " -V ", 4));
}

#endif
