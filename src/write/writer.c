/* Takes a source through to a committed corpus, or to one for each part. */
#include "write/writer.h"

#include <inttypes.h>

#include "base/parallel.h"
#include "index/index.h"
#include "io/paths.h"
#include "verify/seal.h"
#include "write/attributes.h"
#include "write/cuts.h"
#include "write/input_names.h"
#include "write/location.h"
#include "write/replaced.h"
#include "write/summary.h"

/* The corpus, or one part of a split. Each has a folder and a commit of its own. */
typedef struct {
  CorpusLocation location;  /* empty if a stored corpus is changed */
  Transaction *transaction; /* NULL in a dry run */
  RegistryEntry *entry;
  Manifest *manifest;       /* NULL until the source is staged */
  ReplacedCorpus *replaced; /* what a new corpus finds in its folder, or NULL */
} WrittenCorpus;

struct CorpusWriter {
  CwbcContext *context;
  CwbcOutput output;
  bool dry_run;
  GPtrArray *parts;       /* of WrittenCorpus */
  GPtrArray *created;     /* folders that are removed again unless something is committed in them */
  GHashTable *counted;    /* the structures whose regions the summary counts */
  CwbcCorpus *old_corpus; /* NULL, as is the next, unless a stored corpus is changed */
  Source *old_source;
};

static void part_free(void *data) {
  WrittenCorpus *part = data;
  transaction_free(part->transaction);
  registry_entry_free(part->entry);
  manifest_free(part->manifest);
  replaced_corpus_free(part->replaced);
  location_clear(&part->location);
  g_free(part);
}

static CorpusWriter *writer_new(CwbcContext *context, const CwbcOutput *output, bool dry_run) {
  CorpusWriter *writer = g_new(CorpusWriter, 1);
  *writer = (CorpusWriter){
      .context = context,
      .output = *output,
      .dry_run = dry_run,
      .parts = g_ptr_array_new_with_free_func(part_free),
      .created = g_ptr_array_new_with_free_func(g_free),
      .counted = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
  };
  return writer;
}

void corpus_writer_free(CorpusWriter *writer) {
  if (!writer) return;
  source_free(writer->old_source);
  cwbc_corpus_close(writer->old_corpus);
  g_ptr_array_unref(writer->parts);
  folders_remove(writer->created);
  g_ptr_array_unref(writer->created);
  g_hash_table_unref(writer->counted);
  g_free(writer);
}

static WrittenCorpus *part_at(const CorpusWriter *writer, size_t index) {
  return writer->parts->pdata[index];
}

static WrittenCorpus *add_part(const CorpusWriter *writer) {
  WrittenCorpus *part = g_new0(WrittenCorpus, 1);
  g_ptr_array_add(writer->parts, part);
  return part;
}

Transaction *corpus_writer_transaction(const CorpusWriter *writer) {
  return part_at(writer, 0)->transaction;
}

const RegistryEntry *corpus_writer_entry(const CorpusWriter *writer) {
  return part_at(writer, 0)->entry;
}

/* ---- A new corpus ---- */

static bool check_location(const CorpusWriter *writer, const CorpusLocation *location,
                           GError **error) {
  g_autoptr(GError) conflict = NULL;
  if (writer->output.force || location_check_free(location, &conflict)) return true;
  if (writer->dry_run && conflict->code == CWBC_ERROR_USAGE) {
    context_warn(writer->context, "%s", conflict->message);
    return true;
  }
  g_propagate_error(error, g_steal_pointer(&conflict));
  return false;
}

static RegistryEntry *new_entry(const CwbcOutput *output, const CorpusLocation *location,
                                GError **error) {
  g_autoptr(RegistryEntry) entry =
      registry_entry_new(location->entry_path, location->folder, "utf8");
  if (output->title) {
    g_free(entry->title);
    entry->title = g_strdup(output->title);
  }
  if (output->language) {
    g_hash_table_replace(entry->properties, g_strdup("language"), g_strdup(output->language));
  }
  /* What the registry cannot hold is better refused now than after all the work. */
  g_autofree char *text = registry_entry_format(entry, error);
  return text ? g_steal_pointer(&entry) : NULL;
}

