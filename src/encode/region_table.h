/* Reads a table of regions: first position, last position and perhaps a value, with tabs between.
 */
#ifndef CWBC_ENCODE_REGION_TABLE_H
#define CWBC_ENCODE_REGION_TABLE_H

#include "io/lines.h"
#include "text/value.h"

typedef enum { SETS_UNSEEN, SETS_WITH_BARS, SETS_WITH_BLANKS } SetSyntax;

/* Start with the first three members set. */
typedef struct {
  CwbcContext *context;
  const CwbcRegionOptions *options;
  const Charset *charset;

  LineReader *lines;
  NfcCache *cache;
  SetSyntax syntax; /* of the first value */
  bool warned_of_values, warned_of_blanks, warned_of_syntax;
  Buffer scratch;

  bool ended;
  CwbcRange range;
  Buffer value; /* without a NUL */
} RegionTable;

CHECKED bool region_table_open(RegionTable *table, GError **error);
void region_table_clear(RegionTable *table);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RegionTable, region_table_clear)

/* Sets `range` and `value`, or `ended`. */
CHECKED bool region_table_next(RegionTable *table, GError **error);

#endif
