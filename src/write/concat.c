/* Sources in a row, as one source. joint_schema.c has decided which attribute of each input
 * continues which of the whole; this file passes each question on, and shifts the answers. */
#include <string.h>

#include "text/value.h"
#include "write/joint_schema.h"

typedef struct {
  Source source;
  CwbcContext *context;
  JoinedSource *inputs;
  size_t count;
} Concatenation;

/* The part of `window` that lies in the input, in the input's positions; false if none does. */
static bool find_overlap(const JoinedSource *input, Stretch window, Stretch *overlap) {
  const uint64_t first = MAX(window.first, input->start);
  const uint64_t end = MIN(window.end, input->start + input->source->tokens);
  *overlap = (Stretch){first - input->start, end - input->start};
  return first < end;
}

static const void *counterpart(const JoinedSource *input, const void *item) {
  return g_hash_table_lookup(input->counterparts, item);
}

static bool read_column(Source *source, const Column *column, Stretch window, SegmentFunc func,
                        void *data, GError **error) {
  const Concatenation *self = (Concatenation *)source;
  for (const JoinedSource *input = self->inputs; input < self->inputs + self->count; input++) {
    Stretch overlap;
    if (find_overlap(input, window, &overlap) &&
        !input->source->methods->read_column(input->source, counterpart(input, column), overlap,
                                             func, data, error)) {
      return false;
    }
  }
  return true;
}

/* ---- Regions ---- */

/* Passes the regions of one input on. */
typedef struct {
  const JoinedSource *input;
  RegionFunc func;
  void *data;
  uint32_t first_level; /* those above it are left out */
  /* If not NULL: the whole holds feature sets here, but this input's values are not yet sets. */
  const Charset *set_charset;
  Buffer set;
  char *malformed; /* the first value that is no feature set */
} RegionShift;

static bool make_set(RegionShift *shift, Region *region, GError **error) {
  const ValueRules rules = {.charset = shift->set_charset, .feature_set = true};
  const size_t length = strlen(region->value);
  shift->set.size = 0;
  const unsigned faults = value_append(&rules, NULL, region->value, length, &shift->set);
  if (faults && !shift->malformed) shift->malformed = excerpt(region->value, length);
  if (shift->set.size == 0) buffer_append_byte(&shift->set, '|');
  buffer_append_byte(&shift->set, '\0');
  region->value = shift->set.data;
  return buffer_check(&shift->set, error);
}

/* The number of a value means nothing outside its input, so the text takes its place. */
static bool shift_region(void *data, const Region *region, GError **error) {
  RegionShift *shift = data;
  if (region->level < shift->first_level) return true;
  Region shifted = {.first = shift->input->start + region->first,
                    .end = shift->input->start + region->end,
                    .level = region->level,
                    .value = region_value(region)};
  return (!shift->set_charset || make_set(shift, &shifted, error)) &&
         shift->func(shift->data, &shifted, error);
}

/* Reads the input's `element`, with the values of `attribute` or its own, as the answer to
 * `query`. */
static bool pass_on(const RegionQuery *query, const Element *element, const TagAttribute *attribute,
                    bool without_values, RegionShift *shift, GError **error) {
  const SchemaItem *wanted = query->attribute ? query->attribute : &query->element->tag;
  const bool has_sets = !without_values && (attribute ? attribute : &element->tag)->holds_sets;
  Source *input = shift->input->source;
  shift->set_charset = wanted->holds_sets && !has_sets && !query->without_values
                           ? charset_or_latin1(input->schema->charset)
                           : NULL;
  const RegionQuery own = {element, attribute, without_values || query->without_values,
                           query->flatten || has_flat_tags(query->element), query->window};
  return input->methods->read_regions(input, &own, shift_region, shift, error);
}

/* Where empty lines end sentences, a text with neither those nor tags is one sentence. */
static bool is_one_sentence(const Concatenation *self, const JoinedSource *input,
                            const Element *element) {
  for (size_t i = 0; i < self->count && input->source->schema->elements->len == 0; i++) {
    const Element *own = counterpart(&self->inputs[i], element);
    if (own && own->by_empty_lines) return true;
  }
  return false;
}