/* The location is checked under the lock, when an interrupted commit there has been finished. */
static bool open_part(const CorpusWriter *writer, GError **error) {
  WrittenCorpus *part = add_part(writer);
  const size_t number = writer->output.split_at ? writer->parts->len : 0;
  if (!location_init(&part->location, &writer->output, writer->output.name, number, error))
    return false;
  part->entry = new_entry(&writer->output, &part->location, error);
  if (!part->entry) return false;
  if (!writer->dry_run) {
    if (!folders_create(part->location.registry, writer->created, error) ||
        !folders_create(part->location.folder, writer->created, error)) {
      return false;
    }
    part->transaction = transaction_begin(writer->context, part->location.folder, error);
    if (!part->transaction) return false;
  }
  RegistryEntry *occupant = NULL;
  if (!check_location(writer, &part->location, error) ||
      !location_occupant(&part->location, &occupant, error)) {
    return false;
  }
  part->replaced = occupant ? replaced_corpus_new(occupant, error) : NULL;
  return !occupant || part->replaced;
}

/* How many parts there will be is not known yet, so all that exist in a row must be ours. A dry run
 * never learns it, and so reports on all of them. */
static bool check_later_parts(const CorpusWriter *writer, GError **error) {
  if (!writer->output.split_at) return true;
  for (size_t number = 2; number <= LIMIT_PARTS; number++) {
    g_auto(CorpusLocation) location = {0};
    if (!location_init(&location, &writer->output, writer->output.name, number, error))
      return false;
    if (!g_file_test(location.entry_path, G_FILE_TEST_EXISTS) &&
        !g_file_test(location.folder, G_FILE_TEST_EXISTS)) {
      break;
    }
    if (writer->dry_run) {
      if (!open_part(writer, error)) return false;
      continue;
    }
    bool finished = false;
    if (g_file_test(location.folder, G_FILE_TEST_IS_DIR) &&
        !transaction_recover(location.folder, &finished, error)) {
      return false;
    }
    if (!check_location(writer, &location, error)) return false;
  }
  return true;
}

CorpusWriter *corpus_writer_create(CwbcContext *context, const CwbcOutput *output, bool dry_run,
                                   GError **error) {
  if (!output->name) {
    error_set(error, CWBC_ERROR_USAGE, "the new corpus has no name\nGive one with --name.");
    return NULL;
  }
  g_autoptr(CorpusWriter) writer = writer_new(context, output, dry_run);
  if (!open_part(writer, error) || !check_later_parts(writer, error)) return NULL;
  return g_steal_pointer(&writer);
}

/* ---- A stored corpus ---- */

CorpusWriter *corpus_writer_update(CwbcContext *context, const CwbcOutput *output,
                                   CwbcCorpus *corpus, const char *label, bool dry_run,
                                   GError **error) {
  g_autoptr(CorpusWriter) writer = writer_new(context, output, dry_run);
  WrittenCorpus *part = add_part(writer);
  writer->old_corpus = corpus;
  const RegistryEntry *entry = corpus_entry(corpus);
  if (!entry->text) {
    error_set(error, CWBC_ERROR_NOT_FOUND,
              "%s: no registry entry is known for this folder, and a change must update it\nName "
              "the corpus or its registry file, or give the registry with -r.",
              entry->home);
    return NULL;
  }
  if (!may_exist(entry->home)) {
    error_set(error, CWBC_ERROR_NOT_FOUND,
              "%s: the data folder does not exist\nIf it has been moved, correct HOME in %s.",
              entry->home, entry->path);
    return NULL;
  }
  if (!registry_check_not_copied(entry, error)) return NULL;
  if (!dry_run) {
    part->transaction = transaction_begin(context, entry->home, error);
    if (!part->transaction) return NULL;
    /* Another writer may have finished between the opening and the lock. */
    writer->old_corpus = corpus_reopen_locked(corpus, error);
    cwbc_corpus_close(corpus);
    if (!writer->old_corpus) return NULL;
  }
  g_autofree ComponentSet *files =
      choose_column_files(corpus_entry(writer->old_corpus), output, true, error);
  writer->old_source = files ? source_from_corpus(context, writer->old_corpus, label, error) : NULL;
  return writer->old_source ? g_steal_pointer(&writer) : NULL;
}

