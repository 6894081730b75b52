#include "words.h"

#include <glib.h>
#include <math.h>
#include <string.h>

uint64_t mix(uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
  x = (x ^ x >> 27) * 0x94d049bb133111ebU;
  return x ^ x >> 31;
}

static uint64_t draw(Words *words) { return mix(words->state += 0x9e3779b97f4a7c15U); }

unsigned draw_below(Words *words, unsigned bound) { return (unsigned)(draw(words) % bound); }

static double draw_fraction(Words *words) {
  return (double)((draw(words) >> 11) + 1) / 9007199254740993.0;
}

static uint64_t draw_rank(Words *words) {
  if (draw_fraction(words) < 0.86) return (uint64_t)pow(8000.0, draw_fraction(words)) - 1;
  return (uint64_t)fmin(8000.0 * pow(draw_fraction(words), -1.0 / 0.72), 4e12);
}

static char *put_character(char *out, uint64_t code) {
  return out + g_unichar_to_utf8((gunichar)code, out);
}

static char *put_latin(char *out, uint64_t hash) {
  static const char *const ACCENTED[] = {"ä", "ö", "ü", "é", "ß"};
  static const char COMMON[] = "eeeennniiissrrraatttddhhuullcgmobwfkzpv";
  if (hash % 64 == 0) return stpcpy(out, ACCENTED[(hash >> 8) % G_N_ELEMENTS(ACCENTED)]);
  *out = COMMON[(hash >> 8) % (sizeof COMMON - 1)];
  return out + 1;
}

static char *put_cyrillic(char *out, uint64_t hash) {
  return put_character(out, 0x430 + hash % 32);
}

/* From alpha with tonos to omega with tonos. */
static char *put_greek(char *out, uint64_t hash) { return put_character(out, 0x3ac + hash % 35); }

/* Consonants, some with a nukta, a virama or a vowel sign: marks that NFC must look at. */
static char *put_hindi(char *out, uint64_t hash) {
  static const uint16_t SIGNS[] = {0x93c, 0x94d, 0x94d, 0x93e, 0x93f, 0x940, 0x947, 0x902};
  out = put_character(out, 0x915 + hash % 37);
  return (hash >> 8) % 3 ? out : put_character(out, SIGNS[(hash >> 16) % G_N_ELEMENTS(SIGNS)]);
}

/* Consonants, some with a vowel above or below, some with a tone mark. */
static char *put_thai(char *out, uint64_t hash) {
  out = put_character(out, 0xe01 + hash % 46);
  if ((hash >> 8) % 4 == 0) out = put_character(out, 0xe34 + (hash >> 16) % 6);
  return (hash >> 24) % 6 ? out : put_character(out, 0xe48 + (hash >> 32) % 4);
}

Script script_named(const char *name) {
  static const struct {
    const char *name;
    Script script;
  } SCRIPTS[] = {{"latin", put_latin},
                 {"cyrillic", put_cyrillic},
                 {"greek", put_greek},
                 {"hindi", put_hindi},
                 {"thai", put_thai}};
  for (size_t i = 0; i < G_N_ELEMENTS(SCRIPTS); i++) {
    if (strcmp(name, SCRIPTS[i].name) == 0) return SCRIPTS[i].script;
  }
  return NULL;
}

/* Common lemmas are short. */
static void spell_lemma(char *out, Script script, uint64_t lemma) {
  uint64_t hash = mix(lemma + 1);
  uint64_t letters = 5 + hash % 6 + (hash >> 8) % 6;
  if (lemma < 4000) letters = lemma < 60 ? 2 + hash % 2 : 3 + hash % 6;
  for (uint64_t i = 0; i < letters; i++) {
    hash = mix(hash + i);
    out = script(out, hash);
  }
  *out = '\0';
}

/* A lemma has its own tag, and now and then the next one. */
static void draw_tag(Words *words, char *out, uint64_t lemma) {
  const uint64_t kind = mix(lemma) % 64;
  const uint64_t tag = kind * kind / 80 + (draw_below(words, 16) == 0);
  out[0] = (char)('A' + tag % 26);
  out[1] = (char)('N' + tag / 26);
  stpcpy(out + 2, tag % 3 ? "" : "FIN");
}

void draw_word(Words *words, Word *word) {
  const uint64_t rank = word->rank = draw_rank(words);
  const uint64_t lemma = rank < 60 ? rank : rank - rank % 3;
  spell_lemma(word->lemma, words->script, lemma);
  char *out = stpcpy(word->form, word->lemma);
  for (uint64_t i = 0; i < rank - lemma; i++) out = words->script(out, mix(rank % 7 + i + 1));
  *out = '\0';
  draw_tag(words, word->tag, lemma);
}
