#include "build/infer_schema.h"

#include <inttypes.h>

#include "build/naming.h"
#include "input/markup.h"

/* Memory for ids and tags. It leaves the indexer its share of the 1 GiB that build promises. */
enum { SPOOL_BUDGET = 320 << 20 };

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

/* Empty lines and comments leave tag events before it is known whether they count. */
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
  g_strfreev(inference->spellings);
  input_format_clear(&inference->format);
  g_string_free(inference->changes, TRUE);
  g_free(inference);
}

/* ---- Each input's head ---- */

static bool inspect(void *data, Input *input, char *head, size_t size, bool whole, bool *wants_more,
                    GError **error) {
  Inference *inference = data;
  const ReaderHints hints = {inference->separator, inference->options->header,
                             inference->fields ? g_strv_length(inference->fields) : 0,
                             !inference->found};
  g_auto(InputFormat) format = {0};
  if (!input_open(input, head, size, whole, hints, &format, wants_more, error) ||
      (format.width > 0 && !inference_accept_columns(inference, input, &format, error))) {
    return false;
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
      inference->format.reader->implicit_regions && balance->stray_ends == 0 &&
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
  /* Where a sentence is open without a tag, an <s> has to end that one. */
  if (inference->format.reader->implicit_regions && number == inference->tags->sentence &&
      balance->deepest > 0) {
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
  if (inference->format.reader->implicit_regions) {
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
