#include "decode/plan.h"

#include "base/limits.h"
#include "decode/printable_schema.h"

typedef struct {
  Plan *plan;
  CwbcContext *context;
  GHashTable *shown; /* the attributes that have their place already */
  GError **error;
} Planner;

static const char *keep(const Planner *planner, const char *text) {
  return g_string_chunk_insert(planner->plan->strings, text);
}

static bool is_new(const Planner *planner, const void *attribute, const char *name) {
  if (g_hash_table_add(planner->shown, (void *)attribute)) return true;
  context_warn(planner->context, "'%s' is asked for twice, and is printed once", name);
  return false;
}

static bool add_column(const Planner *planner, const char *name) {
  Plan *plan = planner->plan;
  const ShownColumn shown = {name, cwbc_corpus_column(plan->corpus, name, planner->error)};
  if (!shown.column || !cwbc_column_ids(shown.column, 0, 0, NULL, planner->error)) return false;
  if (!is_new(planner, shown.column, name)) return true;
  const uint32_t tokens = cwbc_column_tokens(shown.column);
  if (plan->columns->len > 0 && tokens != plan->tokens) {
    return fail(planner->error, CWBC_ERROR_DAMAGED,
                "%s: '%s' has %u tokens, but '%s' has %u\nEncode both from the same text, or "
                "decode them one at a time.",
                corpus_entry(plan->corpus)->path, name, tokens, PLAN_COLUMN(plan, 0)->name,
                plan->tokens);
  }
  plan->tokens = tokens;
  g_array_append_val(plan->columns, shown);
  return true;
}

static bool add_value(const Planner *planner, GArray *values, const char *name, const char *key) {
  const ShownValue shown = {keep(planner, name), keep(planner, key),
                            cwbc_corpus_structure(planner->plan->corpus, name, planner->error)};
  if (!shown.structure || !structure_require_values(shown.structure, planner->error)) return false;
  g_array_append_val(values, shown);
  return true;
}

static bool add_tag_attributes(const Planner *planner, const Element *element, uint32_t level,
                               Track *track) {
  GArray *attributes = planner->plan->tag_attributes;
  const uint32_t regions = cwbc_structure_regions(track->structure);
  track->first_attribute = attributes->len;
  /* The tag attributes of a -V element are in the text of its tags already. */
  for (guint i = 0; i < element->attributes->len && !element->has_values; i++) {
    const TagAttribute *attribute = element->attributes->pdata[i];
    g_autofree char *name = stored_structure_name(element, attribute, level);
    if (!add_value(planner, attributes, name, attribute->name)) return false;
    const uint32_t found =
        cwbc_structure_regions(PLAN_VALUE(attributes, attributes->len - 1)->structure);
    if (found != regions) {
      return fail(planner->error, CWBC_ERROR_USAGE,
                  "'%s' has %u regions and '%s' has %u, so they do not make one tag\nPrint each "
                  "with a -S of its own.",
                  track->name, regions, name, found);
    }
  }
  track->end_attribute = attributes->len;
  return true;
}

/* Takes over `element`, whose tags are printed with the name `tag`. */
static bool add_element(const Planner *planner, Element *element, const char *tag) {
  Plan *plan = planner->plan;
  g_ptr_array_add(plan->elements, element);
  for (uint32_t level = 0; level <= element->depth; level++) {
    g_autofree char *name = stored_structure_name(element, NULL, level);
    Track track = {.kind = TRACK_TAGS,
                   .name = keep(planner, name),
                   .element = keep(planner, tag),
                   .declared = level == 0 ? element : NULL,
                   .structure = cwbc_corpus_structure(plan->corpus, name, planner->error),
                   .columns_before = plan->columns->len};
    if (!track.structure) return false;
    if (!is_new(planner, track.structure, name)) continue;
    if (!add_tag_attributes(planner, element, level, &track)) return false;
    const bool has_values = cwbc_structure_has_values(track.structure);
    track.has_text = has_values && track.first_attribute == track.end_attribute;
    if (has_values && !track.has_text) {
      context_warn(planner->context, "the tag attributes of '%s' take the place of its values",
                   name);
    }
    g_array_append_val(plan->tracks, track);
  }
  return true;
}

/* Reads name[:depth][+attribute]..., and skips empty attributes. NULL if the syntax is bad, or if
 * an attribute is repeated or marked as a set. */
static Element *parse_element(const char *declaration) {
  g_autoptr(Element) element = element_parse(CWBC_DECLARE_STRUCTURE, declaration, NULL);
  if (!element || !*element->tag.name) return NULL;
  GPtrArray *attributes = element->attributes;
  for (guint i = attributes->len; i-- > 0;) {
    const TagAttribute *attribute = attributes->pdata[i];
    if (attribute->holds_sets) return NULL;
    if (!*attribute->name) {
      g_ptr_array_remove_index(attributes, i);
    } else if (schema_item_find(attributes, attribute->name) != attribute) {
      return NULL;
    }
  }
  return g_steal_pointer(&element);
}

