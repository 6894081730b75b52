/* Encodes build's inputs, and then derives the elements from the tags that were seen. */
#include "build/infer_schema.h"

#include <inttypes.h>

#include "format/schema_names.h"
#include "input/markup.h"
#include "write/renumber.h"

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

Inference *inference_new(CwbcContext *context, const GPtrArray *files,
                         const CwbcBuildOptions *options, const Schema *existing, GError **error) {
  const Charset *charset = charset_find(existing ? existing->charset : "utf8", error);
  if (!charset) return NULL;
  const Dialect dialect = {.charset = charset,
                           .strip_blanks = true,
                           .skip_empty = true,
                           .inferred = true,
                           .separator = '\t'};
  g_autoptr(Inference) inference = g_new(Inference, 1);
  *inference = (Inference){.context = context,
                           .options = options,
                           .existing = existing,
                           .files = files,
                           .tags = tag_table_new(),
                           .schema = schema_new(NULL)};
  inference->encoded = encoded_text_new(context, inference->tags, files, &dialect);
  inference->encoded->will_be_split = options->output.split_at > 0;
  inference->fields = (FieldLayout){
      .encoded = inference->encoded, .schema = inference->schema, .existing = existing};
  if (!read_separator(options->separator, &inference->separator, error) ||
      !ignore_tags(inference, error) ||
      !field_layout_preset(&inference->fields, options->columns, error)) {
    return NULL;
  }
  inference->tags->document = keep_ready(inference->tags, "text");
  inference->tags->paragraph = keep_ready(inference->tags, "p");
  inference->tags->sentence = keep_ready(inference->tags, "s");
  return g_steal_pointer(&inference);
}

void inference_free(Inference *inference) {
  if (!inference) return;
  field_layout_clear(&inference->fields);
  schema_free(inference->schema);
  encoded_text_free(inference->encoded);
  tag_table_free(inference->tags);
  g_strfreev(inference->ignored);
  g_free(inference);
}

/* ---- Each input's head ---- */

/* The 8-bit charset that decoded text declares, unless something else decides the corpus's; or
 * NULL. */
static const Charset *declared_charset(const Inference *inference) {
  const Schema *decoded = inference->fields.decoded.schema;
  if (!decoded || !decoded->charset || inference->existing || inference->options->encoding ||
      inference->files->len > 1)
    return NULL;
  const Charset *charset = charset_named(decoded->charset);
  return charset_is_utf8(charset) ? NULL : charset;
}

/* Nothing has been parsed yet, so the declarations of the first input can still set the rules. */
static bool heed_declarations(Inference *inference, Input *input, const char *comments,
                              GError **error) {
  EncodedText *encoded = inference->encoded;
  DecodedSchema *decoded = &inference->fields.decoded;
  g_autoptr(GError) cause = NULL;
  if (!decoded_schema_read(decoded, comments, &cause)) {
    *decoded = (DecodedSchema){0};
    context_warn(inference->context,
                 "%s:1: the cwb-encode comment is passed over: %.*s\nCorrect it, or remove it.",
                 input->name, (int)strcspn(cause->message, "\n"), cause->message);
    return true;
  }
  inference->tags->declarations = g_strdup(comments);
  if (decoded->keeps_blanks) encoded->tag_rules.trimming = TRIM_NOTHING;
  const Charset *declared = declared_charset(inference);
  if (decoded->is_8_bit && declared) {
    input->dialect.charset = encoded->tag_rules.charset = declared;
    encoded->tag_rules.entities = ENTITIES_NAMED;
  }
  if (decoded->is_8_bit && decoded->schema->charset && charset_is_utf8(input->dialect.charset)) {
    const char *from = charset_named(decoded->schema->charset)->iconv_name;
    return fail(error, CWBC_ERROR_INPUT,
                "%s:1: this text is in %s, and the corpus will be UTF-8\nAdd --from %s. If other "
                "inputs are in UTF-8, convert this one with iconv instead.",
                input->name, decoded->schema->charset, from);
  }
  if (decoded_schema_declare(decoded, inference->tags, encoded->inputs->len > 1, error))
    return true;
  g_prefix_error(error, "%s: ", input->name);
  return false;
}

