/* The reader of tables such as CSV and TSV: vertical text with a header or with quoted cells. The
 * parser turns their rows into tab-separated ones with table_rows.c. */
#include "input/readers.h"

static bool recognise_table(InputHead *head) {
  const InputFormat *guess = column_guess(head);
  return guess->skipped_rows > 0 || guess->separation.quoted;
}

static const char *describe_quoted(char separator) {
  switch (separator) {
    case '\t':
      return "a table with tabs and quotes";
    case ' ':
      return "a table with spaces and quotes";
    case ';':
      return "CSV with semicolons";
    case ',':
      return "CSV with commas";
    default:
      return "CSV with another separator";
  }
}

static bool open_table(InputHead *head, InputFormat *format, GError **error) {
  if (!VERTICAL_READER.open(head, format, error)) return false;
  if (format->separation.quoted)
    format->description = describe_quoted(format->separation.separator);
  return true;
}

const Reader TABLE_READER = {
    .description = "vertical text", /* which it is below the header, unless cells are quoted */
    .suffixes = {[SUFFIX_OF_TABLE] = {".tsv", ".csv", ".tab"}},
    .recognise = recognise_table,
    .open = open_table,
};
