/* Writes and parses the text of a journal, and names the staged files of its steps. */
#include "commit/journal.h"

#include <string.h>
#include <zlib.h>

#define MAGIC "cwbc commit "
#define VERSION_LINE MAGIC "1\n"
#define TOKEN_WORD "token "

enum { CHECKSUM_LINE = sizeof "crc32 01234567\n" - 1 };

static const char *const STEP_WORDS[STEP_KINDS] = {"remove ", "entry ", "replace "};

static void step_clear(void *step) { g_free(((JournalStep *)step)->path); }

char *step_target(const JournalStep *step, const char *folder) {
  return step->path[0] == '/' ? g_strdup(step->path) : g_build_filename(folder, step->path, NULL);
}

Journal *journal_new(const char *folder) {
  Journal *journal = g_new0(Journal, 1);
  g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, folder, -1);
  memcpy(journal->token, digest, TOKEN_LENGTH);
  journal->steps = g_array_new(FALSE, FALSE, sizeof(JournalStep));
  g_array_set_clear_func(journal->steps, step_clear);
  return journal;
}

void journal_free(Journal *journal) {
  if (!journal) return;
  g_array_unref(journal->steps);
  g_free(journal);
}

void journal_add(Journal *journal, StepKind kind, const char *path) {
  const JournalStep step = {kind, g_strdup(path)};
  g_array_append_vals(journal->steps, &step, 1);
}

char *journal_outer_prefix(const Journal *journal) {
  return g_strconcat(".cwbc-", journal->token, "-", NULL);
}

char *journal_staged_name(const Journal *journal, StepKind kind, const char *path) {
  const char *slash = strrchr(path, '/');
  const char *role = kind == STEP_REMOVE ? ROLE_OLD : ROLE_NEW;
  if (!slash) return g_strconcat(STAGED_PREFIX, role, path, NULL);
  g_autofree char *prefix = journal_outer_prefix(journal);
  return g_strconcat(prefix, role, slash + 1, NULL);
}

static char *checksum_line(const char *text, size_t size) {
  return g_strdup_printf("crc32 %08lx\n", crc32_z(0, (const Bytef *)text, size));
}

char *journal_format(const Journal *journal) {
  GString *text = g_string_new(VERSION_LINE);
  g_string_append_printf(text, TOKEN_WORD "%s\n", journal->token);
  for (guint i = 0; i < journal->steps->len; i++) {
    const JournalStep *step = &g_array_index(journal->steps, JournalStep, i);
    g_string_append(text, STEP_WORDS[step->kind]);
    g_string_append_uri_escaped(text, step->path, "/", FALSE);
    g_string_append_c(text, '\n');
  }
  g_autofree char *checksum = checksum_line(text->str, text->len);
  g_string_append(text, checksum);
  return g_string_free(text, FALSE);
}

bool journal_accepts(const char *path) {
  const char *slash = strrchr(path, '/');
  const char *name = slash ? slash + 1 : path;
  return (!slash || path[0] == '/') && name[0] && strcmp(name, ".") != 0 &&
         strcmp(name, "..") != 0 && !g_str_has_prefix(name, ".cwbc-");
}

static bool parse_step(Journal *journal, const char *line) {
  for (StepKind kind = 0; kind < STEP_KINDS; kind++) {
    if (!g_str_has_prefix(line, STEP_WORDS[kind])) continue;
    g_autofree char *path = g_uri_unescape_string(line + strlen(STEP_WORDS[kind]), NULL);
    if (!path || !journal_accepts(path)) return false;
    journal_add(journal, kind, path);
    return true;
  }
  return false;
}

static bool parse_token(Journal *journal, const char *line) {
  if (!g_str_has_prefix(line, TOKEN_WORD)) return false;
  const char *token = line + strlen(TOKEN_WORD);
  if (strspn(token, "0123456789abcdef") != TOKEN_LENGTH || token[TOKEN_LENGTH]) return false;
  memcpy(journal->token, token, TOKEN_LENGTH);
  return true;
}

static bool parse_lines(Journal *journal, const char *text, size_t size) {
  if (size == 0 || text[size - 1] != '\n' || memchr(text, '\0', size)) return false;
  for (const char *at = text; at < text + size;) {
    const char *end = memchr(at, '\n', (size_t)(text + size - at));
    g_autofree char *line = g_strndup(at, (size_t)(end - at));
    if (!(at == text ? parse_token(journal, line) : parse_step(journal, line))) return false;
    at = end + 1;
  }
  return true;
}

static bool starts_with(const char *text, size_t size, const char *start) {
  return size >= strlen(start) && memcmp(text, start, strlen(start)) == 0;
}

Journal *journal_parse(const char *text, size_t size, const char *path, GError **error) {
  const size_t head = strlen(VERSION_LINE);
  const bool is_ours = starts_with(text, size, VERSION_LINE);
  if (is_ours && size >= head + CHECKSUM_LINE) {
    const size_t end = size - CHECKSUM_LINE;
    g_autofree char *checksum = checksum_line(text, end);
    g_autoptr(Journal) journal = journal_new("");
    if (memcmp(text + end, checksum, CHECKSUM_LINE) == 0 &&
        parse_lines(journal, text + head, end - head)) {
      return g_steal_pointer(&journal);
    }
  }
  if (!is_ours && size >= head && starts_with(text, size, MAGIC)) {
    error_set(error, CWBC_ERROR_DAMAGED,
              "%s: another version of cwbc was interrupted while it changed this folder\nRun any "
              "command of that version on the corpus, to finish the change.",
              path);
  } else {
    error_set(error, CWBC_ERROR_DAMAGED,
              "%s: this journal of an interrupted change is damaged\nDelete it, and build the "
              "corpus again.",
              path);
  }
  return NULL;
}
