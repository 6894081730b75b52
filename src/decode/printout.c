/* Resolves the options of decode to the attributes that are printed, and checks that they fit. */
#include "decode/printout.h"

#include "base/limits.h"
#include "decode/printable_schema.h"

typedef struct {
  Printout *printout;
  CwbcContext *context;
  GHashTable *shown; /* the attributes that have been added */
  GError **error;
} Resolver;

static const char *keep_string(const Resolver *resolver, const char *text) {
  return g_string_chunk_insert(resolver->printout->strings, text);
}

static bool is_new(const Resolver *resolver, const void *attribute, const char *name) {
  if (g_hash_table_add(resolver->shown, (void *)attribute)) return true;
  context_warn(resolver->context, "'%s' is asked for twice, and is printed once", name);
  return false;
}

static bool add_column(const Resolver *resolver, const char *name) {
  Printout *printout = resolver->printout;
  const ShownColumn shown = {name, cwbc_corpus_column(printout->corpus, name, resolver->error)};
  if (!shown.column || !cwbc_column_ids(shown.column, 0, 0, NULL, resolver->error)) return false;
  if (!is_new(resolver, shown.column, name)) return true;
  const uint32_t tokens = cwbc_column_tokens(shown.column);
  if (printout->columns->len > 0 && tokens != printout->tokens) {
    return fail(resolver->error, CWBC_ERROR_DAMAGED,
                "%s: '%s' has %u tokens, but '%s' has %u\nEncode both from the same text, or "
                "decode them one at a time.",
                corpus_entry(printout->corpus)->path, name, tokens, SHOWN_COLUMN(printout, 0)->name,
                printout->tokens);
  }
  printout->tokens = tokens;
  g_array_append_val(printout->columns, shown);
  return true;
}

static bool add_value(const Resolver *resolver, GArray *values, const char *name, const char *key) {
  const ShownValue shown = {
      keep_string(resolver, name), keep_string(resolver, key),
      cwbc_corpus_structure(resolver->printout->corpus, name, resolver->error)};
  if (!shown.structure || !structure_require_values(shown.structure, resolver->error)) return false;
  g_array_append_val(values, shown);
  return true;
}

static bool add_tag_attributes(const Resolver *resolver, const Element *element, uint32_t level,
                               RangeList *list) {
  GArray *attributes = resolver->printout->tag_attributes;
  const uint32_t regions = cwbc_structure_regions(list->structure);
  list->first_attribute = attributes->len;
  /* The tag attributes of a -V element are in the text of its tags already. */
  for (guint i = 0; i < element->attributes->len && !element->has_values; i++) {
    const TagAttribute *attribute = element->attributes->pdata[i];
    g_autofree char *name = stored_structure_name(element, attribute, level);
    if (!add_value(resolver, attributes, name, attribute->name)) return false;
    const uint32_t found =
        cwbc_structure_regions(SHOWN_VALUE(attributes, attributes->len - 1)->structure);
    if (found != regions) {
      return fail(resolver->error, CWBC_ERROR_USAGE,
                  "'%s' has %u regions and '%s' has %u, so they do not make one tag\nPrint each "
                  "with a -S of its own.",
                  list->name, regions, name, found);
    }
  }
  list->end_attribute = attributes->len;
  return true;
}

