/* What cwb-describe-corpus prints. Scripts read it, so every blank counts. Like CWB, it looks only
 * at which files exist and at their sizes. */
#include "corpus/corpus.h"
#include "corpus/stored.h"
#include "describe/describe.h"

enum { CELL = 16, LINE = 4 * CELL, TOKENS_IN_CODE = 1 };

static const char RULE[] = "============================================================";

static const struct {
  char letter;
  const char *plural, *type;
} KINDS[] = {
    [CWBC_COLUMN] = {'p', "positional attributes", "Positional"},
    [CWBC_STRUCTURE] = {'s', "structural attributes", "Structural"},
    [CWBC_ALIGNMENT] = {'a', "alignment  attributes", "Alignment"},
};

/* CWB shows which files it had to load for its numbers. */
typedef struct {
  Stored stored;
  ComponentSet loaded;
} InspectedAttribute;

typedef struct {
  const char *name; /* as the user typed it */
  const CwbcDescribeOptions *options;
  GString *text;
  /* These hold only while the corpus is being read. */
  const RegistryEntry *entry;
  InspectedAttribute *attributes;
  const char *registry_folder;
} CwbDescription;

/* The ints in a file, or -1 if it is missing. */
static int64_t load(InspectedAttribute *attribute, Component component) {
  if (!stored_has(&attribute->stored, COMPONENT_BIT(component))) return -1;
  attribute->loaded |= COMPONENT_BIT(component);
  return (int64_t)(attribute->stored.files[component].size / 4);
}

static int64_t count_tokens(InspectedAttribute *column) {
  if (!stored_has(&column->stored, COMPONENTS_HUFFMAN)) return load(column, COMPONENT_CORPUS);
  if (load(column, COMPONENT_CISCODE) <= TOKENS_IN_CODE) return -1;
  return (int32_t)stored_int(&column->stored, COMPONENT_CISCODE, TOKENS_IN_CODE);
}

/* ---- The overview ---- */

/* CWB has a name of its own for each ISO charset. */
static const char *charset_as_cwb(const Charset *charset) {
  static const char *const NAMES[] = {"latin1", "latin2", "latin3", "latin4", "latin5",
                                      "latin6", "latin7", "latin8", "latin9", "cyrillic",
                                      "arabic", "greek",  "hebrew"};
  if (!charset) return "<unsupported>";
  for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
    if (strcmp(charset_named(NAMES[i])->iconv_name, charset->iconv_name) == 0) return NAMES[i];
  }
  return charset->name;
}

static void tell_head(const CwbDescription *description) {
  const RegistryEntry *entry = description->entry;
  g_autofree char *file = entry->text
                              ? g_strconcat(description->registry_folder, "/", entry->name, NULL)
                              : g_strdup("(none)");
  g_string_append_printf(description->text,
                         "\n%s\nCorpus: %s\n%s\n\n"
                         "description:    %s\n"
                         "registry file:  %s\n"
                         "home directory: %s/\n"
                         "info file:      %s\n"
                         "encoding:       %s\n",
                         RULE, description->name, RULE, entry->title, file, entry->home,
                         entry->info ? entry->info : "(none)",
                         charset_as_cwb(entry_charset(entry)));
}

static bool tell_size(const CwbDescription *description, GError **error) {
  const RegistryEntry *entry = description->entry;
  guint word = 0;
  if (!g_ptr_array_find(entry->attributes, registry_entry_attribute(entry, CWBC_COLUMN, "word"),
                        &word)) {
    return fail(error, CWBC_ERROR_NOT_FOUND,
                "%s: there is no attribute 'word', which CWB needs\n"
                "'cwbc describe' does without it.",
                entry->path);
  }
  const int64_t tokens = count_tokens(&description->attributes[word]);
  if (tokens < 0) {
    g_string_append(description->text, "size (tokens):  ERROR\n\n");
  } else {
    g_string_append_printf(description->text, "size (tokens):  %" G_GINT64_FORMAT "\n\n", tokens);
  }
  return true;
}

