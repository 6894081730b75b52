/* The end of a dry run: the commands that build the same corpus with CWB's flags, and what they
 * cannot do. Such a caveat is named only if these options and inputs have brought it about. */
#include <inttypes.h>

#include "build/findings.h"
#include "text/escape.h"

/* ---- Caveats ---- */

static bool skips_inner_field(const FieldLayout *fields) {
  const GPtrArray *columns = fields->columns;
  for (guint i = fields->format.reader->numbered; i + 1 < columns->len; i++) {
    if (!columns->pdata[i] && columns->pdata[i + 1]) return true;
  }
  return false;
}

static bool renames_tags(const Schema *schema) {
  g_autoptr(GArray) structures = schema_structures(schema);
  for (guint i = 0; i < structures->len; i++) {
    const SchemaItem *item = g_array_index(structures, StoredStructure, i).item;
    if (item->source_name && strcmp(item->name, item->source_name) != 0) return true;
  }
  return false;
}

/* cwb-encode takes the token "<unk>" for a tag only if a structure has that name, or -0 does. */
static bool has_token_like_known_tag(const EncodedText *encoded, const RegistryEntry *entry) {
  const StringSet *words = encoded->columns[0].value_set.strings;
  for (uint32_t id = 0; id < string_set_count(words); id++) {
    size_t length = 0;
    const char *word = string_set_string(words, id, &length);
    word += *word == '|'; /* in a column of feature sets */
    if (*word != '<') continue;
    word += 1 + (word[1] == '/');
    const char *end = skip_name(word, word + strlen(word), false);
    g_autofree char *name = g_strndup(word, (size_t)(end - word));
    if (registry_entry_attribute(entry, CWBC_STRUCTURE, name) ||
        tag_table_find_string(encoded->tags, CWBC_NONE, name) == TAG_IGNORED) {
      return true;
    }
  }
  return false;
}

/* The set of Extension that was used, less those that make no difference with these flags. */
static unsigned find_extensions(const Inference *inference, const RegistryEntry *entry,
                                size_t plain_inputs) {
  const EncodedText *encoded = inference->encoded;
  unsigned used = encoded->problems.extensions;
  for (size_t i = 0; i < encoded->inputs->len; i++) {
    used |= input_extensions(&g_array_index(encoded->inputs, Input, i));
  }
  if (!inference->fields.format.keeps_entities) used &= ~(unsigned)EXTENSION_COMMENT;
  if (plain_inputs == 0) used &= ~(unsigned)EXTENSION_SENTENCE_ENDS_WITH_INPUT;
  if (used & EXTENSION_TOKEN_LIKE_TAG && !has_token_like_known_tag(encoded, entry)) {
    used &= ~(unsigned)EXTENSION_TOKEN_LIKE_TAG;
  }
  return used;
}

/* How many inputs have sentences that end at empty lines. */
static size_t count_plain_inputs(const EncodedText *encoded) {
  size_t count = 0;
  for (size_t i = 0; i < encoded->inputs->len; i++) count += encoded->is_plain[i];
  return encoded->tags->sentence == CWBC_NONE ? 0 : count;
}

static char *describe_caveats(const Inference *inference, const RegistryEntry *entry) {
  const CwbcBuildOptions *options = inference->options;
  const size_t plain_inputs = count_plain_inputs(inference->encoded);
  const unsigned used = find_extensions(inference, entry, plain_inputs);
  const struct {
    bool applies;
    const char *what;
  } CAVEATS[] = {
      {options->encoding != NULL, "convert the encoding"},
      {used & EXTENSION_STORAGE && !options->encoding,
       "read UTF-16, CR line ends, or other compression than in *.gz and *.bz2"},
      {used & EXTENSION_TABLE, "read such a table"},
      {used & EXTENSION_HEADER, "skip the header"},
      {skips_inner_field(&inference->fields), "skip a column"},
      {used & EXTENSION_FIELD_ORDER, "reorder columns"},
      {used & EXTENSION_CHARACTER_REFERENCE, "decode character references such as &#228;"},
      {used & EXTENSION_METADATA, "keep the comments"},
      {used & EXTENSION_COMMENT, "skip XML comments without decoding entities"},
      {used & EXTENSION_LONG_COMMENT, "skip a comment or declaration of several lines"},
      {used & EXTENSION_SEVERAL_TAGS, "read several tags in one line"},
      {used & EXTENSION_INDENT, "pass over tabs before a tag or in an empty line"},
      {used & EXTENSION_XML_NAME, "read names with ':' or '.' in a tag"},
      {used & EXTENSION_BARE_VALUE, "read a value without quotes, such as n=1.5, to its end"},
      {used & EXTENSION_TOKEN_LIKE_COMMENT, "keep a token that starts with '<!' or '<?'"},
      {used & EXTENSION_TOKEN_LIKE_TAG, "keep a token that starts like one of the tags"},
      {used & EXTENSION_TAG_AMONG_NUMBERED, "keep the tags among these token lines"},
      {used & EXTENSION_SENTENCE_ENDS_WITH_INPUT, "end a sentence at the end of a file"},
      {plain_inputs > 0 && plain_inputs < inference->encoded->inputs->len,
       "end sentences at empty lines only in the files without tags"},
      {renames_tags(inference->schema), "rename tags"},
      {options->output.title || options->output.language, "set the title or the language"},
      {options->output.split_at > 0, "split the corpus"},
  };
  GString *text = g_string_new(NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(CAVEATS); i++) {
    if (!CAVEATS[i].applies) continue;
    g_string_append_printf(text, "Unlike build, these commands cannot %s.\n", CAVEATS[i].what);
  }
  return g_string_free(text, FALSE);
}

