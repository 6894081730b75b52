/* Lists the protostems of a column or of a word file. */
#include "trie/prefix_index.h"
#include "trie/word_list.h"

enum { NAMED_IN_WARNING = 10 };

typedef struct {
  CwbcContext *context;
  const CwbcProtostemOptions *options;
  WordTransform transform;
  const CwbcColumn *column; /* if the words are its types, in its order */
  WordList word_list;
  PrefixIndexSetup stored; /* for the column's prefix index */
  Converter output;        /* that of the corpus, even if the words have been converted */
  Buffer stems;            /* of Stem, in order */
  TextWriter writer;
  Buffer readable;
} StemListing;

static void listing_clear(StemListing *listing) {
  word_list_clear(&listing->word_list);
  buffer_clear(&listing->stems);
  text_writer_clear(&listing->writer);
  buffer_clear(&listing->readable);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StemListing, listing_clear)

static bool read_words(StemListing *listing, const CwbcCorpus *corpus, GError **error) {
  const CwbcProtostemOptions *options = listing->options;
  const Charset *charset = corpus ? corpus_charset(corpus) : charset_named("utf8");
  converter_init(&listing->output, charset, UNASSIGNED_AS_PRIVATE_USE);
  if (!corpus) {
    return word_list_from_file(&listing->word_list, listing->context, options->words, LIST_OF_WORDS,
                               listing->transform, error);
  }
  const CwbcColumn *column =
      cwbc_corpus_column(corpus, options->column ? options->column : "word", error);
  if (!column) return false;
  if (!options->lower && !options->prefixing && !options->json_folder) {
    listing->column = column;
    listing->stored = prefix_index_setup(listing->context, corpus_entry(corpus));
    return word_list_from_column(&listing->word_list, column, charset, error);
  }
  g_auto(WordList) types = {0};
  return word_list_from_column(&types, column, charset, error) &&
         word_list_transform(&listing->word_list, listing->context, &types, listing->transform,
                             error);
}

static void add_stem(StemListing *listing, Stem stem) {
  if (stem.range.last - stem.range.first + 1 < listing->options->min_words) return;
  BUFFER_PUSH(&listing->stems, stem);
}

/* Returns false for records that do not fit the words. */
static bool add_records(StemListing *listing, const void *records, size_t size) {
  const SortedWords *words = &listing->word_list.sorted.words;
  for (size_t i = size / STEM_RECORD; i-- > 0;) {
    const Stem stem = stem_load(records, i);
    if (stem.range.first > stem.range.last || stem.range.last >= words->lexicon.types ||
        stem.length > sorted_word(words, stem.range.first).length) {
      return false;
    }
    add_stem(listing, stem);
  }
  return size % STEM_RECORD == 0;
}

static bool stems_by_rule(StemListing *listing, GError **error) {
  const WordList *word_list = &listing->word_list;
  const size_t length =
      listing->options->min_length ? listing->options->min_length : STEM_CHARACTERS;
  SectionedFile stored = {0};
  if (listing->column && length == STEM_CHARACTERS) {
    if (!prefix_index_open(&listing->stored, listing->column, COMPONENT_STEMS, &stored, error))
      return false;
  }
  if (stored.kind) {
    return add_records(listing, stored.sections[0].data, stored.sections[0].size) ||
           fail_sectioned_file(&stored, "its ranges do not fit the lexicon", error);
  }
  g_auto(Buffer) records = {0};
  return stems_find(listing->context, &word_list->sorted.words, &word_list->converter, length,
                    write_to_buffer, &records, error) &&
         (add_records(listing, records.data, records.size) ||
          fail(error, CWBC_ERROR_DAMAGED,
               "the sorted lexicon is out of order\n'cwbc check' shows what to repair."));
}

