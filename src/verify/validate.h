/* Verifies derived files against what they derive from. */
#ifndef CWBC_VERIFY_VALIDATE_H
#define CWBC_VERIFY_VALIDATE_H

#include "base/context.h"
#include "base/memory.h"
#include "format/column.h"
#include "format/component.h"
#include "io/file.h"

/* Fails with CWBC_ERROR_DAMAGED unless the lexicon and those of CWB's `files` that exist agree in
 * every bit. It runs in parallel, and its memory follows the types, not the tokens. */
CHECKED bool validate_column(CwbcContext *context, const char *name, const ComponentPaths *paths,
                             ComponentSet files, GError **error);

/* The same as a question: damage is no error, and `agree` gets the answer. */
CHECKED bool column_files_agree(CwbcContext *context, const char *name, const ComponentPaths *paths,
                                ComponentSet files, bool *agree, GError **error);

/* Parts of the above, whose errors may be file faults (see examined_attribute.h). */

/* Finds the strings in a .lexicon or an .avs. `offsets`, which starts empty, receives their
 * big-endian offsets, and `strings` borrows those. */
CHECKED bool locate_strings(const MappedFile *file, Buffer *offsets, Lexicon *strings,
                            GError **error);
/* The native ids of a .lexicon.srt, to be released with array_free(), if their strings strictly
 * ascend. That also shows the types to be unique. */
CHECKED uint32_t *load_order(const CwbcContext *context, const MappedFile *file,
                             const Lexicon *lexicon, GError **error);

#endif
