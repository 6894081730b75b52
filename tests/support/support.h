/* What the Criterion tests share. Each test runs in a process of its own. */
#ifndef CWBC_TESTS_SUPPORT_H
#define CWBC_TESTS_SUPPORT_H

#include <criterion/criterion.h>

#include "base/context.h"

/* A suite's .init and .fini: the test runs in an empty folder, with data/ and registry/ in it. */
void scratch_enter(void);
void scratch_leave(void);
#define SCRATCH_SUITE(name) TestSuite(name, .init = scratch_enter, .fini = scratch_leave)

/* The absolute path of a file in testdata/. The tests start in the project's top folder. */
char *testdata_path(const char *name);

void put_file(const char *path, const void *bytes, size_t size);
void put_text_file(const char *path, const char *text);
/* The content, with a NUL after it; `size` may be NULL. */
char *get_file(const char *path, size_t *size);
void remove_tree(const char *path);
/* Both folders hold files of the same names and bytes, but their manifests may name other inputs.
 */
void assert_same_files(const char *folder, const char *other);
/* `expected` is "NAME=CONTENT" for each file, hidden ones too, in order and with blanks. */
void assert_holds(const char *folder, const char *expected);

/* Gathers the context's warnings in `into`, each followed by a line end. */
void collect_warnings(CwbcContext *context, GString *into);

/* For a call that takes `&error`, a `GError *` in scope. */
#define assert_ok(call)                                                 \
  do {                                                                  \
    const bool succeeded = (call);                                      \
    cr_assert(succeeded, "%s: %s", #call, error ? error->message : ""); \
  } while (0)

/* The call fails with a message that contains `words`. */
#define assert_refused(call, words)                                                     \
  do {                                                                                  \
    const bool succeeded = (call);                                                      \
    cr_assert(!succeeded && error, "%s succeeded", #call);                              \
    cr_assert(strstr(error->message, words), "'%s' lacks '%s'", error->message, words); \
    g_clear_error(&error);                                                              \
  } while (0)

#endif
