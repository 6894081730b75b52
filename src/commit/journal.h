/* The journal of a commit: what is to be removed and renamed. cwbc-commit(5) gives its format. */
#ifndef CWBC_COMMIT_JOURNAL_H
#define CWBC_COMMIT_JOURNAL_H

#include "base/error.h"

#define JOURNAL_NAME ".cwbc-commit"

/* A staged file's name is a prefix, a role, and the name of its target:
 * .cwbc-staged-new-word.corpus. */
#define STAGED_PREFIX ".cwbc-staged-" /* in other folders a token stands in place of "staged" */
#define ROLE_NEW "new-"
#define ROLE_OLD "old-" /* an empty file that permits a removal in another folder */
enum { TOKEN_LENGTH = 16 };

typedef enum { STEP_REMOVE, STEP_ENTRY, STEP_REPLACE, STEP_KINDS } StepKind;

typedef struct {
  StepKind kind;
  char *path; /* a plain name in the data folder, or an absolute path */
} JournalStep;

typedef struct {
  char token[TOKEN_LENGTH + 1]; /* tells the data folder's files from others' in a shared folder */
  GArray *steps;
} Journal;

/* The path of the file that a step changes, given the data folder. */
char *step_target(const JournalStep *step, const char *folder);

/* An empty journal for the data folder with this canonical path. */
Journal *journal_new(const char *folder);
void journal_free(Journal *journal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Journal, journal_free)

/* Whether a step may have this path. */
bool journal_accepts(const char *path);
void journal_add(Journal *journal, StepKind kind, const char *path);
/* How the names of the journal's staged files start in other folders. */
char *journal_outer_prefix(const Journal *journal);
/* The name of the staged file for a step, which lies beside the step's target. */
char *journal_staged_name(const Journal *journal, StepKind kind, const char *path);

char *journal_format(const Journal *journal);
/* `path` is for messages. */
CHECKED Journal *journal_parse(const char *text, size_t size, const char *path, GError **error);

#endif
