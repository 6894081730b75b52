/* Follows what runs on from block to block: line numbers, an open comment, how deep each kind of
 * tag is nested, and whether an input has tags or empty lines. Build chooses depths and sentences
 * by these counts; under cwb-encode they give the warnings about tags that do not fit. */
#include "encode/tag_balance.h"

SourceLine tag_balance_line(const TagBalance *balance, const Block *block, uint64_t line) {
  const Segment *segment = BUFFER_ITEMS(&block->segments, Segment);
  for (size_t left = BUFFER_COUNT(&block->segments, Segment); left > 1; left -= left / 2) {
    if (segment[left / 2].first_line <= line) segment += left / 2;
  }
  const uint64_t before = segment->starts_input ? 0 : balance->lines;
  return (SourceLine){segment->input, before + line - segment->first_line + 1};
}

static bool fail_open_comment(const TagBalance *balance, GError **error) {
  Problems *problems = &balance->encoded->problems;
  problem_note(problems, PROBLEM_OPEN_COMMENT, balance->comment_start, "", 0);
  return problems_check(problems, error);
}

bool tag_balance_check(TagBalance *balance, const Block *block, Parse *parse, GError **error) {
  for (size_t i = 0; i < PROBLEM_COUNT; i++) {
    ProblemRecord *record = &parse->problems.of[i];
    for (Example *example = record->examples; example < record->examples + record->kept;
         example++) {
      example->where = tag_balance_line(balance, block, example->where.line);
    }
  }
  problems_merge(&balance->encoded->problems, &parse->problems);
  balance->open_comment = parse->open_comment;
  if (parse->comment_line != CWBC_NONE) {
    balance->comment_start = tag_balance_line(balance, block, parse->comment_line);
  }
  if (parse->comment_spans_inputs) return fail_open_comment(balance, error);
  return problems_check(&balance->encoded->problems, error);
}

/* ---- Balance ---- */

static void note_tag(TagBalance *balance, const Block *block, Problem problem,
                     const KnownTag *structure, const TagEvent *event) {
  problem_note(&balance->encoded->problems, problem, tag_balance_line(balance, block, event->line),
               structure->tag, strlen(structure->tag));
}

/* Where tags are declared, their depth is known, and what does not fit is a problem at once. */
static void check_declared(TagBalance *balance, const Block *block, uint32_t number,
                           const Buffer *events) {
  const KnownTag *structure = &balance->encoded->tags->structures[number];
  const bool is_flat = structure->depth == DEPTH_FLAT;
  uint64_t open = balance->encoded->structures[number].open;
  const TagEvent *end = BUFFER_ITEMS(events, TagEvent) + BUFFER_COUNT(events, TagEvent);
  for (const TagEvent *event = BUFFER_ITEMS(events, TagEvent); event < end; event++) {
    const TagEventKind kind = event_kind(event->word);
    if (kind == EVENT_START) {
      if (open > structure->depth) note_tag(balance, block, PROBLEM_TOO_DEEP, structure, event);
      open = is_flat ? 1 : open + 1;
    } else if (kind == EVENT_END) {
      if (open == 0) note_tag(balance, block, PROBLEM_STRAY_END, structure, event);
      open -= open > 0;
    }
  }
  balance->encoded->structures[number].open = open;
}

static void count_discovered(const TagBalance *balance, const Block *block, EncodedTag *counts,
                             const Buffer *events) {
  const TagEvent *outermost = NULL;
  uint64_t open = counts->open;
  const TagEvent *end = BUFFER_ITEMS(events, TagEvent) + BUFFER_COUNT(events, TagEvent);
  for (const TagEvent *event = BUFFER_ITEMS(events, TagEvent); event < end; event++) {
    const TagEventKind kind = event_kind(event->word);
    if (kind == EVENT_START) {
      if (open++ == 0) outermost = event;
      if (open > counts->deepest && ++counts->deepest == LIMIT_DEPTH + 2) {
        counts->first_too_deep = tag_balance_line(balance, block, event->line);
      }
    } else if (kind == EVENT_END || kind == EVENT_STOP) {
      if (open == 0 && kind == EVENT_END && counts->stray_ends++ == 0) {
        counts->first_stray_end = tag_balance_line(balance, block, event->line);
      }
      open -= open > 0;
    } else {
      counts->lone_tags += kind == EVENT_LONE;
    }
  }
  counts->open = open;
  if (outermost) counts->outermost_open = tag_balance_line(balance, block, outermost->line);
}

/* Where start and end tags take turns at the outermost level, each pair restores what it found. So
 * only the last few events need a look, and the ordered step does not grow with the tags. */
