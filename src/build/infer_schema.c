#include "build/infer_schema.h"

#include <inttypes.h>

#include "build/naming.h"

enum {
  FIRST_SAMPLE = 1000, /* rows, to find the format */
  LATER_SAMPLE = 30,   /* rows, to confirm it: this is serial, and there may be many small inputs */
  /* Memory for ids and tags. It leaves the indexer its share of the 1 GiB that build promises. */
  SPOOL_BUDGET = 320 << 20,
};

/* ---- Options ---- */

static bool read_separator(const char *text, char *separator, GError **error) {
  static const char *const NAMES[] = {"tab", "\\t", "space", "comma", "semicolon"};
  static const char NAMED[] = "\t\t ,;";
  if (!text) return true;
  for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
    if (g_ascii_strcasecmp(text, NAMES[i]) == 0) *separator = NAMED[i];
  }
  const bool is_sign = g_ascii_ispunct(*text) && *text != '"' && *text != '<' && *text != '>';
  if (strlen(text) == 1 && (is_sign || is_blank(*text))) *separator = *text;
  g_autofree char *shown = excerpt(text, strlen(text));
  return *separator || fail(error, CWBC_ERROR_USAGE,
                            "'%s' is not a separator\nChoose tab, space, comma, semicolon, or one "
                            "punctuation mark.",
                            shown);
}

static bool ignore_tags(Inference *inference, GError **error) {
  const char *list = inference->options->ignore;
  inference->ignored = g_strsplit(list ? list : "", ",", -1);
  for (char **tag = inference->ignored; *tag; tag++) {
    g_strstrip(g_strdelimit(*tag, "<>/", ' '));
    if (tag_table_find_string(inference->tags, CWBC_NONE, *tag) != CWBC_NONE) continue;
    if (!tag_table_ignore(inference->tags, *tag)) {
      return fail(error, CWBC_ERROR_LIMIT, "--ignore names too many tags\nName fewer.");
    }
  }
  return true;
}

/* Empty lines and CoNLL-U's comments leave marks before it is known whether they count. */
static uint32_t keep_ready(TagTable *tags, const char *tag) {
  if (tag_table_find_string(tags, CWBC_NONE, tag) == TAG_IGNORED) return CWBC_NONE;
  return tag_table_add_structure(tags, tag, strlen(tag), true);
}

Inference *inference_new(CwbcContext *context, const GPtrArray *inputs,
                         const CwbcBuildOptions *options, const RegistryEntry *existing,
                         GError **error) {
  g_autoptr(Inference) inference = g_new(Inference, 1);
  *inference = (Inference){.context = context,
                           .options = options,
                           .existing = existing,
                           .files = inputs,
                           .tags = tag_table_new(),
                           .changes = g_string_new(NULL)};
  const Charset *charset =
      charset_find(existing ? g_hash_table_lookup(existing->properties, "charset") : "utf8", error);
  if (!charset || !read_separator(options->separator, &inference->separator, error) ||
      !ignore_tags(inference, error) || !inference_preset_columns(inference, error)) {
    return NULL;
  }
  inference->tags->document = keep_ready(inference->tags, "text");
  inference->tags->paragraph = keep_ready(inference->tags, "p");
  inference->tags->sentence = keep_ready(inference->tags, "s");
  const Dialect dialect = {.charset = charset,
                           .strip_blanks = true,
                           .skip_empty = true,
                           .inferred = true,
                           .separator = '\t'};
  inference->encoded = encoded_text_new(context, inference->tags, inputs, &dialect);
  inference->encoded->will_be_split = options->output.split_at > 0 && !existing;
  return g_steal_pointer(&inference);
}

void inference_free(Inference *inference) {
  if (!inference) return;
  encoded_text_free(inference->encoded);
  tag_table_free(inference->tags);
  g_strfreev(inference->ignored);
  g_strfreev(inference->fields);
  g_strfreev(inference->found);
  format_clear(&inference->format);
  g_string_free(inference->changes, TRUE);
  g_free(inference);
}

/* ---- Each input's head ---- */

