/* The forms in which a corpus is described. Each appends to `text`. */
#ifndef CWBC_DESCRIBE_DESCRIBE_H
#define CWBC_DESCRIBE_DESCRIBE_H

#include "describe/profile.h"
#include "io/paths.h"

/* A corpus in the list of a registry. */
typedef struct {
  const char *name;
  Profile profile; /* measured with PROFILE_SIZES; of no use if there is a problem */
  char *problem;   /* in UTF-8; or NULL */
} ListedCorpus;

void describe_as_text(const Profile *profile, GString *text);
/* `corpora`, here and below, is an array of ListedCorpus. */
void list_as_text(const GArray *corpora, const char *registry, GString *text);

CHECKED bool describe_as_json(const Profile *profile, GString *text, GError **error);
CHECKED bool list_as_json(const GArray *corpora, GString *text, GError **error);

/* Needs a profile that was measured with PROFILE_CURVES. */
extern const OutputKind REPORT_KIND;
void describe_as_html(const Profile *profile, GString *text);

/* `name` is the corpus as the user typed it. After a failure, `text` still has what CWB prints. */
CHECKED bool describe_as_cwb(const char *name, const CwbcDescribeOptions *options, GString *text,
                             GError **error);

#endif