const CwbcCorpus *corpus_writer_old_corpus(const CorpusWriter *writer) {
  return writer->old_corpus;
}

Source *corpus_writer_old_source(const CorpusWriter *writer) { return writer->old_source; }

/* ---- Staging ---- */

/* The files of a structure that the entry does not list are somebody's work all the same. */
static bool check_new_structures(const RegistryEntry *old, const RegistryEntry *entry,
                                 GError **error) {
  for (guint i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    const char *path = attribute->paths.of[COMPONENT_STRUC];
    if (!may_exist(path) || registry_entry_attribute(old, CWBC_STRUCTURE, attribute->name))
      continue;
    return fail(error, CWBC_ERROR_INPUT,
                "%s: the new structure '%s' would replace this file, which the entry does not "
                "list\nAdd 'STRUCTURE %s' to %s to keep its regions, or else delete the file.",
                path, attribute->name, attribute->name, old->path);
  }
  return true;
}

static bool edit_entry(const CorpusWriter *writer, WrittenCorpus *part, const Schema *schema,
                       GError **error) {
  const RegistryEntry *old = corpus_entry(writer->old_corpus);
  g_autofree char *text = schema_edit_entry(old, writer->old_source->schema, schema, error);
  part->entry = text ? registry_entry_parse(old->path, text, strlen(text), error) : NULL;
  if (!part->entry || !check_new_structures(old, part->entry, error)) return false;
  if (writer->dry_run) return true;
  for (guint i = 0; i < old->attributes->len; i++) {
    const RegistryAttribute *attribute = old->attributes->pdata[i];
    if (attribute->kind == CWBC_ALIGNMENT) continue;
    remove_components(part->transaction, &attribute->paths, COMPONENTS_ALL);
  }
  return strcmp(text, old->text) == 0 ||
         transaction_write_entry(part->transaction, old->path, text, error);
}

static bool stage_entry(const CorpusWriter *writer, WrittenCorpus *part, const Schema *schema,
                        GError **error) {
  if (writer->old_corpus) return edit_entry(writer, part, schema, error);
  g_hash_table_replace(part->entry->properties, g_strdup("charset"), g_strdup(schema->charset));
  /* A further part of a split is to be like the others. */
  const ReplacedCorpus *model = part->replaced ? part->replaced : part_at(writer, 0)->replaced;
  if (model) replaced_corpus_pass_on(model, &writer->output, part->entry);
  schema_fill_entry(schema, part->entry);
  g_autofree char *text = registry_entry_format(part->entry, error);
  return text && (writer->dry_run ||
                  transaction_write_entry(part->transaction, part->entry->path, text, error));
}

static bool check_size(const CorpusWriter *writer, const Source *source, GError **error) {
  const uint64_t limit = writer->context->limits.tokens;
  if (source->tokens == 0) {
    return fail(error, CWBC_ERROR_INPUT, "there are no tokens\nName a corpus that has some.");
  }
  return source->tokens <= limit || writer->output.split_at ||
         fail(error, CWBC_ERROR_LIMIT,
              "together there are %" PRIu64 " tokens, but a corpus holds at most %" PRIu64 "\n%s",
              source->tokens, limit,
              writer->old_corpus
                  ? "Build the new text alone, or join the two with 'cwbc merge --split-at'."
                  : "Make several with --split-at TOKENS.");
}

/* An array of Stretch. All parts are opened now: a name that is taken is better found before the
 * work than in the middle of it. */
