/* What cwb-encode owes to a folder with a manifest. */
#ifndef CWBC_BUILD_ENCODE_SEALED_H
#define CWBC_BUILD_ENCODE_SEALED_H

#include "format/manifest.h"

/* Brings the manifest's schema and size up to date with the attributes of `entry` and `schema`,
 * which have just been encoded. Fails if their length is not that of the columns that stay.
 * `writes_entry` says that the registry will list the encoded attributes alone. */
CHECKED bool note_encoding(Manifest *manifest, const RegistryEntry *entry, const Schema *schema,
                           uint32_t tokens, bool writes_entry, GError **error);

#endif
