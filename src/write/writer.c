#include "write/writer.h"

#include <inttypes.h>

#include "io/paths.h"
#include "write/columns.h"
#include "write/location.h"
#include "write/summary.h"

typedef struct {
  TargetPart shared; /* first, so that a caller's pointer leads back here */
  Place place;
  uint32_t tokens;
} Part;

struct Target {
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
  place_clear(&part->place);
  g_free(part);
}

void target_free(Target *target) {
  if (!target) return;
  g_ptr_array_unref(target->parts);
  folders_remove(target->created);
  g_ptr_array_unref(target->created);
  g_free(target->name);
  g_free(target);
}

/* ---- Opening ---- */

static bool check_place(const Target *target, const Place *place, GError **error) {
  g_autoptr(GError) conflict = NULL;
  if (target->output.force || place_check_free(place, &conflict)) return true;
  if (target->dry_run && conflict->code == CWBC_ERROR_USAGE) {
    context_warn(target->context, "%s", conflict->message);
    return true;
  }
  g_propagate_error(error, g_steal_pointer(&conflict));
  return false;
}

static RegistryEntry *new_entry(const CwbcOutput *output, const Place *place, GError **error) {
  g_autoptr(RegistryEntry) entry = registry_entry_new(place->entry_path, place->folder, "utf8");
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
static bool open_part(Target *target, GError **error) {
  Part *part = g_new0(Part, 1);
  g_ptr_array_add(target->parts, part);
  const size_t number = target->output.split_at ? target->parts->len : 0;
  if (!place_init(&part->place, &target->output, target->name, number, error)) return false;
  part->shared.entry = new_entry(&target->output, &part->place, error);
  if (!part->shared.entry) return false;
  if (!target->dry_run) {
    if (!folders_create(part->place.registry, target->created, error) ||
        !folders_create(part->place.folder, target->created, error)) {
      return false;
    }
    part->shared.transaction = transaction_begin(target->context, part->place.folder, error);
    if (!part->shared.transaction) return false;
  }
  return check_place(target, &part->place, error);
}

/* How many parts there will be is not known yet, so all that exist in a row must be ours. */
static bool check_later_parts(const Target *target, GError **error) {
  if (!target->output.split_at || target->dry_run) return true;
  for (size_t number = 2; number <= LIMIT_PARTS; number++) {
    g_auto(Place) place = {0};
    if (!place_init(&place, &target->output, target->name, number, error)) return false;
    if (!g_file_test(place.entry_path, G_FILE_TEST_EXISTS) &&
        !g_file_test(place.folder, G_FILE_TEST_EXISTS)) {
      break;
    }
    bool finished = false;
    if (g_file_test(place.folder, G_FILE_TEST_IS_DIR) &&
        !transaction_recover(place.folder, &finished, error)) {
      return false;
    }
    if (!check_place(target, &place, error)) return false;
  }
  return true;
}

Target *target_open(CwbcContext *context, const CwbcOutput *output, const char *first_input,
                    bool dry_run, GError **error) {
  if (!output->name && !first_input) {
    error_set(error, CWBC_ERROR_USAGE, "the new corpus has no name\nGive one with --name.");
    return NULL;
  }
  g_autoptr(Target) target = g_new(Target, 1);
  *target = (Target){
      .context = context,
      .output = *output,
      .name = place_name(output, first_input),
      .dry_run = dry_run,
      .parts = g_ptr_array_new_with_free_func(part_free),
      .created = g_ptr_array_new_with_free_func(g_free),
  };
  if (!open_part(target, error) || !check_later_parts(target, error)) return NULL;
  return g_steal_pointer(&target);
}

TargetPart *target_first(const Target *target) { return target->parts->pdata[0]; }

TargetPart *target_part(Target *target, size_t index, GError **error) {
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

static ComponentSet *choose_forms(const Target *target, const TargetPart *part, GError **error) {
  return columns_forms(part->entry, target->output.no_compress ? FORM_PLAIN : FORM_COMPRESSED,
                       target->output.prefixes, error);
}

bool target_check_prefixes(const Target *target, const TargetPart *part, GError **error) {
  g_autofree ComponentSet *forms = choose_forms(target, part, error);
  return forms != NULL;
}

bool target_stage(Target *target, TargetPart *part, const TargetColumn *columns, GError **error) {
  g_autofree ComponentSet *forms = choose_forms(target, part, error);
  g_autofree char *text = forms ? registry_entry_format(part->entry, error) : NULL;
  ((Part *)part)->tokens = columns[0].tokens.size;
  return text &&
         columns_stage(target->context, part->transaction, part->entry, columns, forms, error) &&
         transaction_write_entry(part->transaction, part->entry->path, text, error);
}

/* ---- Committing ---- */

static bool commit_part(const Target *target, const Part *part, GError **error) {
  const TargetPart *shared = &part->shared;
  if (!place_vacate(target->context, &part->place, shared->transaction, error)) return false;
  for (size_t i = 0; i < shared->entry->attributes->len; i++) {
    const RegistryAttribute *attribute = shared->entry->attributes->pdata[i];
    remove_components(shared->transaction, &attribute->paths);
  }
  return transaction_commit(shared->transaction, error);
}

static void warn_of_stale_parts(const Target *target) {
  const Part *first = target->parts->pdata[0];
  g_autoptr(GString) stale = g_string_new(NULL);
  for (size_t number = target->parts->len + 1; number <= LIMIT_PARTS; number++) {
    g_auto(Place) place = {0};
    if (!place_init(&place, &target->output, target->name, number, NULL) ||
        !g_file_test(place.entry_path, G_FILE_TEST_EXISTS)) {
      break;
    }
    g_string_append_printf(stale, "%s%s", stale->len ? ", " : "", place.name);
  }
  if (stale->len == 0) return;
  context_warn(target->context,
               "%s: left from an earlier split, and no part of this one: %s\nRemove the entries "
               "and their data folders, or the text will be found twice.",
               first->place.registry, stale->str);
}

bool target_commit(Target *target, GString *summary, GError **error) {
  for (size_t i = 0; i < target->parts->len; i++) {
    const Part *part = target->parts->pdata[i];
    if (!commit_part(target, part, error)) {
      if (i > 0) {
        context_warn(target->context, "only the parts before %s are new\nRun the command again.",
                     part->place.name);
      }
      return false;
    }
    summary_add_corpus(summary, part->shared.entry, part->tokens);
  }
  if (target->output.split_at) warn_of_stale_parts(target);
  summary_add_query(summary, target_first(target)->entry);
  return true;
}
