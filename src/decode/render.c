/* Turns passages into text, with the headers, footers and tags of each form as CWB prints them.
 *
 * A passage is printed in runs: tokens among which no region or bead starts or ends. So the ranges
 * are looked at once for each run, and not for each token. With <text> at 0-5 and <s> at 0-2 and
 * 4-5:
 *
 *     run 0-2   <text> <s>   three tokens   </s>
 *     run 3-3                one token
 *     run 4-5   <s>          two tokens     </s> </text> */
#include "decode/render.h"

enum { HORIZONTAL_NUMBER_WIDTH = 8 };

/* ---- The whole text ---- */

/* The name of the root element, or NULL if the text is no XML document. */
static const char *root_element(const Printout *printout) {
  const CwbcDecodeOptions *options = &printout->options;
  if (options->form != CWBC_FORM_XML && (options->form != CWBC_FORM_COMPACT || !options->entities))
    return NULL;
  if (!options->ranges) return "corpus";
  return options->subcorpus ? "subcorpus" : "matchlist";
}

void print_document_start(TextWriter *writer, const Printout *printout) {
  const char *root = root_element(printout);
  if (!root) return;
  const bool is_ascii_only = strcmp(printout->charset->name, "ascii") == 0;
  text_writer_print(writer, "<?xml version=\"1.0\" encoding=\"%s\" standalone=\"yes\" ?>\n",
                    is_ascii_only ? "ISO-8859-1" : printout->charset->iconv_name);
  text_writer_print(writer, "<%s %s=\"", root, printout->options.ranges ? "corpus" : "name");
  put_escaped(&writer->text, printout->options.name, ESCAPE_XML);
  if (!printout->options.ranges && printout->tokens > 0) {
    put_range(&writer->text, "\" start=\"", printout->extent, "\" end=\"");
  }
  put_text(&writer->text, "\">\n");
}

void print_document_end(TextWriter *writer, const Printout *printout) {
  const char *root = root_element(printout);
  if (root) text_writer_print(writer, "</%s>\n", root);
}

/* ---- A passage ---- */

/* -V: the value of each region in which the match starts. */
static bool put_match_values(Buffer *out, const Printout *printout, uint32_t position,
                             GError **error) {
  static const struct {
    const char *before, *between, *after;
  } STYLES[] = {
      [CWBC_FORM_STANDARD] = {"<", " ", ">\n"},
      [CWBC_FORM_COMPACT] = {"# ", "=", "\n"},
      [CWBC_FORM_HORIZONTAL] = {"<", " ", ">: "},
      [CWBC_FORM_LISP] = {"(VALUE ", " \"", "\")\n"},
      [CWBC_FORM_XML] = {"<element name=\"", "\" value=\"", "\"/>\n"},
  };
  const CwbcForm form = printout->options.form;
  for (guint i = 0; i < printout->match_values->len; i++) {
    const ShownValue *shown = SHOWN_VALUE(printout->match_values, i);
    const uint32_t number = cwbc_structure_at(shown->structure, position);
    if (number == CWBC_NONE) continue;
    const char *value = cwbc_structure_value(shown->structure, number, error);
    if (!value) return false;
    put_text(out, STYLES[form].before);
    put_name(out, printout, shown->key);
    put_text(out, STYLES[form].between);
    put_escaped(out, value, printout->field_escape);
    put_text(out, STYLES[form].after);
  }
  return true;
}

/* A subcorpus is widened to the context too, but prints no line about it. */
static bool shows_context(const Printout *printout) {
  return printout->context && !printout->options.subcorpus;
}

static void put_standard_start(Buffer *out, const Passage *passage) {
  if (passage->has_two_ends) {
    put_range(out, "INTERVAL ", passage->asked, " ");
  } else {
    put_text(out, "TARGET ");
    put_number(out, passage->asked.first, 0);
  }
  put_text(out, "\n");
}

static void put_lisp_start(Buffer *out, const Printout *printout, const Passage *passage) {
  if (shows_context(printout)) {
    put_text(out, "(TARGET ");
    put_number(out, passage->asked.first, 0);
    put_text(out, "\n");
  }
  if (!passage->has_two_ends) return;
  if (shows_context(printout)) {
    put_range(out, "(INTERVAL ", passage->asked, " ");
    put_text(out, ")\n");
  }
  put_range(out, "(CONTEXT ", passage->range, " ");
  put_text(out, ")\n");
}

static void put_xml_match(Buffer *out, const Printout *printout, const Passage *passage) {
  put_text(out, "<match nr=\"");
  put_number(out, passage->number, 0);
  if (printout->options.numbers) put_range(out, "\" start=\"", passage->asked, "\" end=\"");
  put_text(out, "\">\n");
}

