#include "decode/frame.h"

enum { HORIZONTAL_NUMBER_WIDTH = 8 };

/* ---- The whole text ---- */

/* NULL if the text is no XML document. */
static const char *root_element(const Plan *plan) {
  const CwbcDecodeOptions *options = &plan->options;
  if (options->form != CWBC_FORM_XML && (options->form != CWBC_FORM_COMPACT || !options->entities))
    return NULL;
  if (!options->ranges) return "corpus";
  return options->subcorpus ? "subcorpus" : "matchlist";
}

void put_document_start(Buffer *out, const Plan *plan) {
  const char *root = root_element(plan);
  if (!root) return;
  const bool is_ascii_only = strcmp(plan->charset->name, "ascii") == 0;
  put_text(out, "<?xml version=\"1.0\" encoding=\"");
  put_text(out, is_ascii_only ? "ISO-8859-1" : plan->charset->iconv_name);
  put_text(out, "\" standalone=\"yes\" ?>\n<");
  put_text(out, root);
  put_text(out, plan->options.ranges ? " corpus=\"" : " name=\"");
  put_escaped(out, plan->options.name, ESCAPE_XML);
  if (!plan->options.ranges && plan->tokens > 0) {
    put_range(out, "\" start=\"", plan->extent, "\" end=\"");
  }
  put_text(out, "\">\n");
}

void put_document_end(Buffer *out, const Plan *plan) {
  const char *root = root_element(plan);
  if (!root) return;
  put_text(out, "</");
  put_text(out, root);
  put_text(out, ">\n");
}

/* ---- A span ---- */

static bool put_surroundings(Buffer *out, const Plan *plan, uint32_t position, GError **error) {
  static const struct {
    const char *before, *between, *after;
  } STYLES[] = {
      [CWBC_FORM_STANDARD] = {"<", " ", ">\n"},
      [CWBC_FORM_COMPACT] = {"# ", "=", "\n"},
      [CWBC_FORM_HORIZONTAL] = {"<", " ", ">: "},
      [CWBC_FORM_LISP] = {"(VALUE ", " \"", "\")\n"},
      [CWBC_FORM_XML] = {"<element name=\"", "\" value=\"", "\"/>\n"},
  };
  const CwbcForm form = plan->options.form;
  for (guint i = 0; i < plan->surroundings->len; i++) {
    const ShownValue *shown = PLAN_VALUE(plan->surroundings, i);
    const uint32_t number = cwbc_structure_at(shown->structure, position);
    if (number == CWBC_NONE) continue;
    const char *value = cwbc_structure_value(shown->structure, number, error);
    if (!value) return false;
    put_text(out, STYLES[form].before);
    put_name(out, plan, shown->key);
    put_text(out, STYLES[form].between);
    put_escaped(out, value, plan->field_escape);
    put_text(out, STYLES[form].after);
  }
  return true;
}

/* A subcorpus is widened to the context without a word about it. */
static bool shows_context(const Plan *plan) { return plan->context && !plan->options.subcorpus; }

static void put_standard_start(Buffer *out, const Span *span) {
  if (span->has_two_ends) {
    put_range(out, "INTERVAL ", span->asked, " ");
  } else {
    put_text(out, "TARGET ");
    put_number(out, span->asked.first, 0);
  }
  put_text(out, "\n");
}

static void put_lisp_start(Buffer *out, const Plan *plan, const Span *span) {
  if (shows_context(plan)) {
    put_text(out, "(TARGET ");
    put_number(out, span->asked.first, 0);
    put_text(out, "\n");
  }
  if (!span->has_two_ends) return;
  if (shows_context(plan)) {
    put_range(out, "(INTERVAL ", span->asked, " ");
    put_text(out, ")\n");
  }
  put_range(out, "(CONTEXT ", span->range, " ");
  put_text(out, ")\n");
}

static void put_xml_match(Buffer *out, const Plan *plan, const Span *span) {
  put_text(out, "<match nr=\"");
  put_number(out, span->number, 0);
  if (plan->options.numbers) put_range(out, "\" start=\"", span->asked, "\" end=\"");
  put_text(out, "\">\n");
}

bool put_span_start(Buffer *out, const Plan *plan, const Span *span, GError **error) {
  const CwbcForm form = plan->options.form;
  if (plan_has_matches(plan)) {
    if (form == CWBC_FORM_XML) put_xml_match(out, plan, span);
    if (!put_surroundings(out, plan, span->asked.first, error)) return false;
  }
  if (form == CWBC_FORM_STANDARD && shows_context(plan)) put_standard_start(out, span);
  if (form == CWBC_FORM_LISP) put_lisp_start(out, plan, span);
  if (form == CWBC_FORM_XML && shows_context(plan)) {
    put_range(out, "<context start=\"", span->range, "\" end=\"");
    put_text(out, "\"/>\n");
  }
  if (form == CWBC_FORM_HORIZONTAL && plan->options.numbers) {
    put_number(out, span->asked.first, HORIZONTAL_NUMBER_WIDTH);
    put_text(out, ": ");
  }
  return true;
}

void put_span_end(Buffer *out, const Plan *plan) {
  const CwbcForm form = plan->options.form;
  if (form == CWBC_FORM_LISP && shows_context(plan)) put_text(out, ")\n");
  if (form == CWBC_FORM_XML && plan_has_matches(plan)) put_text(out, "</match>");
  if (form == CWBC_FORM_HORIZONTAL || plan_has_matches(plan)) put_text(out, "\n");
}