/* The parser stops at such a line, and says better than any guess could what is wrong with it. */
static bool has_fatal_line(const Sample *sample, const char *head, size_t size) {
  for (size_t i = 0; i < sample->rows->len; i++) {
    if (sample_row(sample, i)->is_split) return true;
  }
  return size > 0 && memchr(head, '\0', size) != NULL;
}

static void apply_format(Inference *inference, Input *input, const Sample *sample,
                         const Format *format) {
  Dialect *dialect = &input->dialect;
  dialect->separator = format->separation.separator;
  dialect->quoted = format->separation.quoted;
  dialect->conllu = dialect->numbered = format->conllu;
  /* An empty line before the first token means nothing, and keeps the count of lines right. */
  for (size_t i = 0; i < format->skipped_rows; i++) {
    const Row *row = sample_row(sample, i);
    const size_t length = (size_t)(row->end - row->text);
    const bool could_be_token = format->width < 2 || length < 4 || memchr(row->text, '\0', length);
    if (i + 1 == format->skipped_rows && !could_be_token)
      input->header = g_strndup(row->text, length);
    memset(row->text, ' ', length);
  }
  if (inference->first_row.input) return;
  const size_t row = format->skipped_rows;
  inference->first_row = (SourceLine){input, row > 0 ? sample_row(sample, row - 1)->line : 0};
}

static bool inspect(void *data, Input *input, char *head, size_t size, bool whole, bool *wants_more,
                    GError **error) {
  Inference *inference = data;
  const char *foreign = describe_foreign_format(head, size);
  if (foreign) return fail(error, CWBC_ERROR_INPUT, "%s: this is %s", input->name, foreign);
  g_auto(Sample) sample =
      sample_take(head, size, whole, inference->found ? LATER_SAMPLE : FIRST_SAMPLE);
  *wants_more = !whole && sample.rows->len < LATER_SAMPLE && size < LIMIT_LINE;
  if (*wants_more) return true;

  const uint32_t width = inference->fields ? g_strv_length(inference->fields) : 0;
  Hints hints = {inference->separator, inference->options->header, width};
  if (!hints.separator && has_fatal_line(&sample, head, size)) hints.separator = '\t';
  g_auto(Format) format = {0};
  if (!sniff(input->name, &sample, hints, &format, error)) return false;
  /* If no token has come in so much text, it can only be taken to be like what is known. */
  if (format.width == 0 && !whole && !inference->found) format.width = width;
  if (format.width > 0) {
    apply_format(inference, input, &sample, &format);
    if (!inference_accept_columns(inference, input, &format, error)) return false;
  }
  input->dialect.width = inference->found ? g_strv_length(inference->fields) : 0;
  return true;
}

/* ---- After the last ---- */

static void warn_unbalanced(const Inference *inference, const KnownTag *structure,
                            const EncodedTag *balance) {
  const bool has_stray = balance->stray_ends > 0;
  const SourceLine place = has_stray ? balance->first_stray_end : balance->outermost_open;
  const uint64_t count = has_stray ? balance->stray_ends : balance->open;
  g_autofree char *tag = excerpt(structure->tag, strlen(structure->tag));
  context_warn(inference->context,
               "%s:%" PRIu64 ": the tags <%s> do not balance: %s (%" PRIu64
               " in all)\n"
               "So each <%s> is taken to end the one before, and none lies within another. Add the "
               "missing tags, or leave these out with --ignore.",
               place.input->name, place.line, tag,
               has_stray ? "this end tag has no start tag" : "this one is never closed", count,
               tag);
}