/* The query is about the joint schema, but its window is the input's. */
static bool read_input(const Concatenation *self, const RegionQuery *query, RegionShift *shift,
                       GError **error) {
  const JoinedSource *input = shift->input;
  const Element *element = counterpart(input, query->element);
  const TagAttribute *attribute = query->attribute ? counterpart(input, query->attribute) : NULL;
  if (element && (attribute || !query->attribute)) {
    return pass_on(query, element, attribute, false, shift, error);
  }
  g_autofree char *name = stored_structure_name(query->element, query->attribute, 0);
  const Element *lone = g_hash_table_lookup(input->demoted, name);
  if (lone) {
    if (!pass_on(query, lone, NULL, false, shift, error)) return false;
    shift->first_level = lone->depth + 1;
  }
  /* An input whose tags lack the attribute has its regions all the same, with empty values. */
  if (element) return pass_on(query, element, NULL, true, shift, error);
  if (lone || !is_one_sentence(self, input, query->element)) return true;
  const bool is_set = query->attribute && query->attribute->holds_sets;
  return shift_region(shift, &(Region){.end = input->source->tokens, .value = is_set ? "|" : ""},
                      error);
}

static bool read_regions(Source *source, const RegionQuery *query, RegionFunc func, void *data,
                         GError **error) {
  const Concatenation *self = (Concatenation *)source;
  bool done = true;
  for (size_t i = 0; done && i < self->count; i++) {
    RegionShift shift = {.input = &self->inputs[i], .func = func, .data = data};
    RegionQuery part = *query;
    if (!find_overlap(shift.input, query->window, &part.window)) continue;
    done = read_input(self, &part, &shift, error);
    if (shift.malformed) {
      g_autofree char *name = stored_structure_name(query->element, query->attribute, 0);
      context_warn(self->context,
                   "%s: '%s' holds feature sets, but '%s' cannot be stored as one and is lost\n"
                   "Write a set with a bar at both ends or at neither, and in under 4096 bytes.",
                   shift.input->source->label, name, shift.malformed);
    }
    g_free(shift.malformed);
    buffer_clear(&shift.set);
  }
  return done;
}

/* ---- What one build would do otherwise ---- */

static void warn_if_flattened(const Concatenation *self, const Element *element) {
  const Source *flat = NULL;
  const Source *nested = NULL;
  for (size_t i = self->count; i-- > 0;) {
    const Element *own = counterpart(&self->inputs[i], element);
    if (own && has_flat_tags(own)) flat = self->inputs[i].source;
    if (own && own->depth > 0) nested = self->inputs[i].source;
  }
  if (!flat || !nested) return;
  context_warn(self->context,
               "<%s> is flat in %s, so its levels in %s become flat too\nOne build does the same, "
               "but would also end a region at an empty element, of which no trace is stored.",
               element->tag.name, flat->label, nested->label);
}

typedef struct {
  uint64_t position;
  bool covered;
} CoverageTest;

static bool test_coverage(void *data, const Region *region, G_GNUC_UNUSED GError **error) {
  CoverageTest *test = data;
  test->covered |= region->first <= test->position && test->position < region->end;
  return true;
}

static bool find_coverage(const JoinedSource *input, const Element *element, CoverageTest *test,
                          GError **error) {
  const RegionQuery query = {.element = counterpart(input, element),
                             .without_values = true,
                             .window = {test->position, test->position + 1}};
  return !query.element || input->source->tokens == 0 ||
         input->source->methods->read_regions(input->source, &query, test_coverage, test, error);
}

/* A flat region that ends with its input may have been open still, as that of a <pb/> always is. */
static bool warn_if_left_open(const Concatenation *self, const Element *element, GError **error) {
  for (const JoinedSource *input = self->inputs; input + 1 < self->inputs + self->count; input++) {
    const Element *own = counterpart(input, element);
    if (!own || !has_flat_tags(own)) continue;
    CoverageTest last = {input->source->tokens - 1, false};
    CoverageTest next = {0, false};
    if (!find_coverage(input, element, &last, error) ||
        !find_coverage(input + 1, element, &next, error)) {
      return false;
    }
    if (!last.covered || next.covered) continue;
    context_warn(self->context,
                 "the last <%s> of %s ends there\nIf it had no end tag, one build would let it run "
                 "on into %s.",
                 element->tag.name, input->source->label, input[1].source->label);
    break;
  }
  return true;
}

