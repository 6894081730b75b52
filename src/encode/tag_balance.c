#include "encode/tag_balance.h"

Place ledger_place(const Ledger *ledger, const Block *block, uint64_t line) {
  const Segment *segment = BUFFER_ITEMS(&block->segments, Segment);
  for (size_t left = BUFFER_COUNT(&block->segments, Segment); left > 1; left -= left / 2) {
    if (segment[left / 2].first_line <= line) segment += left / 2;
  }
  const uint64_t before = segment->starts_input ? 0 : ledger->lines;
  return (Place){segment->input, before + line - segment->first_line + 1};
}

static bool fail_open_aside(const Ledger *ledger, GError **error) {
  Problems *problems = &ledger->draft->problems;
  problem_note(problems, PROBLEM_OPEN_COMMENT, ledger->aside_start, "", 0);
  return problems_check(problems, error);
}

bool ledger_check(Ledger *ledger, const Block *block, Parse *parse, GError **error) {
  for (size_t i = 0; i < PROBLEM_COUNT; i++) {
    Tally *tally = &parse->problems.of[i];
    for (Example *example = tally->examples; example < tally->examples + tally->kept; example++) {
      example->place = ledger_place(ledger, block, example->place.line);
    }
  }
  problems_merge(&ledger->draft->problems, &parse->problems);
  ledger->aside = parse->aside;
  if (parse->aside_line != CWBC_NONE) {
    ledger->aside_start = ledger_place(ledger, block, parse->aside_line);
  }
  if (parse->aside_spans_inputs) return fail_open_aside(ledger, error);
  return problems_check(&ledger->draft->problems, error);
}

/* ---- Balance ---- */

static void note_tag(Ledger *ledger, const Block *block, Problem problem,
                     const Structure *structure, const Mark *mark) {
  problem_note(&ledger->draft->problems, problem, ledger_place(ledger, block, mark->line),
               structure->tag, strlen(structure->tag));
}

/* Where tags are declared, their depth is known, and what does not fit is a problem at once. */
static void check_declared(Ledger *ledger, const Block *block, uint32_t number,
                           const Buffer *marks) {
  const Structure *structure = &ledger->draft->schema->structures[number];
  const bool is_flat = structure->depth == DEPTH_FLAT;
  uint64_t open = ledger->draft->structures[number].open;
  const Mark *end = BUFFER_ITEMS(marks, Mark) + BUFFER_COUNT(marks, Mark);
  for (const Mark *mark = BUFFER_ITEMS(marks, Mark); mark < end; mark++) {
    const MarkKind kind = mark_kind(mark->word);
    if (kind == MARK_START) {
      if (open > structure->depth) note_tag(ledger, block, PROBLEM_TOO_DEEP, structure, mark);
      open = is_flat ? 1 : open + 1;
    } else if (kind == MARK_END) {
      if (open == 0) note_tag(ledger, block, PROBLEM_STRAY_END, structure, mark);
      open -= open > 0;
    }
  }
  ledger->draft->structures[number].open = open;
}

static void weigh_discovered(const Ledger *ledger, const Block *block, DraftStructure *balance,
                             const Buffer *marks) {
  const Mark *outermost = NULL;
  uint64_t open = balance->open;
  const Mark *end = BUFFER_ITEMS(marks, Mark) + BUFFER_COUNT(marks, Mark);
  for (const Mark *mark = BUFFER_ITEMS(marks, Mark); mark < end; mark++) {
    const MarkKind kind = mark_kind(mark->word);
    if (kind == MARK_START) {
      if (open++ == 0) outermost = mark;
      if (open > balance->deepest && ++balance->deepest == LIMIT_DEPTH + 2) {
        balance->first_too_deep = ledger_place(ledger, block, mark->line);
      }
    } else if (kind == MARK_END || kind == MARK_STOP) {
      if (open == 0 && kind == MARK_END && balance->stray_ends++ == 0) {
        balance->first_stray_end = ledger_place(ledger, block, mark->line);
      }
      open -= open > 0;
    } else {
      balance->lone_tags += kind == MARK_LONE;
    }
  }
  balance->open = open;
  if (outermost) balance->outermost_open = ledger_place(ledger, block, outermost->line);
}

/* Where start and end tags take turns at the outermost level, each pair restores what it found. So
 * only the last few marks need a look, and the ordered step does not grow with the tags. */
