#include "decode/spans.h"

#include "io/lines.h"

struct SpanSource {
  const Plan *plan;
  LineReader *lines; /* NULL if the plan's extent is printed */
  uint64_t matches;
  uint32_t next;       /* the first position that is still to come, unless matches are printed */
  uint32_t next_asked; /* the lowest position that a subcorpus may ask for next */
  Span held;           /* of a subcorpus, while the gap before it is given out */
  bool is_holding, is_used_up;
};

SpanSource *span_source_new(const CwbcContext *context, const Plan *plan, GError **error) {
  g_autoptr(SpanSource) source = g_new(SpanSource, 1);
  *source = (SpanSource){.plan = plan, .next = plan->extent.first};
  if (plan->options.ranges) {
    const TextStreamOptions options = {.commands = true};
    source->lines = line_reader_open(context, plan->options.ranges, &options, error);
    if (!source->lines) return NULL;
  }
  return g_steal_pointer(&source);
}

void span_source_free(SpanSource *source) {
  if (!source) return;
  line_reader_free(source->lines);
  g_free(source);
}

bool span_source_ready(const SpanSource *source) {
  return !source->lines || source->is_holding || line_reader_ready(source->lines);
}

/* The region around `position`, or else that position alone. */
static bool find_context(const Plan *plan, uint32_t position, CwbcRange *range, GError **error) {
  const uint32_t number = plan->context ? cwbc_structure_at(plan->context, position) : CWBC_NONE;
  *range = (CwbcRange){position, position};
  return number == CWBC_NONE || cwbc_structure_region(plan->context, number, range, error);
}

static bool add_context(const Plan *plan, Span *span, GError **error) {
  CwbcRange at_first;
  CwbcRange at_last;
  if (!find_context(plan, span->asked.first, &at_first, error) ||
      !find_context(plan, span->asked.last, &at_last, error)) {
    return false;
  }
  span->range = (CwbcRange){at_first.first, MIN(at_last.last, plan->tokens - 1)};
  return true;
}

/* With a context, and in the horizontal form, each token is a span of its own. */
static bool next_in_extent(SpanSource *source, Span *span, bool *end, GError **error) {
  const Plan *plan = source->plan;
  *end = plan->tokens == 0 || source->next > plan->extent.last;
  if (*end) return true;
  const bool singly = plan->context || plan->options.form == CWBC_FORM_HORIZONTAL;
  *span = (Span){.asked = {source->next, singly ? source->next : plan->extent.last}};
  source->next = span->asked.last + 1;
  return add_context(plan, span, error);
}

static const char *after_blanks(const char *at) { return at + strspn(at, " \t"); }

static bool read_position(const SpanSource *source, const char **at, uint32_t *position,
                          GError **error) {
  const size_t length = strcspn(*at, " \t");
  uint64_t number = 0;
  size_t digits = 0;
  for (; g_ascii_isdigit((*at)[digits]); digits++) {
    number = MIN(10 * number + (uint64_t)((*at)[digits] - '0'), UINT32_MAX);
  }
  if (digits < length || number >= source->plan->tokens) {
    g_autofree char *shown = excerpt(*at, length);
    return line_reader_fail(source->lines, error,
                            "'%s' is not a position in the corpus\nStart each line with one number "
                            "or two, each below %u.",
                            shown, source->plan->tokens);
  }
  *position = (uint32_t)number;
  *at = after_blanks(*at + length);
  return true;
}

static bool read_match(SpanSource *source, Span *span, bool *end, GError **error) {
  const char *at = "";
  while (*at == '\0') {
    char *line;
    size_t length;
    if (!line_reader_next(source->lines, &line, &length, error)) return false;
    *end = line == NULL;
    if (*end) return true;
    at = after_blanks(line);
  }
  *span = (Span){.number = ++source->matches};
  CwbcRange *asked = &span->asked;
  if (!read_position(source, &at, &asked->first, error)) return false;
  asked->last = asked->first;
  span->has_two_ends = *at != '\0';
  if (span->has_two_ends && !read_position(source, &at, &asked->last, error)) return false;
  if (asked->first > asked->last) {
    return line_reader_fail(source->lines, error,
                            "the range from %u to %u runs backwards\nPut its first position first.",
                            asked->first, asked->last);
  }
  return add_context(source->plan, span, error);
}

/* Contexts may overlap where their matches do not; each token is still printed once. */
static bool hold_next_range(SpanSource *source, GError **error) {
  Span *held = &source->held;
  while (!source->is_holding && !source->is_used_up) {
    if (!read_match(source, held, &source->is_used_up, error)) return false;
    if (source->is_used_up) break;
    if (held->asked.first < source->next_asked) {
      return line_reader_fail(source->lines, error,
                              "position %u is not after the range before it\nThe ranges of a "
                              "subcorpus must be sorted (sort -n) and must not overlap.",
                              held->asked.first);
    }
    source->next_asked = held->asked.last + 1;
    held->range.first = MAX(held->range.first, source->next);
    source->is_holding = held->range.first <= held->range.last;
  }
  return true;
}

static bool next_in_subcorpus(SpanSource *source, Span *span, bool *end, GError **error) {
  if (!hold_next_range(source, error)) return false;
  const uint32_t gap_end = source->is_holding ? source->held.range.first : source->plan->tokens;
  *end = source->next == gap_end && !source->is_holding;
  if (*end) return true;
  if (source->next < gap_end) {
    const CwbcRange gap = {source->next, gap_end - 1};
    *span = (Span){.asked = gap, .range = gap, .is_gap = true};
  } else {
    *span = source->held;
    source->is_holding = false;
  }
  source->next = span->range.last + 1;
  return true;
}

bool span_source_next(SpanSource *source, Span *span, bool *end, GError **error) {
  if (!source->lines) return next_in_extent(source, span, end, error);
  if (source->plan->options.subcorpus) return next_in_subcorpus(source, span, end, error);
  return read_match(source, span, end, error);
}
