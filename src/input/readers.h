/* The table of readers: the formats that build knows, and the one call that opens any of them.
 *
 * To add a format, define its Reader in a file of its own, declare that below, and put it into
 * READERS in readers.c. Code outside this folder never asks which format an input has. It looks at
 * the properties of the InputFormat, its Reader and the input's Dialect. */
#ifndef CWBC_INPUT_READERS_H
#define CWBC_INPUT_READERS_H

#include "input/dialect.h"
#include "input/sample.h"

typedef struct Reader Reader;

/* What is known before an input is looked at. */
typedef struct {
  char separator; /* that the user has given, or 0 */
  CwbcHeader header;
  uint32_t width;           /* the number of fields that is expected, or 0 */
  bool is_first;            /* no earlier input has shown its columns */
  const GPtrArray *columns; /* the Columns that the text is to have, if they are known; or NULL */
} ReaderHints;

typedef enum { NAMED_NOWHERE, NAMED_BY_COMMENT, NAMED_BY_HEADER, NAMED_BY_FORMAT } NameSource;

/* What a reader has found out about one input. */
typedef struct {
  const Reader *reader;
  const char *description; /* for people, as in "CSV with commas" */
  Separation separation;
  bool keeps_entities; /* "&amp;" in a token is not to be decoded */
  uint32_t width;      /* the usual number of fields; 0 if there is no token line */
  GStrv names;         /* of the columns, as the input spells them; or NULL */
  NameSource name_source;
  char *declarations;   /* the comments of decoded_text.h, each with a line end; or NULL */
  size_t skipped_rows;  /* the header, and the title above it */
  uint64_t header_line; /* 0 if there is no header */
  /* Doubts about columns that have no names */
  bool may_have_header;     /* the first row has a usual name, but too little to be a header */
  bool starts_with_numbers; /* the first field is more like a token's number than its word */
} InputFormat;

static inline void input_format_clear(InputFormat *format) {
  g_clear_pointer(&format->names, g_strfreev);
  g_clear_pointer(&format->declarations, g_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(InputFormat, input_format_clear)

/* Recognises the format of an input from its first `size` bytes, which may be the `whole` of it.
 * Sets up the input's dialect, all but its width, and blanks out a header in `head`. If the head
 * has too few token lines to tell, it only sets `wants_more`.
 *
 * Refuses what is not tokenised text, and an input about which a guess would be unsafe. */
CHECKED bool input_open(Input *input, char *head, size_t size, bool whole, ReaderHints hints,
                        InputFormat *format, bool *wants_more, GError **error);

/* The set of Extension that it takes to read an opened input at all. */
unsigned input_extensions(const Input *input);

/* The number of the column that is to be called "word", which CQP needs. Without a better candidate
 * it is the first that does not number the rows. */
size_t name_word_column(char *const *names);

/* A folder of texts often has a README or a table of metadata beside them. So suffixes are ranked,
 * and only the files of the best rank that a folder has are read. */
typedef enum { SUFFIX_OF_CORPUS, SUFFIX_OF_TABLE, SUFFIX_OF_ANY_TEXT, SUFFIX_RANKS } SuffixRank;

/* The suffixes of that rank from all readers. */
GStrv readers_suffixes(SuffixRank rank);

/* ---- The rows of the table ---- */

/* The start of an input, as the readers are shown it. */
typedef struct {
  const char *name;
  const Sample *sample;
  ReaderHints hints;
  bool is_guessed;
  InputFormat guess; /* kept by column_guess() */
} InputHead;

/* For the readers of tables and of vertical text: the likeliest separator, width, header and names.
 * They are worked out once for each head. */
const InputFormat *column_guess(InputHead *head);

struct Reader {
  const char *description; /* unless `open` gives a more exact one */
  const char *suffixes[SUFFIX_RANKS][4];

  /* The readers are asked in the order of the table. The last is not asked: it takes the rest. */
  bool (*recognise)(InputHead *head);
  /* Says how the fields are separated and what they are called, or refuses the input. */
  bool (*open)(InputHead *head, InputFormat *format, GError **error);
  const char *set_columns[4]; /* columns of these names hold feature sets */

  /* These go into the Dialect. */
  bool numbered;
  bool implicit_regions;
  CommentFunc read_comment;
};

extern const Reader DECODED_TEXT_READER, CONLLU_READER, TABLE_READER, VERTICAL_READER;

#endif