static bool inspect(void *data, Input *input, char *head, size_t size, bool whole, bool *wants_more,
                    GError **error) {
  Inference *inference = data;
  FieldLayout *fields = &inference->fields;
  const ReaderHints hints = {inference->separator, inference->options->header,
                             fields->columns ? fields->columns->len : 0, !fields->first_input,
                             inference->schema->columns};
  g_auto(InputFormat) format = {0};
  if (!input_open(input, head, size, whole, hints, &format, wants_more, error)) return false;
  if (format.declarations) {
    const bool is_first = input == &g_array_index(inference->encoded->inputs, Input, 0);
    if (is_first && !heed_declarations(inference, input, format.declarations, error)) return false;
    input->dialect.strip_blanks = !fields->decoded.keeps_blanks;
    input->dialect.skip_empty = !fields->decoded.keeps_empty || format.width > 1;
  }
  if (format.width > 0 && !field_layout_accept(fields, input, &format, error)) return false;
  input->dialect.width = fields->first_input && fields->columns ? fields->columns->len : 0;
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
  const uint32_t declared_depth = structure->depth;
  structure->depth = DEPTH_FLAT;
  const bool by_comments =
      inference->fields.format.reader->implicit_regions && balance->stray_ends == 0 &&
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
  if (inference->fields.format.reader->implicit_regions && number == inference->tags->sentence &&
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
  /* Decoded text may declare levels that stay empty, or that tags which balance are flat. */
  const uint32_t depth = (uint32_t)MAX(balance->deepest, 1) - 1;
  const bool is_as_declared =
      structure->is_declared &&
      (depth == 0 || (declared_depth != DEPTH_FLAT && depth < declared_depth));
  structure->depth = is_as_declared ? declared_depth : depth;
  return true;
}

static bool has_sentences_by_empty_lines(const Schema *schema) {
  const Element *sentences = schema ? schema_item_find(schema->elements, "s") : NULL;
  return sentences && sentences->by_empty_lines;
}

static void settle_sentences(const Inference *inference) {
  TagTable *tags = inference->tags;
  EncodedText *encoded = inference->encoded;
  if (tags->sentence == CWBC_NONE) return;
  KnownTag *sentence = &tags->structures[tags->sentence];
  if (inference->fields.format.reader->implicit_regions) {
    tag_table_list(tags, tags->sentence);
  } else if (encoded->has_inner_breaks || has_sentences_by_empty_lines(inference->existing)) {
    sentence->by_empty_lines = !sentence->listed;
    tag_table_list(tags, tags->sentence);
  } else {
    memset(encoded->is_plain, 0, encoded->inputs->len * sizeof *encoded->is_plain);
  }
}

static const Element *declared_element(const Inference *inference, const KnownTag *tag) {
  return tag->is_declared ? schema_item_find(inference->fields.decoded.schema->elements, tag->tag)
                          : NULL;
}

static Element *element_of_tag(const Inference *inference, const KnownTag *tag) {
  const Element *declared = declared_element(inference, tag);
  Element *element = element_new(NULL, NULL);
  element->tag.source_name = source_name_of(inference->encoded, tag->tag);
  element->tag.holds_sets = declared && declared->tag.holds_sets;
  element->has_values = tag->tag_text != CWBC_NONE;
  element->flat = tag->depth == DEPTH_FLAT;
  element->depth = element->flat ? 0 : tag->depth;
  element->by_empty_lines = tag->by_empty_lines;
  schema_propose_element_name(element);
  if (declared) adopt_declared_names(&element->tag, &declared->tag);
  return element;
}

static void add_attribute(const Inference *inference, Element *element, const KnownKey *key) {
  const Element *owner = declared_element(inference, &inference->tags->structures[key->structure]);
  const TagAttribute *declared = owner ? schema_item_find(owner->attributes, key->key) : NULL;
  TagAttribute *attribute = schema_item_add(element->attributes, NULL, NULL);
  attribute->source_name = source_name_of(inference->encoded, key->key);
  attribute->holds_sets = key->feature_set;
  schema_propose_attribute_name(attribute);
  if (declared) adopt_declared_names(attribute, declared);
}

/* Decoded text that is all ASCII has been read as UTF-8, but its corpus may have had another
 * charset. */
static void settle_charset(const Inference *inference) {
  const Charset *declared = declared_charset(inference);
  const Charset *charset = declared && is_ascii_text(inference->encoded)
                               ? declared
                               : inference->encoded->tag_rules.charset;
  inference->schema->charset = g_strdup(charset->name);
}

static bool settle_elements(const Inference *inference, GError **error) {
  const TagTable *tags = inference->tags;
  Schema *schema = inference->schema;
  g_autofree Element **elements = g_new0(Element *, tags->structure_count);
  settle_sentences(inference);
  for (size_t i = 0; i < tags->listed_count; i++) {
    const uint32_t number = tags->listed[i];
    if (!settle_depth(inference, number, error)) return false;
    elements[number] = element_of_tag(inference, &tags->structures[number]);
    g_ptr_array_add(schema->elements, elements[number]);
  }
  for (const KnownKey *key = tags->attributes; key < tags->attributes + tags->attribute_count;
       key++) {
    if (elements[key->structure] && key->key)
      add_attribute(inference, elements[key->structure], key);
  }
  return schema_check_size(schema, error) && schema_settle_names(schema, error);
}

bool inference_run(Inference *inference, Transaction *transaction, GError **error) {
  EncodedText *encoded = inference->encoded;
  const Charset *charset = encoded->tag_rules.charset;
  const char *from = inference->options->encoding;
  const TextStreamOptions options = {.from = from || charset_is_utf8(charset) ? from : "UTF-8",
                                     .to = charset->iconv_name};
  if (transaction)
    encoded->store = spool_store_new(inference->context->kernels, transaction, SPOOL_BUDGET);
  if (!encoded_text_read(encoded, &options, inspect, inference, error)) return false;
  if (encoded->tokens == 0) {
    return fail(error, CWBC_ERROR_INPUT,
                "%s: there are no tokens%s\nThe text is empty, or has only tags and comments. A "
                "corpus needs one token a line.",
                g_array_index(encoded->inputs, Input, 0).name,
                encoded->inputs->len > 1 ? " in this or any other input" : "");
  }
  problems_warn(&encoded->problems, inference->context);
  settle_charset(inference);
  return settle_elements(inference, error);
}