/* ---- The commands ---- */

/* The schema as far as cwb-encode can read it from these inputs. A first field that numbers the
 * tokens has a flag of its own, and regions without tags are there only as sentences. */
static void add_declarations(const Inference *inference, GString *command) {
  const Reader *reader = inference->fields.format.reader;
  const Column *numbers = reader->numbered ? inference->fields.columns->pdata[0] : NULL;
  g_autofree char *number_column = numbers ? schema_item_argument(numbers) : NULL;
  if (reader->numbered && !numbers) shell_append(command, "-n");
  shell_append_option(command, "-N", number_column);

  const Schema *schema = inference->schema;
  g_autoptr(Schema) declared = schema_new(schema->charset);
  for (guint i = numbers != NULL; i < schema->columns->len; i++) {
    schema_item_add_copy(declared->columns, schema->columns->pdata[i]);
  }
  if (declared->columns->len == 0) shell_append_option(command, "-p", "-");
  for (guint i = 0; i < schema->elements->len; i++) {
    const Element *element = schema->elements->pdata[i];
    if (!reader->implicit_regions) {
      g_ptr_array_add(declared->elements, element_copy(element));
    } else if (inference->tags->listed[i] == inference->tags->sentence) {
      g_ptr_array_add(declared->elements,
                      element_parse(CWBC_DECLARE_SENTENCES, element->tag.name, NULL));
    }
  }
  schema_append_flags(declared, command);
}

/* -0 refuses a name that CWB cannot read in a tag, and one that has been declared. */
static void add_ignore_flags(char *const *tags, const RegistryEntry *entry, GString *command) {
  for (; *tags; tags++) {
    const char *end = *tags + strlen(*tags);
    if (**tags && skip_name(*tags, end, false) == end &&
        !g_strv_contains((const char *const *)tags + 1, *tags) &&
        !registry_entry_attribute(entry, CWBC_STRUCTURE, *tags)) {
      shell_append_option(command, "-0", *tags);
    }
  }
}

void dry_run_show_commands(const Inference *inference, const RegistryEntry *entry,
                           GString *summary) {
  g_autofree char *registry = g_path_get_dirname(entry->path);
  g_string_append_printf(summary, "Tokens      %" PRIu64 "\n", inference->encoded->tokens);
  g_autofree char *caveats = describe_caveats(inference, entry);
  g_string_append_printf(summary, "\nNothing is written. With CWB's flags, the %s is:\n\nmkdir -p",
                         *caveats ? "nearest" : "same");
  shell_append(summary, entry->home);
  shell_append(summary, registry);
  g_string_append(summary, "\ncwb-encode");
  shell_append_option(summary, "-d", entry->home);
  shell_append_option(summary, "-R", entry->path);
  for (size_t i = 0; i < inference->files->len; i++)
    shell_append_option(summary, "-f", inference->files->pdata[i]);
  const DecodedSchema *decoded = &inference->fields.decoded;
  const bool skips_empty = g_array_index(inference->encoded->inputs, Input, 0).dialect.skip_empty;
  g_string_append_printf(summary, " -%s%s%s", inference->fields.format.keeps_entities ? "" : "x",
                         skips_empty ? "s" : "", decoded->keeps_blanks ? "" : "B");
  shell_append_option(summary, "-U", decoded->keeps_empty ? "" : NULL);
  shell_append_option(summary, "-c", inference->schema->charset);
  add_declarations(inference, summary);
  add_ignore_flags(inference->ignored, entry, summary);
  g_string_append(summary, inference->options->output.no_compress ? "\ncwb-makeall" : "\ncwb-make");
  g_autofree char *id = g_ascii_strup(entry->id, -1);
  shell_append_option(summary, "-r", registry);
  shell_append(summary, id);
  g_string_append_c(summary, '\n');
  g_string_append(summary, caveats);
}