/* A name takes as many cells as it needs with a blank after it, except at the end of a line. */
static void tell_names(const GPtrArray *attributes, GString *text) {
  size_t used = 0;
  g_string_append(text, "      ");
  for (guint i = 0; i < attributes->len; i++) {
    const RegistryAttribute *attribute = attributes->pdata[i];
    const size_t length = strlen(attribute->name);
    if (used + length > LINE) {
      g_string_append(text, used ? "\n      " : "\r      ");
      used = 0;
    }
    const size_t width = used + length < LINE ? (length / CELL + 1) * CELL : length;
    g_string_append_printf(text, "%-*s", (int)width, attribute->name);
    used += width;
  }
  g_string_append(text, "\n\n");
}

static void tell_kinds(const CwbDescription *description, bool with_names) {
  for (CwbcAttributeKind kind = CWBC_COLUMN; kind <= CWBC_ALIGNMENT; kind++) {
    g_autoptr(GPtrArray) attributes = registry_entry_attributes(description->entry, kind);
    g_string_append_printf(description->text, "%3u %s%s\n", attributes->len, KINDS[kind].plural,
                           with_names ? ":" : "");
    if (with_names) tell_names(attributes, description->text);
  }
  g_string_append_c(description->text, '\n');
}

/* ---- -s ---- */

static bool tell_column(InspectedAttribute *column, GString *text) {
  const int64_t tokens = count_tokens(column);
  const int64_t types = load(column, COMPONENT_LEXIDX);
  if (tokens <= 0 || types <= 0) return false;
  g_string_append_printf(text, "%10" G_GINT64_FORMAT " tokens, %8" G_GINT64_FORMAT " types", tokens,
                         types);
  return true;
}

static bool tell_structure(InspectedAttribute *structure, GString *text) {
  const int64_t ints = load(structure, COMPONENT_STRUC);
  const bool valued = stored_has(&structure->stored, COMPONENTS_VALUES);
  if (ints < 0) return false;
  g_string_append_printf(text, "%10" G_GINT64_FORMAT " regions%s", ints / 2,
                         valued ? " (with annotations)" : "");
  return true;
}

static bool tell_alignment(InspectedAttribute *alignment, GString *text) {
  const bool extended = stored_has(&alignment->stored, COMPONENT_BIT(COMPONENT_XALIGN));
  const int64_t ints = load(alignment, extended ? COMPONENT_XALIGN : COMPONENT_ALIGN);
  const int64_t beads = extended ? ints / 4 : ints / 2 - 1;
  if (beads < 0) return false;
  g_string_append_printf(text, "%10" G_GINT64_FORMAT " alignment blocks%s", beads,
                         extended ? " (extended)" : "");
  return true;
}

static void tell_statistics(const CwbDescription *description) {
  static bool (*const TELL[])(InspectedAttribute *, GString *) = {
      [CWBC_COLUMN] = tell_column,
      [CWBC_STRUCTURE] = tell_structure,
      [CWBC_ALIGNMENT] = tell_alignment};
  GString *text = description->text;
  for (guint i = 0; i < description->entry->attributes->len; i++) {
    const RegistryAttribute *attribute = description->entry->attributes->pdata[i];
    g_string_append_printf(text, "%c-ATT %-16s ", KINDS[attribute->kind].letter, attribute->name);
    const bool told = TELL[attribute->kind](&description->attributes[i], text);
    g_string_append(text, told ? "\n" : "           NO DATA\n");
  }
  g_string_append_c(text, '\n');
}

/* ---- -d ---- */

static void tell_component(GString *text, const char *component, const RegistryAttribute *attribute,
                           const char *path, const char *state) {
  g_string_append_printf(
      text, "  Component %s:\n    Attribute:   %s\n    Path/Value:  %s\n    State:       %s\n\n",
      component, attribute->name, path, state);
}