static GArray *open_parts(const CorpusWriter *writer, Source *source, GError **error) {
  if (!writer->output.split_at || writer->dry_run) {
    const Stretch whole = {0, source->tokens};
    return g_array_append_val(g_array_new(FALSE, FALSE, sizeof whole), whole);
  }
  g_autoptr(GArray) stretches = choose_cuts(writer->context, corpus_writer_transaction(writer),
                                            source, writer->output.split_at, error);
  while (stretches && writer->parts->len < stretches->len) {
    if (!open_part(writer, error)) return NULL;
  }
  return g_steal_pointer(&stretches);
}

/* A corpus that is changed keeps the records of its inputs, and of the files that stay. */
static Manifest *start_manifest(const CorpusWriter *writer, const Source *source, GError **error) {
  const RegistryEntry *old = writer->old_corpus ? corpus_entry(writer->old_corpus) : NULL;
  g_autoptr(GError) cause = NULL;
  g_autoptr(Manifest) manifest = old ? manifest_load(old->home, &cause) : NULL;
  if (cause) {
    g_propagate_error(error, g_steal_pointer(&cause));
    return NULL;
  }
  if (!manifest || manifest_is_stale(manifest, old))
    return manifest_new(source->schema, (uint32_t)source->tokens);
  if (!seal_forget_rewritten(writer->context, old, old->home, manifest, error)) return NULL;
  manifest_set_schema(manifest, source->schema, (uint32_t)source->tokens);
  return g_steal_pointer(&manifest);
}

/* The structures of all parts are staged before any column, so that their values can be given up
 * before the indexer needs the memory. */
typedef enum { STAGE_STRUCTURES, STAGE_COLUMNS } StagingRound;

static bool stage_part(const CorpusWriter *writer, WrittenCorpus *part, Source *source,
                       StagingRound round, GError **error) {
  const Schema *schema = source->schema;
  if (round == STAGE_STRUCTURES && !stage_entry(writer, part, schema, error)) return false;
  /* A wrong name in --prefixes is refused in the first round already. */
  g_autofree ComponentSet *files =
      choose_column_files(part->entry, &writer->output, writer->old_corpus != NULL, error);
  if (!files || writer->dry_run) return files != NULL;
  AttributeStaging staging = {writer->context, part->transaction, source, part->entry};
  if (round == STAGE_COLUMNS) return stage_columns(&staging, files, error);
  part->manifest = start_manifest(writer, source, error);
  if (!part->manifest) return false;
  transaction_keep_checksums(part->transaction);
  return parallel_for(writer->context, count_structure_tasks(schema), stage_structure_task,
                      &staging, error);
}

/* Tag attributes have the regions of their element, and would only repeat its count. */
static void note_counted_structures(const CorpusWriter *writer, const Schema *schema) {
  g_autoptr(GArray) structures = schema_structures(schema);
  for (guint i = 0; i < structures->len; i++) {
    const StoredStructure *structure = &g_array_index(structures, StoredStructure, i);
    if (!structure->attribute) g_hash_table_add(writer->counted, g_strdup(structure->name));
  }
}

/* The record of a new corpus's inputs. If the corpus in its folder is one of them, the inputs of
 * that stand for it. */
static GPtrArray *name_inputs(const WrittenCorpus *part, const char *const *inputs,
                              bool *includes_old) {
  g_autoptr(GPtrArray) names = input_names_new(part->entry->home, inputs);
  const guint count = names->len;
  guint self = 0;
  while (part->replaced && g_ptr_array_find_with_equal_func(names, ".", g_str_equal, &self))
    g_ptr_array_remove_index(names, self);
  *includes_old = names->len < count;
  return *includes_old ? input_names_join(replaced_corpus_manifest(part->replaced), names)
                       : g_steal_pointer(&names);
}

