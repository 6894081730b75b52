#include "write/join.h"

#include <inttypes.h>

#include "write/join_regions.h"
#include "write/join_tokens.h"

bool join_check_size(const CwbcContext *context, const Layout *layout, const char *remedy,
                     GError **error) {
  if (layout->tokens == 0) {
    return fail(error, CWBC_ERROR_INPUT, "there are no tokens\nName a corpus that has some.");
  }
  return layout->tokens <= context->limits.tokens ||
         fail(error, CWBC_ERROR_LIMIT,
              "together there are %" PRIu64 " tokens, but a corpus holds at most %" PRIu64 "\n%s",
              layout->tokens, context->limits.tokens, remedy);
}

/* CWB's entries do not say which columns hold sets, but one of ours among the volumes may. */
static char *column_declaration(const Layout *layout, size_t index) {
  const char *name = ((const RegistryAttribute *)layout->columns->pdata[index])->name;
  for (size_t i = 0; i < layout->count; i++) {
    const RegistryEntry *entry = layout->volumes[i].entry;
    const char *declaration = registry_entry_attribute(entry, CWBC_COLUMN, name)->declaration;
    if (declaration) return g_strdup(declaration);
  }
  return NULL;
}

static void describe(const Layout *layout, RegistryEntry *entry) {
  g_hash_table_replace(entry->properties, g_strdup("charset"),
                       g_strdup(volume_charset(layout->volumes)));
  for (size_t i = 0; i < layout->columns->len; i++) {
    const RegistryAttribute *column = layout->columns->pdata[i];
    registry_entry_add(entry, CWBC_COLUMN, column->name)->declaration =
        column_declaration(layout, i);
  }
  for (size_t i = 0; i < layout->members->len; i++) {
    const Member *member = &g_array_index(layout->members, Member, i);
    RegistryAttribute *attribute = registry_entry_add(entry, CWBC_STRUCTURE, member->name);
    attribute->annotated = member_has_values(member);
    attribute->declaration = member_declaration(member);
  }
}

static bool join_part(CwbcContext *context, const Layout *layout, Stretch stretch,
                      CorpusWriter *target, CorpusWriterPart *part, GError **error) {
  describe(layout, part->entry);
  if (!corpus_writer_check_prefixes(target, part, error) ||
      !join_regions(context, part->transaction, layout, stretch, part->entry, error)) {
    return false;
  }
  g_autoptr(JoinedColumns) columns =
      join_tokens(context, part->transaction, layout, stretch, error);
  return columns && corpus_writer_stage(target, part, joined_columns(columns), error);
}

typedef struct {
  const Layout *layout;
  GPtrArray *names; /* of each layer's attribute */
} Layers;

static bool region_at(const void *data, size_t layer, uint64_t position, Stretch *region,
                      GError **error) {
  const Layers *layers = data;
  const Volume *volume = layers->layout->volumes;
  while (position >= volume->start + volume->tokens) volume++;
  g_autoptr(CwbcStructure) structure = NULL;
  if (!volume_open_structure(volume, layers->names->pdata[layer], &structure, error)) return false;
  const uint32_t number =
      structure ? cwbc_structure_at(structure, (uint32_t)(position - volume->start)) : CWBC_NONE;
  CwbcRange range;
  *region = (Stretch){0};
  if (number == CWBC_NONE) return true;
  if (!cwbc_structure_region(structure, number, &range, error)) return false;
  *region = (Stretch){volume->start + range.first, volume->start + range.last + 1};
  return true;
}

static GArray *choose_cuts(CwbcContext *context, const Layout *layout, uint32_t size,
                           GError **error) {
  g_autofree CutLayer *layers = g_new(CutLayer, layout->members->len);
  g_autoptr(GPtrArray) names = g_ptr_array_new();
  for (size_t i = 0; i < layout->members->len; i++) {
    const Member *member = &g_array_index(layout->members, Member, i);
    if (member->field->name) continue;
    layers[names->len] = (CutLayer){member->family->name, member->family->flat};
    g_ptr_array_add(names, member->name);
  }
  const CutSource source = {
      .label = layout->count == 1 ? layout->volumes->label : "the merged text",
      .tokens = layout->tokens,
      .layers = layers,
      .count = names->len,
      .region_at = region_at,
      .data = &(Layers){layout, names}};
  return cuts_choose(context, &source, size, error);
}

bool join_to_target(CwbcContext *context, const Layout *layout, uint32_t split_at,
                    CorpusWriter *target, GError **error) {
  if (!split_at || layout->tokens == 0) {
    return join_check_size(context, layout, "Make several with --split-at TOKENS.", error) &&
           join_part(context, layout, (Stretch){0, layout->tokens}, target,
                     corpus_writer_first(target), error);
  }
  g_autoptr(GArray) stretches = choose_cuts(context, layout, split_at, error);
  if (!stretches) return false;
  /* A name that is taken is better found before the work than in the middle of it. */
  for (size_t i = 0; i < stretches->len; i++) {
    if (!corpus_writer_part(target, i, error)) return false;
  }
  for (size_t i = 0; i < stretches->len; i++) {
    const Stretch stretch = g_array_index(stretches, Stretch, i);
    if (!join_part(context, layout, stretch, target, corpus_writer_part(target, i, error), error)) {
      return false;
    }
  }
  return true;
}
