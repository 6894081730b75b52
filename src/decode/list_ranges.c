/* Lists a structure's regions or an alignment's beads, one a line: s-decode and align-decode. */
#include "corpus/corpus.h"
#include "text/escape.h"

static bool put_region(Buffer *out, const CwbcStructure *structure, uint32_t number,
                       CwbcRegionParts parts, GError **error) {
  if (parts != CWBC_REGIONS_VALUES) {
    CwbcRange range;
    if (!cwbc_structure_region(structure, number, &range, error)) return false;
    put_range(out, "", range, "\t");
  }
  if (parts == CWBC_REGIONS_POSITIONS) return true;
  const char *value = cwbc_structure_value(structure, number, error);
  if (!value) return false;
  put_text(out, parts == CWBC_REGIONS_VALUES ? "" : "\t");
  put_text(out, value);
  return true;
}

bool cwbc_decode_regions(CwbcContext *context, const CwbcCorpus *corpus, const char *name,
                         CwbcRegionParts parts, CwbcWriteFunc write, void *data, GError **error) {
  const CwbcStructure *structure = cwbc_corpus_structure(corpus, name, error);
  if (!structure) return false;
  if (parts == CWBC_REGIONS_VALUES && !structure_require_values(structure, error)) return false;
  if (!cwbc_structure_has_values(structure)) parts = CWBC_REGIONS_POSITIONS;
  g_auto(TextWriter) writer = {.context = context, .write = write, .data = data};
  for (uint32_t i = 0; i < cwbc_structure_regions(structure); i++) {
    if (!put_region(&writer.text, structure, i, parts, error)) return false;
    if (!text_writer_end_line(&writer, error)) return false;
  }
  return text_writer_flush(&writer, error);
}

bool cwbc_decode_beads(CwbcContext *context, const CwbcCorpus *corpus, const char *name,
                       CwbcWriteFunc write, void *data, GError **error) {
  g_autofree char *target_id = g_ascii_strdown(name, -1);
  const CwbcAlignment *alignment = cwbc_corpus_alignment(corpus, target_id, error);
  if (!alignment) return false;
  g_auto(TextWriter) writer = {.context = context, .write = write, .data = data};
  /* The header names the structure by which each corpus was aligned. That is not stored, and CWB
   * always prints "s". */
  g_autofree char *source_name = g_ascii_strup(corpus_entry(corpus)->name, -1);
  g_autofree char *target_name = g_ascii_strup(name, -1);
  text_writer_print(&writer, "%s\ts\t%s\ts\n", source_name, target_name);
  for (uint32_t i = 0; i < cwbc_alignment_beads(alignment); i++) {
    CwbcRange source;
    CwbcRange target;
    if (!cwbc_alignment_bead(alignment, i, &source, &target, error)) return false;
    put_range(&writer.text, "", source, "\t");
    put_range(&writer.text, "\t", target, "\t");
    if (!text_writer_end_line(&writer, error)) return false;
  }
  return text_writer_flush(&writer, error);
}