/* The argument of -S may start with "tag=", which gives the tags another name. */
static bool add_structure(const Planner *planner, const char *declaration) {
  const size_t length = strcspn(declaration, "=+");
  g_autofree char *tag = declaration[length] == '=' ? g_strndup(declaration, length) : NULL;
  Element *element = length > 0 ? parse_element(declaration + (tag ? length + 1 : 0)) : NULL;
  if (element) return add_element(planner, element, tag ? tag : element->tag.name);
  g_autofree char *shown = excerpt(declaration, strlen(declaration));
  return fail(planner->error, CWBC_ERROR_USAGE,
              "-S %s: not a valid declaration\nWrite [element=]name[:depth][+attribute]..., with a "
              "depth of at most %d and each attribute once.",
              shown, LIMIT_DEPTH);
}

static bool add_alignment(const Planner *planner, const char *name) {
  Plan *plan = planner->plan;
  const Track track = {.kind = TRACK_BEADS,
                       .name = name,
                       .element = name,
                       .alignment = cwbc_corpus_alignment(plan->corpus, name, planner->error),
                       .columns_before = plan->columns->len};
  if (!track.alignment) return false;
  if (is_new(planner, track.alignment, name)) g_array_append_val(plan->tracks, track);
  return true;
}

static bool add_blank_lines(const Planner *planner, const char *name) {
  const Track track = {
      .kind = TRACK_BLANK_LINES,
      .name = name,
      .structure = cwbc_corpus_structure(planner->plan->corpus, name, planner->error)};
  if (track.structure) g_array_append_val(planner->plan->tracks, track);
  return track.structure != NULL;
}

static bool add_printable_elements(const Planner *planner) {
  const GPtrArray *elements = planner->plan->printable->elements;
  for (guint i = 0; i < elements->len; i++) {
    const Element *element = elements->pdata[i];
    if (!add_element(planner, element_copy(element), element->tag.name)) return false;
  }
  return true;
}

static bool add_all(const Planner *planner) {
  const bool round_trip = planner->plan->options.form == CWBC_FORM_ROUND_TRIP;
  CwbcAttributeKind kind;
  const char *name;
  for (size_t i = 0; (name = cwbc_corpus_attribute(planner->plan->corpus, i, &kind)); i++) {
    if (kind == CWBC_COLUMN && !add_column(planner, name)) return false;
    if (kind == CWBC_STRUCTURE && structure_lacks_files(planner->plan->corpus, name)) {
      context_warn(planner->context, "'%s' is left out: it is declared, but has no files", name);
    } else if (kind == CWBC_STRUCTURE && !round_trip) {
      if (!add_element(planner, element_new(name, NULL), name)) return false;
    }
    if (kind == CWBC_ALIGNMENT && round_trip) {
      context_warn(planner->context,
                   "vertical text cannot hold the alignment '%s'\nSave it with cwb-align-decode.",
                   name);
    }
  }
  return !round_trip || add_printable_elements(planner);
}

static bool add_shown(const Planner *planner, const CwbcShow *show) {
  Plan *plan = planner->plan;
  switch (show->kind) {
    case CWBC_SHOW_COLUMN:
      return add_column(planner, show->name);
    case CWBC_SHOW_STRUCTURE:
      return add_structure(planner, show->name);
    case CWBC_SHOW_VALUE:
      return add_value(planner, plan->surroundings, show->name, show->name);
    case CWBC_SHOW_ALIGNMENT:
      return add_alignment(planner, show->name);
    case CWBC_SHOW_ALL:
      return add_all(planner);
    case CWBC_SHOW_CONTEXT:
      plan->context = cwbc_corpus_structure(plan->corpus, show->name, planner->error);
      return plan->context != NULL;
    case CWBC_SHOW_BLANK_LINE:
      return add_blank_lines(planner, show->name);
  }
  return fail(planner->error, CWBC_ERROR_USAGE, "%d is no CwbcShowKind", (int)show->kind);
}

static bool suits_round_trip(const CwbcDecodeOptions *options) {
  for (size_t i = 0; i < options->shown_count; i++) {
    const CwbcShowKind kind = options->shown[i].kind;
    const bool chooses_tokens = kind == CWBC_SHOW_CONTEXT && options->ranges;
    if (kind != CWBC_SHOW_COLUMN && kind != CWBC_SHOW_STRUCTURE && kind != CWBC_SHOW_ALL &&
        !chooses_tokens) {
      return false;
    }
  }
  return !options->numbers && (!options->ranges || options->subcorpus);
}

