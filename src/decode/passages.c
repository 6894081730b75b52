/* Passages come from one of three places.
 *
 * - Without -f or -p, from the extent that -s and -e leave.
 * - With them, each line of the input is a match, in any order.
 * - For a subcorpus the lines must be sorted, and the gaps are passages too, because their tags are
 *   printed. With 10 tokens, the line "3 5" gives the gap 0-2, then 3-5, then the gap 6-9. */
#include "decode/passages.h"

#include "io/lines.h"

struct PassageReader {
  const Printout *printout;
  LineReader *lines; /* NULL if the printout's extent is printed */
  uint64_t matches;
  uint32_t next;       /* the first position that is still to come, unless matches are printed */
  uint32_t next_asked; /* the lowest position that a subcorpus may ask for next */
  Passage pending;     /* a subcorpus's next range, while the gap before it is given */
  bool has_pending, at_end;
};

PassageReader *passage_reader_new(const CwbcContext *context, const Printout *printout,
                                  GError **error) {
  g_autoptr(PassageReader) reader = g_new(PassageReader, 1);
  *reader = (PassageReader){.printout = printout, .next = printout->extent.first};
  if (printout->options.ranges) {
    const TextStreamOptions options = {.commands = true};
    reader->lines = line_reader_open(context, printout->options.ranges, &options, error);
    if (!reader->lines) return NULL;
  }
  return g_steal_pointer(&reader);
}

void passage_reader_free(PassageReader *reader) {
  if (!reader) return;
  line_reader_free(reader->lines);
  g_free(reader);
}

bool passage_reader_ready(const PassageReader *reader) {
  return !reader->lines || reader->has_pending || line_reader_ready(reader->lines);
}

/* Finds the context region around `position`; without one, the range is that position alone. */
static bool find_context(const Printout *printout, uint32_t position, CwbcRange *range,
                         GError **error) {
  const uint32_t number =
      printout->context ? cwbc_structure_at(printout->context, position) : CWBC_NONE;
  *range = (CwbcRange){position, position};
  return number == CWBC_NONE || cwbc_structure_region(printout->context, number, range, error);
}

static bool add_context(const Printout *printout, Passage *passage, GError **error) {
  CwbcRange at_first;
  CwbcRange at_last;
  if (!find_context(printout, passage->asked.first, &at_first, error) ||
      !find_context(printout, passage->asked.last, &at_last, error)) {
    return false;
  }
  passage->range = (CwbcRange){at_first.first, MIN(at_last.last, printout->tokens - 1)};
  return true;
}

/* With a context, and in the horizontal form, each token is a passage of its own. */
static bool next_in_extent(PassageReader *reader, Passage *passage, bool *end, GError **error) {
  const Printout *printout = reader->printout;
  *end = printout->tokens == 0 || reader->next > printout->extent.last;
  if (*end) return true;
  const bool singly = printout->context || printout->options.form == CWBC_FORM_HORIZONTAL;
  *passage = (Passage){.asked = {reader->next, singly ? reader->next : printout->extent.last}};
  reader->next = passage->asked.last + 1;
  return add_context(printout, passage, error);
}

static const char *after_blanks(const char *at) { return at + strspn(at, " \t"); }

static bool read_position(const PassageReader *reader, const char **at, uint32_t *position,
                          GError **error) {
  const size_t length = strcspn(*at, " \t");
  uint64_t number = 0;
  size_t digits = 0;
  for (; g_ascii_isdigit((*at)[digits]); digits++) {
    number = MIN(10 * number + (uint64_t)((*at)[digits] - '0'), UINT32_MAX);
  }
  if (digits < length || number >= reader->printout->tokens) {
    g_autofree char *shown = excerpt(*at, length);
    return line_reader_fail(reader->lines, error,
                            "'%s' is not a position in the corpus\nStart each line with one number "
                            "or two, each below %u.",
                            shown, reader->printout->tokens);
  }
  *position = (uint32_t)number;
  *at = after_blanks(*at + length);
  return true;
}

static bool read_match(PassageReader *reader, Passage *passage, bool *end, GError **error) {
  const char *at = "";
  while (*at == '\0') {
    char *line;
    size_t length;
    if (!line_reader_next(reader->lines, &line, &length, error)) return false;
    *end = line == NULL;
    if (*end) return true;
    at = after_blanks(line);
  }
  *passage = (Passage){.number = ++reader->matches};
  CwbcRange *asked = &passage->asked;
  if (!read_position(reader, &at, &asked->first, error)) return false;
  asked->last = asked->first;
  passage->has_two_ends = *at != '\0';
  if (passage->has_two_ends && !read_position(reader, &at, &asked->last, error)) return false;
  if (asked->first > asked->last) {
    return line_reader_fail(reader->lines, error,
                            "the range from %u to %u runs backwards\nPut its first position first.",
                            asked->first, asked->last);
  }
  return add_context(reader->printout, passage, error);
}

/* Reads the next range of a subcorpus. Contexts may overlap where their matches do not, so the
 * tokens that have been printed already are cut off. */
static bool read_pending_range(PassageReader *reader, GError **error) {
  Passage *pending = &reader->pending;
  while (!reader->has_pending && !reader->at_end) {
    if (!read_match(reader, pending, &reader->at_end, error)) return false;
    if (reader->at_end) break;
    if (pending->asked.first < reader->next_asked) {
      return line_reader_fail(reader->lines, error,
                              "position %u is not after the range before it\nThe ranges of a "
                              "subcorpus must be sorted (sort -n) and must not overlap.",
                              pending->asked.first);
    }
    reader->next_asked = pending->asked.last + 1;
    pending->range.first = MAX(pending->range.first, reader->next);
    reader->has_pending = pending->range.first <= pending->range.last;
  }
  return true;
}

static bool next_in_subcorpus(PassageReader *reader, Passage *passage, bool *end, GError **error) {
  if (!read_pending_range(reader, error)) return false;
  const uint32_t gap_end =
      reader->has_pending ? reader->pending.range.first : reader->printout->tokens;
  *end = reader->next == gap_end && !reader->has_pending;
  if (*end) return true;
  if (reader->next < gap_end) {
    const CwbcRange gap = {reader->next, gap_end - 1};
    *passage = (Passage){.asked = gap, .range = gap, .is_gap = true};
  } else {
    *passage = reader->pending;
    reader->has_pending = false;
  }
  reader->next = passage->range.last + 1;
  return true;
}

bool passage_reader_next(PassageReader *reader, Passage *passage, bool *end, GError **error) {
  if (!reader->lines) return next_in_extent(reader, passage, end, error);
  if (reader->printout->options.subcorpus) return next_in_subcorpus(reader, passage, end, error);
  return read_match(reader, passage, end, error);
}