static bool put_passage_start(Buffer *out, const Printout *printout, const Passage *passage,
                              GError **error) {
  const CwbcForm form = printout->options.form;
  if (printout_has_matches(printout)) {
    if (form == CWBC_FORM_XML) put_xml_match(out, printout, passage);
    if (!put_match_values(out, printout, passage->asked.first, error)) return false;
  }
  if (form == CWBC_FORM_STANDARD && shows_context(printout)) put_standard_start(out, passage);
  if (form == CWBC_FORM_LISP) put_lisp_start(out, printout, passage);
  if (form == CWBC_FORM_XML && shows_context(printout)) {
    put_range(out, "<context start=\"", passage->range, "\" end=\"");
    put_text(out, "\"/>\n");
  }
  if (form == CWBC_FORM_HORIZONTAL && printout->options.numbers) {
    put_number(out, passage->asked.first, HORIZONTAL_NUMBER_WIDTH);
    put_text(out, ": ");
  }
  return true;
}

static void put_passage_end(Buffer *out, const Printout *printout) {
  const CwbcForm form = printout->options.form;
  if (form == CWBC_FORM_LISP && shows_context(printout)) put_text(out, ")\n");
  if (form == CWBC_FORM_XML && printout_has_matches(printout)) put_text(out, "</match>");
  if (form == CWBC_FORM_HORIZONTAL || printout_has_matches(printout)) put_text(out, "\n");
}

/* ---- The order of tags at one position ---- */

/* Whether `a`, which was declared after `b`, goes outside it. Of two regions, the one that reaches
 * further does. Beads stand outside all regions and do not nest: they start, and also end, in the
 * order declared. A blank line comes last of all. */
static bool is_outside(const RangeCursor *a, const RangeCursor *b, bool is_end) {
  if (a->list->kind != b->list->kind) return a->list->kind > b->list->kind;
  if (a->list->kind != RANGE_REGION) return is_end;
  return a->range.first < b->range.first || a->range.last > b->range.last;
}

/* An insertion sort: the cursors are few and mostly in order, and equal ones keep their order. */
static void sort_from_outside(const RangeCursor **cursors, size_t count, bool is_end) {
  for (size_t i = 1; i < count; i++) {
    const RangeCursor *moving = cursors[i];
    size_t place = i;
    for (; place > 0 && is_outside(moving, cursors[place - 1], is_end); place--) {
      cursors[place] = cursors[place - 1];
    }
    cursors[place] = moving;
  }
}

/* ---- The values in a start tag ---- */

/* The value of the attribute's region with the same number as the tag's. If that region is
 * elsewhere, the value of the one in which the tag stands. */
static const char *attribute_value(const ShownValue *attribute, const RangeCursor *cursor,
                                   GError **error) {
  const uint32_t position = cursor->range.first;
  uint32_t number = cursor->number;
  CwbcRange range;
  if (!cwbc_structure_region(attribute->structure, number, &range, error)) return NULL;
  if (position < range.first || position > range.last) {
    number = cwbc_structure_at(attribute->structure, position);
  }
  if (number != CWBC_NONE) return cwbc_structure_value(attribute->structure, number, error);
  error_set(error, CWBC_ERROR_USAGE,
            "'%s' has no value for the region of '%s' at position %u\nPrint each with a -S of its "
            "own.",
            attribute->name, cursor->list->name, position);
  return NULL;
}

static bool put_attributes(Buffer *out, const Printout *printout, const RangeCursor *cursor,
                           GError **error) {
  const bool is_xml = printout->options.form == CWBC_FORM_XML;
  for (size_t i = cursor->list->first_attribute; i < cursor->list->end_attribute; i++) {
    const ShownValue *attribute = SHOWN_VALUE(printout->tag_attributes, i);
    const char *value = attribute_value(attribute, cursor, error);
    if (!value) return false;
    put_text(out, is_xml ? " <attr name=\"" : " ");
    put_name(out, printout, attribute->key);
    put_text(out, is_xml ? "\">" : "=\"");
    put_escaped(out, value, printout->attribute_escape);
    put_text(out, is_xml ? "</attr>" : "\"");
  }
  return true;
}

static bool put_tag_text(Buffer *out, const Printout *printout, const RangeCursor *cursor,
                         GError **error) {
  const char *text = cwbc_structure_value(cursor->list->structure, cursor->number, error);
  if (!text) return false;
  const bool round_trip = printout->options.form == CWBC_FORM_ROUND_TRIP;
  if (round_trip && *text == '\0') return true;
  put_text(out, printout->options.form == CWBC_FORM_XML ? "\" value=\"" : " ");
  put_escaped(out, text, printout->text_escape);
  /* The encoder drops one slash at the end of a tag. */
  if (round_trip && g_str_has_suffix(text, "/")) put_text(out, "/");
  return true;
}

