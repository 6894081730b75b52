#include "write/writer.h"

#include <inttypes.h>

#include "io/paths.h"
#include "write/columns.h"
#include "write/location.h"
#include "write/summary.h"

typedef struct {
  CorpusWriterPart shared; /* first, so that a caller's pointer leads back here */
  CorpusLocation location;
  uint32_t tokens;
} Part;

struct CorpusWriter {
  CwbcContext *context;
  CwbcOutput output;
  char *name;
  bool dry_run;
  GPtrArray *parts;   /* of Part */
  GPtrArray *created; /* folders that go again unless something is committed in them */
};

static void part_free(void *data) {
  Part *part = data;
  transaction_free(part->shared.transaction);
  registry_entry_free(part->shared.entry);
  location_clear(&part->location);
  g_free(part);
}

void corpus_writer_free(CorpusWriter *target) {
  if (!target) return;
  g_ptr_array_unref(target->parts);
  folders_remove(target->created);
  g_ptr_array_unref(target->created);
  g_free(target->name);
  g_free(target);
}

/* ---- Opening ---- */

static bool check_location(const CorpusWriter *target, const CorpusLocation *location,
                           GError **error) {
  g_autoptr(GError) conflict = NULL;
  if (target->output.force || location_check_free(location, &conflict)) return true;
  if (target->dry_run && conflict->code == CWBC_ERROR_USAGE) {
    context_warn(target->context, "%s", conflict->message);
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

/* The place is checked under the lock, when an interrupted commit there has been finished. */
static bool open_part(CorpusWriter *target, GError **error) {
  Part *part = g_new0(Part, 1);
  g_ptr_array_add(target->parts, part);
  const size_t number = target->output.split_at ? target->parts->len : 0;
  if (!location_init(&part->location, &target->output, target->name, number, error)) return false;
  part->shared.entry = new_entry(&target->output, &part->location, error);
  if (!part->shared.entry) return false;
  if (!target->dry_run) {
    if (!folders_create(part->location.registry, target->created, error) ||
        !folders_create(part->location.folder, target->created, error)) {
      return false;
    }
    part->shared.transaction = transaction_begin(target->context, part->location.folder, error);
    if (!part->shared.transaction) return false;
  }
  return check_location(target, &part->location, error);
}

/* How many parts there will be is not known yet, so all that exist in a row must be ours. */
static bool check_later_parts(const CorpusWriter *target, GError **error) {
  if (!target->output.split_at || target->dry_run) return true;
  for (size_t number = 2; number <= LIMIT_PARTS; number++) {
    g_auto(CorpusLocation) location = {0};
    if (!location_init(&location, &target->output, target->name, number, error)) return false;
    if (!g_file_test(location.entry_path, G_FILE_TEST_EXISTS) &&
        !g_file_test(location.folder, G_FILE_TEST_EXISTS)) {
      break;
    }
    bool finished = false;
    if (g_file_test(location.folder, G_FILE_TEST_IS_DIR) &&
        !transaction_recover(location.folder, &finished, error)) {
      return false;
    }
    if (!check_location(target, &location, error)) return false;
  }
  return true;
}

CorpusWriter *corpus_writer_open(CwbcContext *context, const CwbcOutput *output,
                                 const char *first_input, bool dry_run, GError **error) {
  if (!output->name && !first_input) {
    error_set(error, CWBC_ERROR_USAGE, "the new corpus has no name\nGive one with --name.");
    return NULL;
  }
  g_autoptr(CorpusWriter) target = g_new(CorpusWriter, 1);
  *target = (CorpusWriter){
      .context = context,
      .output = *output,
      .name = location_name(output, first_input),
      .dry_run = dry_run,
      .parts = g_ptr_array_new_with_free_func(part_free),
      .created = g_ptr_array_new_with_free_func(g_free),
  };
  if (!open_part(target, error) || !check_later_parts(target, error)) return NULL;
  return g_steal_pointer(&target);
}

CorpusWriterPart *corpus_writer_first(const CorpusWriter *target) {
  return target->parts->pdata[0];
}

CorpusWriterPart *corpus_writer_part(CorpusWriter *target, size_t index, GError **error) {
  if (index < target->parts->len) return target->parts->pdata[index];
  if (index >= LIMIT_PARTS) {
    error_set(error, CWBC_ERROR_LIMIT,
              "%s: --split-at %" PRIu32 " makes more than %d parts\nChoose a larger size.",
              target->name, target->output.split_at, LIMIT_PARTS);
    return NULL;
  }
  return open_part(target, error) ? target->parts->pdata[index] : NULL;
}

/* ---- Staging ---- */

static ComponentSet *choose_forms(const CorpusWriter *target, const CorpusWriterPart *part,
                                  GError **error) {
  return columns_forms(part->entry, target->output.no_compress ? FORM_PLAIN : FORM_COMPRESSED,
                       target->output.prefixes, error);
}

bool corpus_writer_check_prefixes(const CorpusWriter *target, const CorpusWriterPart *part,
                                  GError **error) {
  g_autofree ComponentSet *forms = choose_forms(target, part, error);
  return forms != NULL;
}

bool corpus_writer_stage(CorpusWriter *target, CorpusWriterPart *part,
                         const CorpusWriterColumn *columns, GError **error) {
  g_autofree ComponentSet *forms = choose_forms(target, part, error);
  g_autofree char *text = forms ? registry_entry_format(part->entry, error) : NULL;
  ((Part *)part)->tokens = columns[0].tokens.size;
  return text &&
         columns_stage(target->context, part->transaction, part->entry, columns, forms, error) &&
         transaction_write_entry(part->transaction, part->entry->path, text, error);
}

/* ---- Committing ---- */

static bool commit_part(const CorpusWriter *target, const Part *part, GError **error) {
  const CorpusWriterPart *shared = &part->shared;
  if (!location_vacate(target->context, &part->location, shared->transaction, error)) return false;
  for (size_t i = 0; i < shared->entry->attributes->len; i++) {
    const RegistryAttribute *attribute = shared->entry->attributes->pdata[i];
    remove_components(shared->transaction, &attribute->paths);
  }
  return transaction_commit(shared->transaction, error);
}

static void warn_of_stale_parts(const CorpusWriter *target) {
  const Part *first = target->parts->pdata[0];
  g_autoptr(GString) stale = g_string_new(NULL);
  for (size_t number = target->parts->len + 1; number <= LIMIT_PARTS; number++) {
    g_auto(CorpusLocation) location = {0};
    if (!location_init(&location, &target->output, target->name, number, NULL) ||
        !g_file_test(location.entry_path, G_FILE_TEST_EXISTS)) {
      break;
    }
    g_string_append_printf(stale, "%s%s", stale->len ? ", " : "", location.name);
  }
  if (stale->len == 0) return;
  context_warn(target->context,
               "%s: left from an earlier split, and no part of this one: %s\nRemove the entries "
               "and their data folders, or the text will be found twice.",
               first->location.registry, stale->str);
}

bool corpus_writer_commit(CorpusWriter *target, GString *summary, GError **error) {
  for (size_t i = 0; i < target->parts->len; i++) {
    const Part *part = target->parts->pdata[i];
    if (!commit_part(target, part, error)) {
      if (i > 0) {
        context_warn(target->context, "only the parts before %s are new\nRun the command again.",
                     part->location.name);
      }
      return false;
    }
    summary_add_corpus(summary, part->shared.entry, part->tokens);
  }
  if (target->output.split_at) warn_of_stale_parts(target);
  summary_add_query(summary, corpus_writer_first(target)->entry);
  return true;
}