/* Records where the text came from, and saves what the corpus before it would lose. */
static bool stage_history(const CorpusWriter *writer, const WrittenCorpus *part,
                          const Schema *schema, const char *const *inputs, GError **error) {
  bool includes_old = false;
  g_autoptr(GPtrArray) names = name_inputs(part, inputs, &includes_old);
  if (part->replaced)
    replaced_corpus_compare(writer->context, part->replaced,
                            &(Replacement){schema, names, includes_old});
  if (writer->dry_run) return true;
  GPtrArray *record =
      writer->old_corpus ? input_names_join(part->manifest, names) : g_steal_pointer(&names);
  g_ptr_array_unref(part->manifest->inputs);
  part->manifest->inputs = record;
  return !part->replaced ||
         replaced_corpus_set_aside(part->replaced, part->transaction, writer->created, error);
}

bool corpus_writer_stage(CorpusWriter *writer, Source *source, const char *const *inputs,
                         GError **error) {
  g_autoptr(GArray) stretches =
      check_size(writer, source, error) ? open_parts(writer, source, error) : NULL;
  if (!stretches) return false;
  note_counted_structures(writer, source->schema);
  for (StagingRound round = STAGE_STRUCTURES; round <= STAGE_COLUMNS; round++) {
    for (guint i = 0; i < stretches->len; i++) {
      g_autoptr(Source) selection =
          stretches->len > 1 ? source_select(source, &g_array_index(stretches, Stretch, i), 1)
                             : NULL;
      if (!stage_part(writer, part_at(writer, i), selection ? selection : source, round, error))
        return false;
    }
  }
  for (guint i = 0; i < writer->parts->len; i++) {
    if (!stage_history(writer, part_at(writer, i), source->schema, inputs, error)) return false;
  }
  return true;
}

/* ---- Committing ---- */

/* The parts of a split have the same inputs, so one warning of those is enough. */
static void report_replaced(const CorpusWriter *writer, const WrittenCorpus *part, bool *warned,
                            GString *summary) {
  if (!part->replaced) return;
  if (!*warned)
    *warned = replaced_corpus_warn_of_inputs(writer->context, part->replaced, writer->dry_run);
  replaced_corpus_report(writer->context, part->replaced, writer->dry_run, summary);
}

void corpus_writer_preview(const CorpusWriter *writer, GString *summary) {
  bool warned = false;
  for (guint i = 0; i < writer->parts->len; i++)
    report_replaced(writer, part_at(writer, i), &warned, summary);
}

static void warn_of_stale_parts(const CorpusWriter *writer) {
  const WrittenCorpus *first = writer->parts->pdata[0];
  g_autoptr(GString) stale = g_string_new(NULL);
  for (size_t number = writer->parts->len + 1; number <= LIMIT_PARTS; number++) {
    g_auto(CorpusLocation) location = {0};
    if (!location_init(&location, &writer->output, writer->output.name, number, NULL) ||
        !g_file_test(location.entry_path, G_FILE_TEST_EXISTS)) {
      break;
    }
    g_string_append_printf(stale, "%s%s", stale->len ? ", " : "", location.name);
  }
  if (stale->len == 0) return;
  context_warn(writer->context,
               "%s: left from an earlier split, and no part of this one: %s\nRemove the entries "
               "and their data folders, or the text will be found twice.",
               first->location.registry, stale->str);
}

bool corpus_writer_commit(CorpusWriter *writer, GString *summary, GError **error) {
  bool warned = false;
  for (guint i = 0; i < writer->parts->len; i++) {
    const WrittenCorpus *part = part_at(writer, i);
    if ((!writer->old_corpus &&
         !location_vacate(writer->context, &part->location, part->transaction, error)) ||
        !manifest_commit(part->manifest, part->transaction, error)) {
      if (i > 0) {
        context_warn(writer->context, "only the parts before %s are new\nRun the command again.",
                     part->location.name);
      }
      return false;
    }
    report_replaced(writer, part, &warned, summary);
    summary_add_corpus(summary, part->entry, writer->counted, part->manifest->tokens);
  }
  if (writer->output.split_at) warn_of_stale_parts(writer);
  summary_add_query(summary, corpus_writer_entry(writer));
  return true;
}