/* ---- The compact and the horizontal form ---- */

static void put_plain_opening(Buffer *out, const Printout *printout, const RangeCursor *cursor,
                              bool is_end) {
  buffer_append(out, "</", is_end ? 2 : 1);
  put_text(out, cursor->list->tag);
  if (cursor->list->alignment && printout->options.numbers)
    put_range(out, " ", cursor->target, " ");
}

static void put_plain_closing(Buffer *out, const Printout *printout) {
  buffer_append(out, printout->options.form == CWBC_FORM_HORIZONTAL ? "> " : ">\n", 2);
}

static bool put_plain_start(Buffer *out, const Printout *printout, const RangeCursor *cursor,
                            GError **error) {
  put_plain_opening(out, printout, cursor, false);
  const bool put = cursor->list->has_tag_text ? put_tag_text(out, printout, cursor, error)
                                              : put_attributes(out, printout, cursor, error);
  put_plain_closing(out, printout);
  return put;
}

/* ---- The XML form ---- */

/* Puts a <tag> or <align> up to, but without, the quote that ends its last value. */
static void put_xml_opening(Buffer *out, const Printout *printout, const RangeCursor *cursor,
                            bool is_end) {
  const bool is_bead = cursor->list->alignment != NULL;
  put_text(out, is_bead ? "<align type=\"" : "<tag type=\"");
  put_text(out, is_end ? "end" : "start");
  put_text(out, is_bead ? "\" target=\"" : "\" name=\"");
  put_name(out, printout, cursor->list->tag);
  if (!printout->options.numbers) return;
  if (is_bead) {
    put_range(out, "\" start=\"", cursor->target, "\" end=\"");
  } else {
    put_text(out, "\" cpos=\"");
    put_number(out, is_end ? cursor->range.last : cursor->range.first, 0);
  }
}

static bool put_xml_start(Buffer *out, const Printout *printout, const RangeCursor *cursor,
                          GError **error) {
  const RangeList *list = cursor->list;
  put_xml_opening(out, printout, cursor, false);
  if (list->has_tag_text && !put_tag_text(out, printout, cursor, error)) return false;
  const bool has_attributes = list->end_attribute > list->first_attribute;
  put_text(out, has_attributes ? "\">" : "\"/>");
  if (!put_attributes(out, printout, cursor, error)) return false;
  put_text(out, has_attributes ? " </tag>\n" : "\n");
  return true;
}

/* ---- All that starts or ends at one position. Both functions reorder the cursors. ---- */

static bool put_range_starts(Buffer *out, const Printout *printout, const RangeCursor **cursors,
                             size_t count, GError **error) {
  if (!printout_has_tags(printout)) return true;
  const bool is_xml = printout->options.form == CWBC_FORM_XML;
  sort_from_outside(cursors, count, false);
  for (size_t i = 0; i < count; i++) {
    if (cursors[i]->list->kind == RANGE_BEFORE_BLANK_LINE) continue;
    if (!(is_xml ? put_xml_start : put_plain_start)(out, printout, cursors[i], error)) return false;
  }
  return true;
}

static void put_range_ends(Buffer *out, const Printout *printout, const RangeCursor **cursors,
                           size_t count) {
  sort_from_outside(cursors, count, true);
  while (count > 0) {
    const RangeCursor *cursor = cursors[--count];
    if (cursor->list->kind == RANGE_BEFORE_BLANK_LINE) {
      put_text(out, "\n");
    } else if (printout->options.form == CWBC_FORM_XML) {
      put_xml_opening(out, printout, cursor, true);
      put_text(out, "\"/>\n");
    } else if (printout_has_tags(printout)) {
      put_plain_opening(out, printout, cursor, true);
      put_plain_closing(out, printout);
    }
  }
}

/* ---- Cursors ---- */

static bool load_range(RangeCursor *cursor, GError **error) {
  const RangeList *list = cursor->list;
  cursor->range = (CwbcRange){CWBC_NONE, CWBC_NONE};
  if (list->alignment) {
    return cursor->number >= cwbc_alignment_beads(list->alignment) ||
           cwbc_alignment_bead(list->alignment, cursor->number, &cursor->range, &cursor->target,
                               error);
  }
  return cursor->number >= cwbc_structure_regions(list->structure) ||
         cwbc_structure_region(list->structure, cursor->number, &cursor->range, error);
}