static Buffer last_pairs(const Buffer *events, uint64_t open) {
  const size_t count = BUFFER_COUNT(events, TagEvent);
  const bool ends_first = event_kind(BUFFER_ITEMS(events, TagEvent)->word) == EVENT_END;
  const size_t skipped =
      open == ends_first && count > 2 ? (count - 2) / 2 * 2 * sizeof(TagEvent) : 0;
  return (Buffer){.data = events->data + skipped, .size = events->size - skipped};
}

/* The parser finds the repeats within a block. Comments on one sentence can also lie in two. */
static void check_repeats(TagBalance *balance, const Block *block, const Parse *parse) {
  EncodedText *encoded = balance->encoded;
  for (size_t i = 0; i < parse->attributes_used; i++) {
    const ValueOwner *owners = BUFFER_ITEMS(&parse->values[i].owners, ValueOwner);
    const size_t count = BUFFER_COUNT(&parse->values[i].owners, ValueOwner);
    if (count == 0) continue;
    const KnownKey *attribute = &encoded->tags->attributes[i];
    const uint64_t events = encoded->structures[attribute->structure].event_count;
    if (events > 0 && events + owners[0].events == encoded->attributes[i].last_owner) {
      problem_note(&encoded->problems, PROBLEM_REPEATED_ATTRIBUTE,
                   tag_balance_line(balance, block, owners[0].line), attribute->key,
                   strlen(attribute->key));
    }
    encoded->attributes[i].last_owner = events + owners[count - 1].events;
  }
}

/* ---- Inputs ---- */

static void end_input(TagBalance *balance, uint64_t position) {
  EncodedText *encoded = balance->encoded;
  if (!balance->input) return;
  const bool is_plain = !balance->has_tags || balance->input->dialect.implicit_regions;
  encoded->is_plain[balance->input - &g_array_index(encoded->inputs, Input, 0)] = is_plain;
  encoded->has_inner_breaks |=
      is_plain && balance->first_break > 0 && balance->first_break < position;
}

/* Seeks the input's first empty line after a token, among the events from `next` up to `end_line`.
 * These may start with those of an earlier input in the block. */
static void find_first_break(TagBalance *balance, const Buffer *events, size_t *next,
                             uint32_t end_line) {
  for (; *next < BUFFER_COUNT(events, TagEvent); ++*next) {
    const TagEvent *event = &BUFFER_ITEMS(events, TagEvent)[*next];
    if (event->line >= end_line) return;
    const uint64_t position = balance->encoded->tokens + event_position(event->word);
    if (event_kind(event->word) != EVENT_BREAK || position <= balance->first_token) continue;
    if (balance->first_break == 0) balance->first_break = position;
  }
}

static void follow_inputs(TagBalance *balance, const Block *block, const Parse *parse) {
  const uint32_t sentence = balance->encoded->tags->sentence;
  const Segment *segments = BUFFER_ITEMS(&block->segments, Segment);
  const size_t count = BUFFER_COUNT(&block->segments, Segment);
  size_t next_event = 0;
  for (size_t i = 0; i < count; i++) {
    const Segment *segment = &segments[i];
    const uint32_t end_line = i + 1 < count ? segments[i + 1].first_line : parse->lines;
    if (segment->starts_input) {
      const uint64_t position = balance->encoded->tokens + segment->first_row;
      end_input(balance, position);
      if (position > balance->last_break) {
        balance->encoded->problems.extensions |= EXTENSION_SENTENCE_ENDS_WITH_INPUT;
      }
      balance->input = segment->input;
      balance->first_token = position;
      balance->lines = balance->first_break = 0;
      balance->has_tags = false;
    }
    balance->lines += end_line - segment->first_line;
    balance->has_tags |= segment->has_tags;
    if (segment->last_break != CWBC_NONE) {
      balance->last_break = balance->encoded->tokens + segment->last_break;
    }
    if (!balance->has_tags && balance->first_break == 0 && sentence < TAG_IGNORED) {
      find_first_break(balance, &parse->events[sentence], &next_event, end_line);
    }
  }
}

void tag_balance_enter(TagBalance *balance, const Block *block, const Parse *parse) {
  const bool inferred = BUFFER_ITEMS(&block->segments, Segment)->input->dialect.inferred;
  for (uint32_t i = 0; i < parse->structures_used; i++) {
    if (parse->events[i].size == 0) continue;
    EncodedTag *counts = &balance->encoded->structures[i];
    const Buffer events =
        parse->alternate[i] ? last_pairs(&parse->events[i], counts->open) : parse->events[i];
    if (inferred) {
      count_discovered(balance, block, counts, &events);
    } else {
      check_declared(balance, block, i, &events);
    }
  }
  check_repeats(balance, block, parse);
  follow_inputs(balance, block, parse);
}

bool tag_balance_close(TagBalance *balance, GError **error) {
  end_input(balance, balance->encoded->tokens);
  return balance->open_comment == COMMENT_NONE || fail_open_comment(balance, error);
}
