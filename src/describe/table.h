/* The tables of a description, which the terminal and the report both show. */
#ifndef CWBC_DESCRIBE_TABLE_H
#define CWBC_DESCRIBE_TABLE_H

#include "describe/profile.h"

typedef struct {
  const char *heading;
  bool numeric;
} DisplayColumn;

typedef struct {
  const DisplayColumn *columns;
  size_t width;
  GPtrArray *cells; /* of UTF-8 strings, row by row */
} DisplayTable;

DisplayTable table_new(const DisplayColumn *columns, size_t width);
void table_clear(DisplayTable *table);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DisplayTable, table_clear)

/* Fills the next cell; NULL leaves it empty. */
void table_add(DisplayTable *table, const char *cell);
/* One row for each attribute of a kind. */
DisplayTable table_of_attributes(const Profile *profile, CwbcAttributeKind kind);

#endif