/* CWB adds a slash even to a folder that ends in one. */
static char *path_as_cwb(const RegistryAttribute *attribute, Component component) {
  const char *path = attribute->paths.of[component];
  const size_t length = strlen(attribute->folder);
  const bool merged = g_str_has_suffix(attribute->folder, "/") &&
                      g_str_has_prefix(path, attribute->folder) && path[length] != '/';
  return merged ? g_strconcat(attribute->folder, "/", path + length, NULL) : g_strdup(path);
}

static void tell_components(const RegistryAttribute *attribute, const InspectedAttribute *inspected,
                            GString *text) {
  static const char ABSENT[] = "defined  (valid, but not on disk)";
  g_string_append_printf(text, "Attribute %s:\n  Type:        %s Attribute\n\n", attribute->name,
                         KINDS[attribute->kind].type);
  tell_component(text, "DIR", attribute, attribute->folder, ABSENT);
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!attribute->paths.of[component] || COMPONENT_BIT(component) & COMPONENTS_OURS) continue;
    const char *state = inspected->loaded & COMPONENT_BIT(component) ? "loaded"
                        : stored_has(&inspected->stored, COMPONENT_BIT(component))
                            ? "unloaded (valid & on disk)"
                            : ABSENT;
    g_autofree char *path = path_as_cwb(attribute, component);
    tell_component(text, component_info(component)->name, attribute, path, state);
  }
  g_string_append(text, "\n\n");
}

static void tell_details(const CwbDescription *description) {
  const RegistryEntry *entry = description->entry;
  g_string_append_printf(description->text,
                         "\n\n-------------------- CORPUS SETUP ---------------------\n\n"
                         "ID:\t%s\nName:\t%s\nPath:\t%s\nInfo:\t%s\n\n"
                         "Registry Directory:\t%s\nRegistry Name:     \t%s\n\nAttributes:\n",
                         entry->lacks_id ? "(null)" : entry->id, entry->title, entry->home,
                         entry->info ? entry->info : "(null)", description->registry_folder,
                         entry->name);
  for (guint i = 0; i < entry->attributes->len; i++) {
    tell_components(entry->attributes->pdata[i], &description->attributes[i], description->text);
  }
  g_string_append(description->text,
                  "\n\n------------------------- END -------------------------\n\n");
}

static bool tell_corpus(const CwbDescription *description, GError **error) {
  const CwbcDescribeOptions *options = description->options;
  for (guint i = 0; i < description->entry->attributes->len; i++) {
    const RegistryAttribute *attribute = description->entry->attributes->pdata[i];
    Stored *stored = &description->attributes[i].stored;
    if (!stored_open(stored, attribute->name, &attribute->paths, COMPONENTS_ALL, error))
      return false;
  }
  tell_head(description);
  if (!tell_size(description, error)) return false;
  tell_kinds(description, !options->statistics && !options->details);
  if (options->statistics) tell_statistics(description);
  if (options->details) tell_details(description);
  return true;
}

static bool describe_opened(const CwbcCorpus *corpus, void *data, GError **error) {
  CwbDescription *description = data;
  const RegistryEntry *entry = description->entry = corpus_entry(corpus);
  g_autofree char *folder = registry_folder_of(description->options->registry, entry);
  g_autofree InspectedAttribute *attributes =
      g_new0(InspectedAttribute, entry->attributes->len + 1);
  description->registry_folder = folder;
  description->attributes = attributes;
  g_string_truncate(description->text, 0);
  const bool told = tell_corpus(description, error);
  for (guint i = 0; i < entry->attributes->len; i++) stored_clear(&attributes[i].stored);
  return told;
}

bool describe_as_cwb(const char *name, const CwbcDescribeOptions *options, GString *text,
                     GError **error) {
  CwbDescription description = {name, options, .text = text};
  g_autoptr(GError) cause = NULL;
  const CorpusQuery query = {.registry = options->registry, .given = name};
  if (corpus_read(&query, describe_opened, &description, &cause)) return true;
  if (cause->code == CWBC_ERROR_BUSY) g_string_truncate(text, 0); /* its figures may be mixed */
  g_propagate_error(error, g_steal_pointer(&cause));
  return false;
}