static bool stems_from_file(StemListing *listing, GError **error) {
  const WordList *word_list = &listing->word_list;
  const char *path = listing->options->stems;
  g_auto(WordList) given = {0};
  if (!word_list_from_file(&given, listing->context, path, LIST_OF_STEMS, listing->transform,
                           error))
    return false;
  g_auto(Buffer) encoded = {0};
  g_autoptr(GString) named = g_string_new(NULL);
  size_t missing = 0;
  for (size_t rank = 0; rank < given.sorted.words.lexicon.types; rank++) {
    const Word stem = sorted_word(&given.sorted.words, rank);
    encoded.size = 0;
    const bool complete = converter_encode(&word_list->converter, stem, &encoded);
    buffer_append_byte(&encoded, '\0');
    if (!buffer_check(&encoded, error)) return false;
    CwbcRange range;
    if (complete && sorted_words_bisect(&word_list->sorted.words, encoded.data, &range)) {
      add_stem(listing, (Stem){range, (uint32_t)encoded.size - 1});
    } else if (missing++ < NAMED_IN_WARNING) {
      const Word readable = word_list_readable(&given, stem, &listing->readable);
      g_autofree char *shown = excerpt(readable.text, readable.length);
      g_string_append_printf(named, "%s'%s'", missing > 1 ? ", " : "", shown);
    }
  }
  if (missing > NAMED_IN_WARNING) {
    g_string_append_printf(named, " and %zu more", missing - NAMED_IN_WARNING);
  }
  if (missing > 0) {
    context_warn(listing->context, "%s: no word %s with %s", path,
                 given.backwards ? "ends" : "starts", named->str);
  }
  return true;
}

static void print_part(StemListing *listing, Word part) {
  part = word_list_readable(&listing->word_list, part, &listing->readable);
  if (listing->column) {
    put_word(&listing->writer.text, part);
  } else {
    (void)converter_encode(&listing->output, part, &listing->writer.text);
  }
}

/* Blanks separate continuations, and NULL is the empty one, as in Linguistica. A backslash marks a
 * blank, a backslash or a NULL that is part of the word. */
static void print_continuation(StemListing *listing, Word continuation) {
  Buffer *text = &listing->writer.text;
  const size_t start = text->size;
  print_part(listing, continuation);
  if (text->size == start) {
    put_text(&listing->writer.text, "NULL");
    return;
  }
  const Word plain = {text->data + start, text->size - start};
  const bool is_null = word_is(plain, "NULL");
  if (!is_null && !memchr(plain.text, ' ', plain.length) && !memchr(plain.text, '\\', plain.length))
    return;
  g_autofree char *copy = g_strndup(plain.text, plain.length);
  text->size = start;
  for (const char *at = copy; *at; at++) {
    if (*at == ' ' || *at == '\\' || (is_null && at == copy)) buffer_append_byte(text, '\\');
    buffer_append_byte(text, *at);
  }
}

static bool print_row(StemListing *listing, Stem stem, GError **error) {
  const SortedWords *words = &listing->word_list.sorted.words;
  Buffer *out = &listing->writer.text;
  print_part(listing, (Word){sorted_word(words, stem.range.first).text, stem.length});
  put_integer(out, "\t", stem.range.first);
  put_integer(out, "\t", stem.range.last);
  put_integer(out, "\t", stem.range.last - stem.range.first + 1);
  put_integer(out, "\t", word_list_frequency(&listing->word_list, stem.range));
  for (size_t rank = stem.range.first; listing->options->suffixes && rank <= stem.range.last;
       rank++) {
    const Word word = sorted_word(words, rank);
    const size_t start = MIN(stem.length, word.length);
    put_text(out, rank == stem.range.first ? "\t" : " ");
    print_continuation(listing, (Word){word.text + start, word.length - start});
    if (!text_writer_flush_if_full(&listing->writer, error)) return false;
  }
  put_text(out, "\n");
  return buffer_check(&listing->readable, error) &&
         text_writer_flush_if_full(&listing->writer, error);
}

bool cwbc_print_protostems(CwbcContext *context, const CwbcCorpus *corpus,
                           const CwbcProtostemOptions *options, CwbcWriteFunc write, void *data,
                           GError **error) {
  if (!corpus == !options->words) {
    return fail(error, CWBC_ERROR_USAGE,
                "the words must come from a corpus or from a file\n"
                "Give one of the two.");
  }
  g_auto(StemListing) listing = {context,
                                 options,
                                 {options->lower, options->prefixing},
                                 .writer = {.write = write, .data = data}};
  if (!read_words(&listing, corpus, error) ||
      !(options->stems ? stems_from_file : stems_by_rule)(&listing, error) ||
      !buffer_check(&listing.stems, error)) {
    return false;
  }
  const Stem *stems = BUFFER_ITEMS(&listing.stems, Stem);
  const size_t count = BUFFER_COUNT(&listing.stems, Stem);
  if (options->json_folder) {
    return qtling_write(context, options->json_folder, &listing.word_list, stems, count, error);
  }
  for (size_t i = 0; i < count; i++) {
    if (!context_continue(context, error) || !print_row(&listing, stems[i], error)) return false;
  }
  return text_writer_flush(&listing.writer, error);
}