static Buffer last_pairs(const Buffer *marks, uint64_t open) {
  const size_t count = BUFFER_COUNT(marks, Mark);
  const bool ends_first = mark_kind(BUFFER_ITEMS(marks, Mark)->word) == MARK_END;
  const size_t skipped = open == ends_first && count > 2 ? (count - 2) / 2 * 2 * sizeof(Mark) : 0;
  return (Buffer){.data = marks->data + skipped, .size = marks->size - skipped};
}

/* The parser finds the repeats within a block. Comments on one sentence can also lie in two. */
static void check_repeats(Ledger *ledger, const Block *block, const Parse *parse) {
  Draft *draft = ledger->draft;
  for (size_t i = 0; i < parse->attributes_used; i++) {
    const ValueOwner *owners = BUFFER_ITEMS(&parse->values[i].owners, ValueOwner);
    const size_t count = BUFFER_COUNT(&parse->values[i].owners, ValueOwner);
    if (count == 0) continue;
    const TagAttribute *attribute = &draft->schema->attributes[i];
    const uint64_t marks = draft->structures[attribute->structure].mark_count;
    if (marks > 0 && marks + owners[0].marks == draft->attributes[i].last_owner) {
      problem_note(&draft->problems, PROBLEM_REPEATED_ATTRIBUTE,
                   ledger_place(ledger, block, owners[0].line), attribute->key,
                   strlen(attribute->key));
    }
    draft->attributes[i].last_owner = marks + owners[count - 1].marks;
  }
}

/* ---- Inputs ---- */

static void end_input(Ledger *ledger, uint64_t position) {
  Draft *draft = ledger->draft;
  if (!ledger->input) return;
  const bool is_plain = !ledger->has_tags || ledger->input->dialect.conllu;
  draft->is_plain[ledger->input - &g_array_index(draft->inputs, Input, 0)] = is_plain;
  draft->has_inner_breaks |= is_plain && ledger->first_break > 0 && ledger->first_break < position;
}

/* Looks at the marks from `next` on that come before `end_line`. */
static void find_first_break(Ledger *ledger, const Buffer *marks, size_t *next, uint32_t end_line) {
  for (; *next < BUFFER_COUNT(marks, Mark); ++*next) {
    const Mark *mark = &BUFFER_ITEMS(marks, Mark)[*next];
    if (mark->line >= end_line) return;
    const uint64_t position = ledger->draft->tokens + mark_position(mark->word);
    if (mark_kind(mark->word) != MARK_BREAK || position == ledger->first_token) continue;
    if (ledger->first_break == 0) ledger->first_break = position;
  }
}

static void follow_inputs(Ledger *ledger, const Block *block, const Parse *parse) {
  const uint32_t sentence = ledger->draft->schema->sentence;
  const Segment *segments = BUFFER_ITEMS(&block->segments, Segment);
  const size_t count = BUFFER_COUNT(&block->segments, Segment);
  size_t next_mark = 0;
  for (size_t i = 0; i < count; i++) {
    const Segment *segment = &segments[i];
    const uint32_t end_line = i + 1 < count ? segments[i + 1].first_line : parse->lines;
    if (segment->starts_input) {
      const uint64_t position = ledger->draft->tokens + segment->first_row;
      end_input(ledger, position);
      ledger->input = segment->input;
      ledger->first_token = position;
      ledger->lines = ledger->first_break = 0;
      ledger->has_tags = false;
    }
    ledger->lines += end_line - segment->first_line;
    ledger->has_tags |= segment->has_tags;
    if (!ledger->has_tags && ledger->first_break == 0 && sentence < SCHEMA_IGNORED) {
      find_first_break(ledger, &parse->marks[sentence], &next_mark, end_line);
    }
  }
}

void ledger_enter(Ledger *ledger, const Block *block, const Parse *parse) {
  const bool inferred = BUFFER_ITEMS(&block->segments, Segment)->input->dialect.inferred;
  for (uint32_t i = 0; i < parse->structures_used; i++) {
    if (parse->marks[i].size == 0) continue;
    DraftStructure *balance = &ledger->draft->structures[i];
    const Buffer marks =
        parse->alternate[i] ? last_pairs(&parse->marks[i], balance->open) : parse->marks[i];
    if (inferred) {
      weigh_discovered(ledger, block, balance, &marks);
    } else {
      check_declared(ledger, block, i, &marks);
    }
  }
  check_repeats(ledger, block, parse);
  follow_inputs(ledger, block, parse);
}

bool ledger_close(Ledger *ledger, GError **error) {
  end_input(ledger, ledger->draft->tokens);
  return ledger->aside == ASIDE_NONE || fail_open_aside(ledger, error);
}
