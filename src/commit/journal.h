/* The record of a commit: what is to be removed and renamed. cwbc-commit(5) gives its format. */
#ifndef CWBC_COMMIT_JOURNAL_H
#define CWBC_COMMIT_JOURNAL_H

#include "base/error.h"

#define RECORD_NAME ".cwbc-commit"

/* A staged file's name is a prefix, a role, and the name of its target. */
#define STAGED_PREFIX ".cwbc-staged-" /* in other folders a token stands in place of "staged" */
#define ROLE_NEW "new-"
#define ROLE_OLD "old-" /* an empty file that vouches for a removal in another folder */
enum { TOKEN_LENGTH = 16 };

typedef enum { STEP_REMOVE, STEP_ENTRY, STEP_REPLACE, STEP_KINDS } StepKind;

typedef struct {
  StepKind kind;
  char *path; /* a plain name in the data folder, or an absolute path */
} Step;

typedef struct {
  char token[TOKEN_LENGTH + 1]; /* tells the data folder's files from others' in a shared folder */
  GArray *steps;
} Record;

char *step_target(const Step *step, const char *folder);

/* An empty record for the data folder with this canonical path. */
Record *record_new(const char *folder);
void record_free(Record *record);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Record, record_free)

/* Whether a step may have this path. */
bool record_accepts(const char *path);
void record_add(Record *record, StepKind kind, const char *path);
/* How the names of the record's staged files start in other folders. */
char *record_outer_prefix(const Record *record);
/* The name of the staged file for a step, which lies beside the step's target. */
char *record_staged_name(const Record *record, StepKind kind, const char *path);

char *record_format(const Record *record);
/* `path` is for messages. */
CHECKED Record *record_parse(const char *text, size_t size, const char *path, GError **error);

#endif
