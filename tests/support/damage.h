/* The files of data/ in memory, with their times, and random damage to them. */
#ifndef CWBC_TESTS_DAMAGE_H
#define CWBC_TESTS_DAMAGE_H

#include "support/support.h"

typedef struct {
  char *name;
  GString *bytes; /* NULL once the file is deleted */
  int64_t time;   /* in microseconds */
  bool damaged;
} SavedFile;

/* An array of SavedFile, in the order of the names. */
GPtrArray *files_load(void);
GPtrArray *files_copy(const GPtrArray *files);
/* Makes data/ hold just these. */
void files_store(const GPtrArray *files);
/* Whether data/ holds just these names and bytes. */
bool files_are_stored(const GPtrArray *files);
/* NULL if there never was such a file. */
const SavedFile *files_find(const GPtrArray *files, const char *attribute, const char *suffix);

/* Damages one to three files, and perhaps gives all of them the times of a copy. `story` receives
 * what was done. */
void files_damage(GPtrArray *files, GRand *random, GString *story);

#endif
