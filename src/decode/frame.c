#include "decode/frame.h"

enum { HORIZONTAL_NUMBER_WIDTH = 8 };

/* ---- The whole text ---- */

/* NULL if the text is no XML document. */
static const char *root_element(const Printout *printout) {
  const CwbcDecodeOptions *options = &printout->options;
  if (options->form != CWBC_FORM_XML && (options->form != CWBC_FORM_COMPACT || !options->entities))
    return NULL;
  if (!options->ranges) return "corpus";
  return options->subcorpus ? "subcorpus" : "matchlist";
}

void put_document_start(Buffer *out, const Printout *printout) {
  const char *root = root_element(printout);
  if (!root) return;
  const bool is_ascii_only = strcmp(printout->charset->name, "ascii") == 0;
  put_text(out, "<?xml version=\"1.0\" encoding=\"");
  put_text(out, is_ascii_only ? "ISO-8859-1" : printout->charset->iconv_name);
  put_text(out, "\" standalone=\"yes\" ?>\n<");
  put_text(out, root);
  put_text(out, printout->options.ranges ? " corpus=\"" : " name=\"");
  put_escaped(out, printout->options.name, ESCAPE_XML);
  if (!printout->options.ranges && printout->tokens > 0) {
    put_range(out, "\" start=\"", printout->extent, "\" end=\"");
  }
  put_text(out, "\">\n");
}

void put_document_end(Buffer *out, const Printout *printout) {
  const char *root = root_element(printout);
  if (!root) return;
  put_text(out, "</");
  put_text(out, root);
  put_text(out, ">\n");
}

/* ---- A span ---- */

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

/* A subcorpus is widened to the context without a word about it. */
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

bool put_passage_start(Buffer *out, const Printout *printout, const Passage *passage,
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

void put_passage_end(Buffer *out, const Printout *printout) {
  const CwbcForm form = printout->options.form;
  if (form == CWBC_FORM_LISP && shows_context(printout)) put_text(out, ")\n");
  if (form == CWBC_FORM_XML && printout_has_matches(printout)) put_text(out, "</match>");
  if (form == CWBC_FORM_HORIZONTAL || printout_has_matches(printout)) put_text(out, "\n");
}
