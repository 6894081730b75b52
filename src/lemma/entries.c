/* Gathers the entries of a dictionary. An entry keeps its lemma as an edit of the form:
 * "chantaient" and "chanter" give "drop 5 characters, and append er", which all regular verbs
 * share. */
#include "lemma/entries.h"

#include <inttypes.h>

#include "base/text_writer.h"
#include "corpus/corpus.h"
#include "lemma/dictionary.h"
#include "text/charset.h"

const char *field_fault(Word field) {
  if (field.length == 0) return "is empty";
  if (field.length > LIMIT_VALUE) return "is longer than the limit of 4095 bytes";
  if (!g_utf8_validate_len(field.text, field.length, NULL)) return "is not UTF-8";
  for (size_t i = 0; i < field.length; i++) {
    const char byte = field.text[i];
    if (byte == '\t' || byte == '\n' || byte == '\r') return "holds a tab or a line end";
  }
  return NULL;
}

bool entries_add(DictionaryEntries *entries, const Word fields[FIELD_COUNT], GError **error) {
  const Word form = fields[FIELD_FORM], lemma = fields[FIELD_LEMMA];
  size_t kept = 0;
  while (kept < form.length && kept < lemma.length && form.text[kept] == lemma.text[kept]) kept++;
  while (kept < form.length && continues_character(form.text[kept])) kept--;

  Buffer *text = &entries->scratch;
  text->size = 0;
  put_word(text, form);
  put_text(text, "\t");
  put_word(text, fields[FIELD_CATEGORY]);
  put_text(text, "\t");
  put_number(text, (uint64_t)g_utf8_strlen(form.text + kept, (gssize)(form.length - kept)), 0);
  put_text(text, "\t");
  put_word(text, (Word){lemma.text + kept, lemma.length - kept});
  uint32_t id = 0;
  return buffer_check(text, error) &&
         string_set_add(entries->texts, text->data, text->size, &id, error) &&
         check_set_size(entries->texts, error);
}

/* ---- Entries from three columns of a corpus ---- */

enum { CHUNK = 1 << 14, RECENT_BITS = 18 };

/* The ids of a token's form, category and lemma, each plus 1, so that 0 is an empty cache entry. */
typedef struct {
  uint32_t of[FIELD_COUNT];
  bool usable;
} Triple;

typedef struct {
  const CwbcColumn *columns[FIELD_COUNT];
  Converter converter;
  bool lemmas_are_sets;
  Buffer text[FIELD_COUNT];
  uint64_t skipped;
  uint32_t first_skipped;
  uint32_t ids[FIELD_COUNT][CHUNK];
  Triple recent[1 << RECENT_BITS]; /* a cache, so that a repeated triple needs no work on strings */
} CorpusScan;

static bool open_columns(CorpusScan *scan, const CwbcCorpus *corpus, const char *list,
                         GError **error) {
  const RegistryEntry *entry = corpus_entry(corpus);
  const bool universal = !registry_entry_attribute(entry, CWBC_COLUMN, "pos") &&
                         registry_entry_attribute(entry, CWBC_COLUMN, "upos");
  if (!list) list = universal ? "word,upos,lemma" : "word,pos,lemma";
  g_auto(GStrv) names = g_strsplit(list, ",", -1);
  if (g_strv_length(names) != FIELD_COUNT) {
    return fail(error, CWBC_ERROR_USAGE,
                "--columns: a corpus needs three\nName those of the form, the category and the "
                "lemma, as in word,pos,lemma.");
  }
  for (EntryField field = 0; field < FIELD_COUNT; field++) {
    const CwbcColumn *column = cwbc_corpus_column(corpus, g_strstrip(names[field]), error);
    if (!column) return false;
    scan->columns[field] = column;
    if (cwbc_column_tokens(column) != cwbc_column_tokens(scan->columns[0])) {
      return fail(error, CWBC_ERROR_DAMAGED,
                  "%s: the columns %s and %s differ in length\n'cwbc check' shows what to repair.",
                  entry->path, names[0], names[field]);
    }
  }
  converter_init(&scan->converter, corpus_charset(corpus), UNASSIGNED_AS_PRIVATE_USE);
  scan->lemmas_are_sets = lexicon_holds_sets(column_lexicon(scan->columns[FIELD_LEMMA]));
  return true;
}

static bool is_usable(Word field) {
  return !field_fault(field) && !word_is(field, UNDEFINED_VALUE);
}

static bool add_triple(DictionaryEntries *entries, CorpusScan *scan, Triple *triple,
                       GError **error) {
  Word fields[FIELD_COUNT];
  for (EntryField field = 0; field < FIELD_COUNT; field++) {
    const Word type = lexicon_word(column_lexicon(scan->columns[field]), triple->of[field] - 1);
    scan->text[field].size = 0;
    if (!converter_decode(&scan->converter, type, &scan->text[field], error)) return false;
    fields[field] = word_in(&scan->text[field]);
  }
  if (!is_usable(fields[FIELD_FORM]) || field_fault(fields[FIELD_CATEGORY])) return true;
  for (Word rest = fields[FIELD_LEMMA]; rest.length > 0;) {
    fields[FIELD_LEMMA] = word_take(&rest, scan->lemmas_are_sets ? '|' : '\0');
    if (!is_usable(fields[FIELD_LEMMA])) continue;
    triple->usable = true;
    if (!entries_add(entries, fields, error)) return false;
  }
  return true;
}

static bool add_chunk(DictionaryEntries *entries, CorpusScan *scan, uint32_t first, uint32_t count,
                      GError **error) {
  for (EntryField field = 0; field < FIELD_COUNT; field++) {
    const TokenStream tokens = column_token_stream(scan->columns[field]);
    if (!tokens.read(tokens.data, first, count, scan->ids[field], error)) return false;
  }
  for (uint32_t i = 0; i < count; i++) {
    Triple triple = {0};
    uint64_t hash = 0;
    for (EntryField field = 0; field < FIELD_COUNT; field++) {
      triple.of[field] = scan->ids[field][i] + 1;
      hash = (hash + triple.of[field]) * UINT64_C(0x9E3779B97F4A7C15);
    }
    Triple *recent = &scan->recent[hash >> (64 - RECENT_BITS)];
    if (memcmp(recent->of, triple.of, sizeof triple.of) != 0) {
      *recent = triple;
      if (!add_triple(entries, scan, recent, error)) return false;
    }
    if (!recent->usable && scan->skipped++ == 0) scan->first_skipped = first + i;
  }
  return true;
}

bool entries_read_corpus(DictionaryEntries *entries, CwbcContext *context, const CwbcCorpus *corpus,
                         const char *columns, GError **error) {
  auto_array CorpusScan *scan = array_new(1, sizeof *scan, error);
  if (!scan || !open_columns(scan, corpus, columns, error)) return false;
  const uint32_t tokens = cwbc_column_tokens(scan->columns[0]);
  bool sound = true;
  for (uint64_t first = 0; sound && first < tokens; first += CHUNK) {
    const uint32_t count = (uint32_t)MIN(tokens - first, CHUNK);
    sound =
        context_continue(context, error) && add_chunk(entries, scan, (uint32_t)first, count, error);
    context_progress(context, "reading", "tokens", first + count, tokens);
  }
  for (EntryField field = 0; field < FIELD_COUNT; field++) buffer_clear(&scan->text[field]);
  if (sound && scan->skipped > 0) {
    context_warn(context,
                 "tokens without a usable form or lemma are left out: %" PRIu64
                 ", the first at position %" PRIu32,
                 scan->skipped, scan->first_skipped);
  }
  return sound;
}
