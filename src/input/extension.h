/* The ways in which build reads more than `cwb-encode -xsB` does. Whatever uses one notes it, so
 * that a dry run can say whether its cwb-encode line would give the same corpus. */
#ifndef CWBC_INPUT_EXTENSION_H
#define CWBC_INPUT_EXTENSION_H

/* Bits of a set. */
typedef enum {
  /* Of an input as a whole */
  EXTENSION_TABLE = 1 << 0, /* quotes, or another separator than the tab */
  EXTENSION_HEADER = 1 << 1,
  EXTENSION_FIELD_ORDER = 1 << 2,
  /* Of lines and values */
  EXTENSION_CHARACTER_REFERENCE = 1 << 3, /* &#228; */
  EXTENSION_METADATA = 1 << 4,            /* a "#" comment has given a region or a value */
  EXTENSION_COMMENT = 1 << 5,             /* any XML comment or declaration; it takes -x */
  EXTENSION_LONG_COMMENT = 1 << 6,        /* one of several lines */
  EXTENSION_SEVERAL_TAGS = 1 << 7,        /* in one line */
  EXTENSION_INDENT = 1 << 8,              /* tabs before markup, or alone in a line */
  EXTENSION_XML_NAME = 1 << 9,            /* ":" or "." in the name of a tag or an attribute */
  EXTENSION_BARE_VALUE = 1 << 10,         /* n=1.5, of which CWB takes the 1 */
  EXTENSION_TOKEN_LIKE_COMMENT = 1 << 11, /* <?php */
  EXTENSION_TOKEN_LIKE_TAG = 1 << 12, /* <unk>, a tab and a field; CWB's tag if it is declared */
  EXTENSION_TAG_AMONG_NUMBERED = 1 << 13,
  /* Of sentences that empty lines end */
  EXTENSION_SENTENCE_ENDS_WITH_INPUT = 1 << 14,
  /* Of a file's bytes: another compression, UTF-16, or lines that end in CR */
  EXTENSION_STORAGE = 1 << 15,
} Extension;

#endif
