/* Registry entries: finding, reading and writing them. */
#ifndef CWBC_FORMAT_REGISTRY_H
#define CWBC_FORMAT_REGISTRY_H

#include "base/error.h"
#include "format/component.h"
#include "text/charset.h"

typedef struct {
  char *name;
  CwbcAttributeKind kind;
  bool annotated; /* marked "# [annotations]" */
  /* On the first attribute of a declaration, the cwb-encode flag behind it, such as "-S np:2+h",
   * "-L s" or "-P feats/". It is kept in a comment, so entries by others have none. */
  char *declaration;
  char *folder; /* HOME, or what replaces it */
  ComponentPaths paths;
  /* Within the entry's `text`, if it has one: the blanks and comments before the attribute's item,
   * its keyword, and the end of its last word. */
  const char *gap, *start, *end;
} RegistryAttribute;

typedef struct {
  char *path; /* of the entry's own file, or of the data folder that it was made up for */
  char *name; /* the last part of `path` */
  char *text; /* as it was read; NULL for an entry that is new or made up */
  char *id;
  bool lacks_id; /* the entry has no ID item, so `id` is its `name` */
  char *title;   /* NAME */
  char *home;
  bool lacks_home; /* the entry has no HOME item, so `home` is the folder of its first attribute */
  char *info;      /* may be NULL */
  GHashTable *properties; /* always has "charset" */
  bool charset_guessed;   /* none is on record; the property is "utf8" or "unknown" */
  GPtrArray *attributes;  /* of RegistryAttribute, in order */
  GHashTable *by_name[CWBC_ALIGNMENT + 1]; /* the same attributes, for each kind */
} RegistryEntry;

/* An entry as the encoder starts it, with the id that `path` ends in. */
RegistryEntry *registry_entry_new(const char *path, const char *home, const char *charset);
RegistryAttribute *registry_entry_add(RegistryEntry *entry, CwbcAttributeKind kind,
                                      const char *name);
const RegistryAttribute *registry_entry_attribute(const RegistryEntry *entry,
                                                  CwbcAttributeKind kind, const char *name);
/* The same for a name that a user typed: the error offers the nearest. */
CHECKED const RegistryAttribute *registry_entry_find(const RegistryEntry *entry,
                                                     CwbcAttributeKind kind, const char *name,
                                                     GError **error);
/* The attributes of one kind, in order; they stay the entry's. */
GPtrArray *registry_entry_attributes(const RegistryEntry *entry, CwbcAttributeKind kind);
const char *registry_entry_charset(const RegistryEntry *entry);
/* The entry's charset, or NULL if it is only guessed or CWB knows none of that name. */
const Charset *entry_charset(const RegistryEntry *entry);
void registry_entry_free(RegistryEntry *entry);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RegistryEntry, registry_entry_free)

CHECKED RegistryEntry *registry_entry_parse(const char *path, const char *text, size_t size,
                                            GError **error);
CHECKED RegistryEntry *registry_entry_load(const char *path, GError **error);
/* Loads an entry, after waiting for or finishing any commit in its data folders. */
CHECKED RegistryEntry *registry_entry_open(const char *path, GError **error);
/* Finds a name in `registry` (see cwbc.h), and opens its entry. What a user has typed may also be a
 * path, and goes to corpus_find_entry(). For an unknown name the error offers the nearest. */
CHECKED RegistryEntry *registry_lookup(const char *registry, const char *name, GError **error);

/* The path of the entry in `registry` whose HOME is the absolute `folder`: the first that is named
 * as the folder, or else the only one. Otherwise NULL. */
char *registry_path_of_home(const char *registry, const char *folder);

/* In a project that has been copied or moved, the folder that lies to the entry as HOME did to the
 * original's entry, if it has the data. Otherwise NULL. */
char *registry_data_beside(const RegistryEntry *entry);
/* Fails if HOME is missing and the data is beside the entry. Opening an entry checks this. */
CHECKED bool registry_check_not_moved(const RegistryEntry *entry, GError **error);
/* Fails if a change would go to the original of a copied project. Every writer whose folder comes
 * from an entry calls this before it takes the lock. */
CHECKED bool registry_check_not_copied(const RegistryEntry *entry, GError **error);

/* The folders of a search path (see cwbc.h), in order. */
GStrv registry_folders(const char *registry);
/* The one of them that holds `entry`, as the search path spells it; "(none)" if it has no file. */
char *registry_folder_of(const char *registry, const RegistryEntry *entry);
/* The names of the entries in all of them, sorted, each once. */
GStrv registry_names(const char *registry);

/* The text for an entry from registry_entry_new(), whose files are all in HOME. Fails for a path or
 * a value that the syntax cannot hold. An entry that was read is changed by schema_edit_entry(). */
CHECKED char *registry_entry_format(const RegistryEntry *entry, GError **error);
/* Whether that can write this title or value of a property. */
bool registry_can_hold(const char *text);

/* For advice: the line that makes `folder` the data folder, with quotes if it needs them. */
char *registry_home_line(const RegistryEntry *entry, const char *folder);

/* Whether a name is usable in the registry and as part of a file name. */
CHECKED bool registry_check_corpus_name(const char *name, GError **error);
CHECKED bool registry_check_attribute_name(const char *name, GError **error);
/* Whether a query can spell an attribute's name as it is: CQP is stricter than the registry. */
bool registry_name_suits_cqp(const char *name);

/* ---- The words of an entry, as CWB's own parser tells them apart ---- */

#define DECLARATION_COMMENT "# declared as: "
#define ANNOTATIONS_COMMENT "# [annotations]"
#define BARE_WORD_ENDS " \t\n\f\r(),:"

/* The word that starts an attribute's line. */
const char *registry_keyword(CwbcAttributeKind kind);
bool registry_is_keyword(const char *word);
/* Whether CWB reads `text`, written without quotes, as one word that is no keyword. */
bool registry_is_bare_word(const char *text);

#endif
