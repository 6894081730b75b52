/* The tables of a description, which the terminal and the report both show. */
#ifndef CWBC_DESCRIBE_TABLE_H
#define CWBC_DESCRIBE_TABLE_H

#include "describe/profile.h"

typedef struct {
  const char *heading;
  bool numeric;
} TableColumn;

typedef struct {
  const TableColumn *columns;
  size_t width;
  GPtrArray *cells; /* of UTF-8 strings, row by row */
} Table;

Table table_new(const TableColumn *columns, size_t width);
void table_clear(Table *table);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Table, table_clear)

/* Fills the next cell; NULL leaves it empty. */
void table_add(Table *table, const char *cell);
/* One row for each attribute of a kind. */
Table table_of_attributes(const Profile *profile, CwbcAttributeKind kind);

#endif