typedef struct {
  char *entity;  /* the first type that has one, such as "R&amp;D" */
  bool has_sign; /* some type has "&", "<" or ">" */
} EntitySigns;

static bool find_entity_signs(void *data, const ColumnSegment *segment,
                              G_GNUC_UNUSED GError **error) {
  EntitySigns *signs = data;
  const Lexicon *lexicon = segment->lexicon;
  for (const char *sign = "&<>"; *sign; sign++)
    signs->has_sign |= memchr(lexicon->strings, *sign, lexicon->size) != NULL;
  const char *type = signs->entity ? NULL : find_entity(lexicon->strings, lexicon->size);
  if (!type) return true;
  while (type > lexicon->strings && type[-1]) type--;
  signs->entity = excerpt(type, strlen(type));
  return true;
}

/* Encoded text knows what it has done, so only a stored corpus needs a look at its lexicons. */
static bool examine_entities(Source *input, EntitySigns *signs, GError **error) {
  const GPtrArray *columns = input->schema->columns;
  if (input->schema->entities_decoded || input->methods->take_column || input->tokens == 0)
    return true;
  for (guint i = 0; i < columns->len; i++) {
    if (!input->methods->read_column(input, columns->pdata[i], (Stretch){0, 1}, find_entity_signs,
                                     signs, error))
      return false;
  }
  return true;
}

/* cwb-encode without -x stores "R&amp;D" as it is written; with -x, and in build, it becomes
 * "R&D". */
bool concat_warn_of_entities(Source *concat, GError **error) {
  const Concatenation *self = (Concatenation *)concat;
  const Source *kept = NULL;
  const Source *decoded = NULL;
  g_autofree char *example = NULL;
  for (size_t i = 0; i < self->count && !(kept && decoded); i++) {
    Source *input = self->inputs[i].source;
    EntitySigns signs = {0};
    const bool examined = examine_entities(input, &signs, error);
    g_autofree char *entity = signs.entity;
    if (!examined) return false;
    if (!decoded && !entity && (input->schema->entities_decoded || signs.has_sign)) decoded = input;
    if (!entity || kept) continue;
    kept = input;
    example = g_steal_pointer(&entity);
  }
  if (!kept || !decoded) return true;
  context_warn(self->context,
               "%s has undecoded entities, as in '%s', but those of %s are decoded\nQueries will "
               "need both spellings. To avoid that, encode %s again with -x.",
               kept->label, example, decoded->label, kept->label);
  return true;
}

bool concat_warn_of_seams(Source *concat, GError **error) {
  for (guint i = 0; i < concat->schema->elements->len; i++) {
    const Element *element = concat->schema->elements->pdata[i];
    warn_if_flattened((Concatenation *)concat, element);
    if (!warn_if_left_open((Concatenation *)concat, element, error)) return false;
  }
  return true;
}

/* ---- The source ---- */

static void concatenation_free(Source *source) {
  Concatenation *self = (Concatenation *)source;
  for (size_t i = 0; i < self->count; i++) {
    g_hash_table_unref(self->inputs[i].counterparts);
    g_hash_table_unref(self->inputs[i].demoted);
  }
  schema_free((Schema *)source->schema);
  g_free(self->inputs);
  g_free(self);
}

Source *source_concat(CwbcContext *context, Source *const *inputs, size_t count, GError **error) {
  static const SourceMethods METHODS = {read_column, read_regions, NULL, concatenation_free};
  Concatenation *self = g_new(Concatenation, 1);
  *self = (Concatenation){
      {.methods = &METHODS, .label = count == 1 ? inputs[0]->label : "the merged text"},
      context,
      g_new(JoinedSource, count),
      count};
  g_autoptr(Source) source = &self->source;
  for (size_t i = 0; i < count; i++) {
    self->inputs[i] = (JoinedSource){inputs[i], source->tokens, g_hash_table_new(NULL, NULL),
                                     g_hash_table_new(g_str_hash, g_str_equal)};
    source->tokens += inputs[i]->tokens;
    source->spooled += inputs[i]->spooled;
  }
  source->schema = join_schemas(context, self->inputs, count, error);
  return source->schema ? g_steal_pointer(&source) : NULL;
}