/* Reading a range checks it against the one before. If a damaged range runs to the end of what is
 * printed, the next would never be read and the damage would go unseen, so read it here. */
static bool check_successor(RangeCursor cursor, const Printout *printout, GError **error) {
  cursor.number++;
  return cursor.range.last < printout->extent.last || load_range(&cursor, error);
}

/* Part of a corpus can be encoded again only if the regions that it cuts have both their tags. */
static void clip_range(CwbcRange *range, CwbcRange extent) {
  if (range->first > extent.last) return;
  *range = (CwbcRange){MAX(range->first, extent.first), MIN(range->last, extent.last)};
}

/* Going on to the next range needs no search. Either way, the range that is found does not end
 * before `position`, even in a damaged file, so the loop over the runs always advances. */
static bool cursor_move(RangeCursor *cursor, const Printout *printout, uint32_t position,
                        GError **error) {
  const RangeList *list = cursor->list;
  if (position > 0 && position == cursor->valid_below) {
    cursor->number++;
  } else {
    cursor->number = list->alignment ? alignment_seek(list->alignment, position)
                                     : structure_seek(list->structure, position);
  }
  if (!load_range(cursor, error) || !check_successor(*cursor, printout, error)) return false;
  if (printout->options.form == CWBC_FORM_ROUND_TRIP) clip_range(&cursor->range, printout->extent);
  cursor->valid_from = MIN(position, cursor->range.first);
  cursor->valid_below = cursor->range.last == CWBC_NONE ? CWBC_NONE : cursor->range.last + 1;
  return true;
}

/* ---- Rendering ---- */

struct Renderer {
  const Printout *printout;
  TokenLines *lines;
  RangeCursor *cursors; /* one for each range list */
  const RangeCursor **starting, **ending;
};

Renderer *renderer_new(const Printout *printout) {
  const size_t lists = printout->range_lists->len;
  Renderer *renderer = g_new(Renderer, 1);
  *renderer = (Renderer){printout, token_lines_new(printout), g_new0(RangeCursor, lists),
                         g_new(const RangeCursor *, lists), g_new(const RangeCursor *, lists)};
  for (size_t i = 0; i < lists; i++) renderer->cursors[i].list = RANGE_LIST(printout, i);
  return renderer;
}

void renderer_free(Renderer *renderer) {
  if (!renderer) return;
  token_lines_free(renderer->lines);
  g_free(renderer->cursors);
  g_free(renderer->starting);
  g_free(renderer->ending);
  g_free(renderer);
}

/* Prints the run that starts at `run->first`, and shortens `run` to where that ends. */
static bool render_run(Renderer *renderer, Buffer *out, CwbcRange *run, bool with_tokens,
                       GError **error) {
  const Printout *printout = renderer->printout;
  const size_t lists = printout->range_lists->len;
  size_t starting = 0;
  for (size_t i = 0; i < lists; i++) {
    RangeCursor *cursor = &renderer->cursors[i];
    const bool is_there = run->first >= cursor->valid_from && run->first < cursor->valid_below;
    if (!is_there && !cursor_move(cursor, printout, run->first, error)) return false;
    const CwbcRange range = cursor->range;
    if (range.first == run->first) renderer->starting[starting++] = cursor;
    run->last = MIN(run->last, range.first > run->first ? range.first - 1 : range.last);
  }
  size_t ending = 0;
  for (size_t i = 0; i < lists; i++) {
    const RangeCursor *cursor = &renderer->cursors[i];
    if (cursor->range.last == run->last) renderer->ending[ending++] = cursor;
  }
  if (!put_range_starts(out, printout, renderer->starting, starting, error)) return false;
  if (with_tokens && !token_lines_put(renderer->lines, out, *run, renderer->cursors, error)) {
    return false;
  }
  put_range_ends(out, printout, renderer->ending, ending);
  return true;
}

bool render_part(Renderer *renderer, Buffer *out, const PassagePart *part,
                 const PrintedTypes *const *types, GError **error) {
  const Passage *passage = &part->passage;
  if (!passage->is_gap && !token_lines_load(renderer->lines, part->range, types, error))
    return false;
  if (part->range.first == passage->range.first &&
      !put_passage_start(out, renderer->printout, passage, error)) {
    return false;
  }
  for (uint32_t next = part->range.first; next <= part->range.last;) {
    CwbcRange run = {next, part->range.last};
    if (!render_run(renderer, out, &run, !passage->is_gap, error)) return false;
    next = run.last + 1;
  }
  if (part->range.last == passage->range.last) put_passage_end(out, renderer->printout);
  return true;
}