static bool settle_depth(const Inference *inference, uint32_t number, GError **error) {
  KnownTag *structure = &inference->tags->structures[number];
  const EncodedTag *balance = &inference->encoded->structures[number];
  const bool by_comments =
      inference->format.conllu && balance->stray_ends == 0 &&
      (number == inference->tags->document || number == inference->tags->paragraph);
  const bool balances = balance->stray_ends == 0 && (balance->open == 0 || by_comments);
  if (!balances) warn_unbalanced(inference, structure, balance);
  if (balances && balance->lone_tags > 0 && balance->deepest > 1) {
    context_warn(inference->context,
                 "some tags <%s> close themselves, so all are flat, and those within another end "
                 "it\nRemove the self-closing ones to keep the levels.",
                 structure->tag);
  }
  if (!balances || balance->lone_tags > 0 || structure->by_empty_lines) return true;
  /* In CoNLL-U a sentence is open without a tag, so an <s> has to end that one. */
  if (inference->format.conllu && number == inference->tags->sentence && balance->deepest > 0) {
    return true;
  }
  if (balance->deepest > LIMIT_DEPTH + 1) {
    const SourceLine place = balance->first_too_deep;
    return fail(error, CWBC_ERROR_LIMIT,
                "%s:%" PRIu64
                ": the depth of <%s> is beyond the limit of %d\nLeave the tag out "
                "with --ignore.",
                place.input->name, place.line, structure->tag, LIMIT_DEPTH);
  }
  structure->depth = (uint32_t)MAX(balance->deepest, 1) - 1;
  return true;
}

static bool has_sentences_by_empty_lines(const RegistryEntry *entry) {
  const RegistryAttribute *s = entry ? registry_entry_attribute(entry, CWBC_STRUCTURE, "s") : NULL;
  return s && s->declaration && g_str_has_prefix(s->declaration, "-L");
}

static void settle_sentences(const Inference *inference) {
  TagTable *tags = inference->tags;
  EncodedText *encoded = inference->encoded;
  if (tags->sentence == CWBC_NONE) return;
  KnownTag *sentence = &tags->structures[tags->sentence];
  if (inference->format.conllu) {
    tag_table_list(tags, tags->sentence);
  } else if (encoded->has_inner_breaks || has_sentences_by_empty_lines(inference->existing)) {
    sentence->by_empty_lines = !sentence->listed;
    tag_table_list(tags, tags->sentence);
  } else {
    memset(encoded->is_plain, 0, encoded->inputs->len * sizeof *encoded->is_plain);
  }
}

static bool settle_structures(const Inference *inference, GError **error) {
  TagTable *tags = inference->tags;
  settle_sentences(inference);
  size_t stored = 0;
  for (size_t i = 0; i < tags->listed_count; i++) {
    if (!settle_depth(inference, tags->listed[i], error)) return false;
    stored += structure_levels(&tags->structures[tags->listed[i]]);
  }
  for (size_t i = 0; i < tags->attribute_count; i++) {
    stored += structure_levels(&tags->structures[tags->attributes[i].structure]);
  }
  if (stored > LIMIT_STRUCTURES) {
    return fail(error, CWBC_ERROR_LIMIT,
                "the tags, their attributes and their levels make %zu structures, but the limit is "
                "%d\nLeave some tags out with --ignore.",
                stored, LIMIT_STRUCTURES);
  }
  name_structures(tags, inference->fields, inference->existing, inference->changes);
  return true;
}

bool inference_run(Inference *inference, Transaction *transaction, GError **error) {
  EncodedText *encoded = inference->encoded;
  const Charset *charset = encoded->tag_rules.charset;
  const char *from = inference->options->encoding;
  const TextStreamOptions options = {.from = from || charset_is_utf8(charset) ? from : "UTF-8",
                                     .to = charset->iconv_name};
  if (transaction)
    encoded->store = spool_store_new(inference->context->kernels, transaction, SPOOL_BUDGET);
  if (inference->existing) inference->scratch_ids = transaction;
  if (!encoded_text_read(encoded, &options, inspect, inference, error)) return false;
  if (encoded->tokens == 0) {
    return fail(error, CWBC_ERROR_INPUT,
                "%s: there are no tokens%s\nThe text is empty, or has only tags and comments. A "
                "corpus needs one token a line.",
                g_array_index(encoded->inputs, Input, 0).name,
                encoded->inputs->len > 1 ? " in this or any other input" : "");
  }
  problems_warn(&encoded->problems, inference->context);
  return settle_structures(inference, error);
}
