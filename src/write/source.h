/* A source is whatever can be written as a corpus: a schema, the types and tokens of each column,
 * and the regions of each element. Freshly encoded text is one, and so is a stored corpus. Further
 * sources are made from those:
 *
 *     build     text                                  -> writer
 *     merge     concat(stored, stored, ...)           -> writer
 *     append    concat(stored, text)                  -> writer
 *     split     select(any of these), for each part   -> writer
 *
 * Making a source copies no tokens and no regions. They are pulled through it when it is written.
 * A source borrows what it is made from. It is written once, and in the order of its positions:
 * encoded text gives up the memory of an attribute when that has been read to its end. */
#ifndef CWBC_WRITE_SOURCE_H
#define CWBC_WRITE_SOURCE_H

#include "corpus/corpus.h"
#include "encode/encoded_text.h"
#include "encode/region_writer.h"
#include "format/schema.h"

/* Successive tokens of a column whose ids refer to one list of types. */
typedef struct {
  const Lexicon *lexicon;   /* the types, if they are stored... */
  const StringSet *strings; /* ...or else if they are in memory */
  uint64_t offset, tokens;  /* the tokens are those that `read` gives from `offset` on */
  /* May be called from several threads at once. */
  bool (*read)(const void *data, uint64_t first, size_t count, uint32_t *ids, GError **error);
  const void *data;
} ColumnSegment;

/* The segment is valid until this returns. */
typedef bool (*SegmentFunc)(void *data, const ColumnSegment *segment, GError **error);

/* Asks for the regions of an element at all its levels. Both pointers are into the source's
 * schema. */
typedef struct {
  const Element *element;
  const TagAttribute *attribute; /* whose values they are to have; NULL for the element's own */
  bool without_values;
  bool flatten; /* put all on level 0, where each region ends the one before */
  Stretch window;
} RegionQuery;

typedef struct Source Source;

/* A window is not empty, and lies within the source. */
typedef struct {
  /* Gives the segments that make up the window, in order. */
  bool (*read_column)(Source *source, const Column *column, Stretch window, SegmentFunc func,
                      void *data, GError **error);
  /* Gives the regions that reach into the window, those of each level in order. What lies outside
   * the window may or may not be left out. Several threads may ask at once. */
  bool (*read_regions)(Source *source, const RegionQuery *query, RegionFunc func, void *data,
                       GError **error);
  /* Hands over a whole column whose types are numbered as a corpus needs them, which spares the
   * renumbering. `tokens` lives as long as the source. NULL for all but encoded text. */
  bool (*take_column)(Source *source, const Column *column, OwnedLexicon *types,
                      TokenStream *tokens, GError **error);
  void (*free)(Source *source);
} SourceMethods;

/* It is the first member of each kind of source. */
struct Source {
  const SourceMethods *methods;
  const Schema *schema;
  const char *label; /* for messages */
  uint64_t tokens;   /* may be more than one corpus can hold */
  size_t spooled;    /* bytes of tokens and tags that it keeps in memory */
};

static inline void source_free(Source *source) {
  if (source) source->methods->free(source);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Source, source_free)

/* The columns of `schema` are those of the text, and its elements the listed tags, in order. */
Source *source_from_text(EncodedText *text, const Schema *schema, const char *label);

/* Verifies the corpus first, by its checksums or else as cwbc check does, and refuses damage. */
CHECKED Source *source_from_corpus(CwbcContext *context, const CwbcCorpus *corpus,
                                   const char *label, GError **error);

/* One input after another, with the attributes that one build over all their texts would have.
 * Attributes are matched by their source names. Refuses inputs that do not fit together. */
CHECKED Source *source_concat(CwbcContext *context, Source *const *inputs, size_t count,
                              GError **error);
/* For a result of source_concat(): these warn if only some inputs have had their entities decoded,
 * and where the regions may differ from those of one build. */
CHECKED bool concat_warn_of_entities(Source *concat, GError **error);
CHECKED bool concat_warn_of_seams(Source *concat, GError **error);

/* The tokens in `stretches`, which ascend, do not overlap, are not empty, and are at least one. A
 * region keeps those of its tokens that are selected, and is dropped if none is. */
Source *source_select(Source *input, const Stretch *stretches, size_t count);

#endif