/* Takes over `element`, whose tags are printed with the name `tag`. */
static bool add_element(const Resolver *resolver, Element *element, const char *tag) {
  Printout *printout = resolver->printout;
  g_ptr_array_add(printout->elements, element);
  for (uint32_t level = 0; level <= element->depth; level++) {
    g_autofree char *name = stored_structure_name(element, NULL, level);
    RangeList list = {.kind = RANGE_REGION,
                      .name = keep_string(resolver, name),
                      .tag = keep_string(resolver, tag),
                      .element = level == 0 ? element : NULL,
                      .structure = cwbc_corpus_structure(printout->corpus, name, resolver->error),
                      .columns_before = printout->columns->len};
    if (!list.structure) return false;
    if (!is_new(resolver, list.structure, name)) continue;
    if (!add_tag_attributes(resolver, element, level, &list)) return false;
    const bool has_values = cwbc_structure_has_values(list.structure);
    list.has_tag_text = has_values && list.first_attribute == list.end_attribute;
    if (has_values && !list.has_tag_text) {
      context_warn(resolver->context, "the tag attributes of '%s' take the place of its values",
                   name);
    }
    g_array_append_val(printout->range_lists, list);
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
static bool add_structure(const Resolver *resolver, const char *declaration) {
  const size_t length = strcspn(declaration, "=+");
  g_autofree char *tag = declaration[length] == '=' ? g_strndup(declaration, length) : NULL;
  Element *element = length > 0 ? parse_element(declaration + (tag ? length + 1 : 0)) : NULL;
  if (element) return add_element(resolver, element, tag ? tag : element->tag.name);
  g_autofree char *shown = excerpt(declaration, strlen(declaration));
  return fail(resolver->error, CWBC_ERROR_USAGE,
              "-S %s: not a valid declaration\nWrite [element=]name[:depth][+attribute]..., with a "
              "depth of at most %d and each attribute once.",
              shown, LIMIT_DEPTH);
}

static bool add_alignment(const Resolver *resolver, const char *name) {
  Printout *printout = resolver->printout;
  const RangeList list = {
      .kind = RANGE_BEAD,
      .name = name,
      .tag = name,
      .alignment = cwbc_corpus_alignment(printout->corpus, name, resolver->error),
      .columns_before = printout->columns->len};
  if (!list.alignment) return false;
  if (is_new(resolver, list.alignment, name)) g_array_append_val(printout->range_lists, list);
  return true;
}

static bool add_blank_lines(const Resolver *resolver, const char *name) {
  const RangeList list = {
      .kind = RANGE_BEFORE_BLANK_LINE,
      .name = name,
      .structure = cwbc_corpus_structure(resolver->printout->corpus, name, resolver->error)};
  if (list.structure) g_array_append_val(resolver->printout->range_lists, list);
  return list.structure != NULL;
}

static bool add_printable_elements(const Resolver *resolver) {
  const GPtrArray *elements = resolver->printout->printable->elements;
  for (guint i = 0; i < elements->len; i++) {
    const Element *element = elements->pdata[i];
    if (!add_element(resolver, element_copy(element), element->tag.name)) return false;
  }
  return true;
}

/* -ALL. A round trip groups the structures into elements; the other forms print each by itself. */
static bool add_all(const Resolver *resolver) {
  const bool round_trip = resolver->printout->options.form == CWBC_FORM_ROUND_TRIP;
  CwbcAttributeKind kind;
  const char *name;
  for (size_t i = 0; (name = cwbc_corpus_attribute(resolver->printout->corpus, i, &kind)); i++) {
    if (kind == CWBC_COLUMN && !add_column(resolver, name)) return false;
    if (kind == CWBC_STRUCTURE && structure_lacks_files(resolver->printout->corpus, name)) {
      context_warn(resolver->context, "'%s' is left out: it is declared, but has no files", name);
    } else if (kind == CWBC_STRUCTURE && !round_trip) {
      if (!add_element(resolver, element_new(name, NULL), name)) return false;
    }
    if (kind == CWBC_ALIGNMENT && round_trip) {
      context_warn(resolver->context,
                   "vertical text cannot hold the alignment '%s'\nSave it with cwb-align-decode.",
                   name);
    }
  }
  return !round_trip || add_printable_elements(resolver);
}

static bool add_shown(const Resolver *resolver, const CwbcShow *show) {
  Printout *printout = resolver->printout;
  switch (show->kind) {
    case CWBC_SHOW_COLUMN:
      return add_column(resolver, show->name);
    case CWBC_SHOW_STRUCTURE:
      return add_structure(resolver, show->name);
    case CWBC_SHOW_VALUE:
      return add_value(resolver, printout->match_values, show->name, show->name);
    case CWBC_SHOW_ALIGNMENT:
      return add_alignment(resolver, show->name);
    case CWBC_SHOW_ALL:
      return add_all(resolver);
    case CWBC_SHOW_CONTEXT:
      printout->context = cwbc_corpus_structure(printout->corpus, show->name, resolver->error);
      return printout->context != NULL;
    case CWBC_SHOW_BLANK_LINE:
      return add_blank_lines(resolver, show->name);
  }
  return fail(resolver->error, CWBC_ERROR_USAGE, "%d is no CwbcShowKind", (int)show->kind);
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

static bool choose_attributes(const Resolver *resolver) {
  Printout *printout = resolver->printout;
  const CwbcDecodeOptions *options = &printout->options;
  const bool round_trip = options->form == CWBC_FORM_ROUND_TRIP;
  if (round_trip && !suits_round_trip(options)) {
    return fail(resolver->error, CWBC_ERROR_USAGE,
                "--round-trip prints only what can be encoded again\nLeave out -n, -b, -V and -A, "
                "and select ranges with -s and -e, or with -Sf or -Sp.");
  }
  if (round_trip) {
    printout->printable = printable_schema(resolver->context, printout->corpus, resolver->error);
    if (!printout->printable) return false;
  }
  for (size_t i = 0; i < options->shown_count; i++) {
    if (!add_shown(resolver, &options->shown[i])) return false;
  }
  if (round_trip && printout->columns->len + printout->range_lists->len == 0 && !add_all(resolver))
    return false;
  return printout->columns->len > 0 ||
         fail(resolver->error, CWBC_ERROR_USAGE,
              "there is no positional attribute to print\nName one after the corpus, as in "
              "'-P word', or ask for all attributes with -ALL.");
}

/* As in CWB, a -s or -e outside the corpus is ignored. */
static bool choose_extent(const Resolver *resolver) {
  Printout *printout = resolver->printout;
  if (printout->tokens == 0) return true;
  printout->extent = (CwbcRange){0, printout->tokens - 1};
  if (printout->options.ranges) return true;
  if (printout->options.first < printout->tokens) {
    printout->extent.first = printout->options.first;
  } else {
    context_warn(resolver->context, "-s %u is ignored: the corpus has only %u tokens",
                 printout->options.first, printout->tokens);
  }
  if (printout->options.end > 0)
    printout->extent.last = MIN(printout->options.end, printout->tokens) - 1;
  return printout->extent.first <= printout->extent.last ||
         fail(resolver->error, CWBC_ERROR_USAGE,
              "there are no positions from %u to %u\nLet -e be no less than -s.",
              printout->extent.first, printout->extent.last);
}

static void choose_escapes(Printout *printout) {
  const CwbcForm form = printout->options.form;
  if (form == CWBC_FORM_ROUND_TRIP) {
    printout->field_escape = ESCAPE_FIELD;
    printout->attribute_escape = ESCAPE_TAG_ATTRIBUTE;
    printout->text_escape = ESCAPE_TAG_TEXT;
    return;
  }
  if (form == CWBC_FORM_LISP) printout->field_escape = ESCAPE_LISP;
  if (form == CWBC_FORM_XML || printout->options.entities) printout->field_escape = ESCAPE_XML;
  printout->attribute_escape = printout->field_escape;
  printout->text_escape = form == CWBC_FORM_XML ? ESCAPE_XML : ESCAPE_NOTHING;
}

Printout *printout_new(CwbcContext *context, const CwbcCorpus *corpus,
                       const CwbcDecodeOptions *options, GError **error) {
  if ((unsigned)options->form > CWBC_FORM_ROUND_TRIP) {
    error_set(error, CWBC_ERROR_USAGE, "%d is no CwbcForm", (int)options->form);
    return NULL;
  }
  g_autoptr(Printout) printout = g_new(Printout, 1);
  *printout = (Printout){.corpus = corpus,
                         .options = *options,
                         .charset = corpus_charset(corpus),
                         .columns = g_array_new(FALSE, FALSE, sizeof(ShownColumn)),
                         .range_lists = g_array_new(FALSE, FALSE, sizeof(RangeList)),
                         .tag_attributes = g_array_new(FALSE, FALSE, sizeof(ShownValue)),
                         .match_values = g_array_new(FALSE, FALSE, sizeof(ShownValue)),
                         .elements = g_ptr_array_new_with_free_func((GDestroyNotify)element_free),
                         .strings = g_string_chunk_new(LIMIT_NAME)};
  if (!options->name) printout->options.name = corpus_entry(corpus)->id;
  if (!options->ranges) printout->options.subcorpus = false;
  choose_escapes(printout);
  g_autoptr(GHashTable) shown = g_hash_table_new(NULL, NULL);
  const Resolver resolver = {printout, context, shown, error};
  return choose_attributes(&resolver) && choose_extent(&resolver) ? g_steal_pointer(&printout)
                                                                  : NULL;
}

void printout_free(Printout *printout) {
  if (!printout) return;
  g_array_unref(printout->columns);
  g_array_unref(printout->range_lists);
  g_array_unref(printout->tag_attributes);
  g_array_unref(printout->match_values);
  schema_free(printout->printable);
  g_ptr_array_unref(printout->elements);
  g_string_chunk_free(printout->strings);
  g_free(printout);
}