static bool choose_attributes(const Planner *planner) {
  Plan *plan = planner->plan;
  const CwbcDecodeOptions *options = &plan->options;
  const bool round_trip = options->form == CWBC_FORM_ROUND_TRIP;
  if (round_trip && !suits_round_trip(options)) {
    return fail(planner->error, CWBC_ERROR_USAGE,
                "--round-trip prints only what can be encoded again\nLeave out -n, -b, -V and -A, "
                "and select ranges with -s and -e, or with -Sf or -Sp.");
  }
  if (round_trip) {
    plan->printable = printable_schema(planner->context, plan->corpus, planner->error);
    if (!plan->printable) return false;
  }
  for (size_t i = 0; i < options->shown_count; i++) {
    if (!add_shown(planner, &options->shown[i])) return false;
  }
  if (round_trip && plan->columns->len + plan->tracks->len == 0 && !add_all(planner)) return false;
  return plan->columns->len > 0 ||
         fail(planner->error, CWBC_ERROR_USAGE,
              "there is no positional attribute to print\nName one after the corpus, as in "
              "'-P word', or ask for all attributes with -ALL.");
}

/* As in CWB, a bound outside the corpus is no bound. */
static bool choose_extent(const Planner *planner) {
  Plan *plan = planner->plan;
  if (plan->tokens == 0) return true;
  plan->extent = (CwbcRange){0, plan->tokens - 1};
  if (plan->options.ranges) return true;
  if (plan->options.first < plan->tokens) {
    plan->extent.first = plan->options.first;
  } else {
    context_warn(planner->context, "-s %u is ignored: the corpus has only %u tokens",
                 plan->options.first, plan->tokens);
  }
  if (plan->options.end > 0) plan->extent.last = MIN(plan->options.end, plan->tokens) - 1;
  return plan->extent.first <= plan->extent.last ||
         fail(planner->error, CWBC_ERROR_USAGE,
              "there are no positions from %u to %u\nLet -e be no less than -s.",
              plan->extent.first, plan->extent.last);
}

static void choose_escapes(Plan *plan) {
  const CwbcForm form = plan->options.form;
  if (form == CWBC_FORM_ROUND_TRIP) {
    plan->field_escape = ESCAPE_FIELD;
    plan->attribute_escape = ESCAPE_TAG_ATTRIBUTE;
    plan->text_escape = ESCAPE_TAG_TEXT;
    return;
  }
  if (form == CWBC_FORM_LISP) plan->field_escape = ESCAPE_LISP;
  if (form == CWBC_FORM_XML || plan->options.entities) plan->field_escape = ESCAPE_XML;
  plan->attribute_escape = plan->field_escape;
  plan->text_escape = form == CWBC_FORM_XML ? ESCAPE_XML : ESCAPE_NOTHING;
}

Plan *plan_new(CwbcContext *context, const CwbcCorpus *corpus, const CwbcDecodeOptions *options,
               GError **error) {
  if ((unsigned)options->form > CWBC_FORM_ROUND_TRIP) {
    error_set(error, CWBC_ERROR_USAGE, "%d is no CwbcForm", (int)options->form);
    return NULL;
  }
  g_autoptr(Plan) plan = g_new(Plan, 1);
  *plan = (Plan){.corpus = corpus,
                 .options = *options,
                 .charset = corpus_charset(corpus),
                 .columns = g_array_new(FALSE, FALSE, sizeof(ShownColumn)),
                 .tracks = g_array_new(FALSE, FALSE, sizeof(Track)),
                 .tag_attributes = g_array_new(FALSE, FALSE, sizeof(ShownValue)),
                 .surroundings = g_array_new(FALSE, FALSE, sizeof(ShownValue)),
                 .elements = g_ptr_array_new_with_free_func((GDestroyNotify)element_free),
                 .strings = g_string_chunk_new(LIMIT_NAME)};
  if (!options->name) plan->options.name = corpus_entry(corpus)->id;
  if (!options->ranges) plan->options.subcorpus = false;
  choose_escapes(plan);
  g_autoptr(GHashTable) shown = g_hash_table_new(NULL, NULL);
  const Planner planner = {plan, context, shown, error};
  return choose_attributes(&planner) && choose_extent(&planner) ? g_steal_pointer(&plan) : NULL;
}

void plan_free(Plan *plan) {
  if (!plan) return;
  g_array_unref(plan->columns);
  g_array_unref(plan->tracks);
  g_array_unref(plan->tag_attributes);
  g_array_unref(plan->surroundings);
  schema_free(plan->printable);
  g_ptr_array_unref(plan->elements);
  g_string_chunk_free(plan->strings);
  g_free(plan);
}
