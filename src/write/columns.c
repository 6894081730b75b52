#include "write/columns.h"

#include "index/index.h"
#include "trie/prefix_index.h"
#include "write/location.h"

ComponentSet *columns_forms(const RegistryEntry *entry, ComponentSet form, const char *prefixes,
                            GError **error) {
  g_autoptr(GPtrArray) attributes = registry_entry_attributes(entry, CWBC_COLUMN);
  const size_t count = attributes->len;
  g_autofree const char **names = g_new0(const char *, count + 1);
  g_autofree bool *chosen = g_new0(bool, count + 1);
  for (size_t i = 0; i < count; i++) names[i] = ((RegistryAttribute *)attributes->pdata[i])->name;
  if (!prefix_index_choose(prefixes, names, chosen, error)) return NULL;
  ComponentSet *forms = g_new(ComponentSet, count + 1);
  for (size_t i = 0; i < count; i++) forms[i] = form | (chosen[i] ? COMPONENTS_OURS : 0);
  return forms;
}

static bool store_lexicon(Transaction *transaction, const ComponentPaths *paths,
                          const Lexicon *lexicon, GError **error) {
  return transaction_write(transaction, paths->of[COMPONENT_LEXICON], lexicon->strings,
                           lexicon->size, error) &&
         transaction_write(transaction, paths->of[COMPONENT_LEXIDX], lexicon->offsets,
                           4 * (size_t)lexicon->types, error);
}

bool columns_stage(CwbcContext *context, Transaction *transaction, const RegistryEntry *entry,
                   const CorpusWriterColumn *columns, const ComponentSet *forms, GError **error) {
  g_autoptr(GPtrArray) attributes = registry_entry_attributes(entry, CWBC_COLUMN);
  g_autofree IndexJob *jobs = g_new0(IndexJob, attributes->len);
  const PrefixIndexSetup setup = prefix_index_setup(context, entry);
  for (size_t i = 0; i < attributes->len; i++) {
    const RegistryAttribute *attribute = attributes->pdata[i];
    const CorpusWriterColumn *column = &columns[i];
    jobs[i] = (IndexJob){
        .name = attribute->name,
        .paths = &attribute->paths,
        .lexicon = column->lexicon,
        .tokens = column->tokens,
        .frequencies = column->frequencies,
        .wanted = forms[i] & ~(ComponentSet)COMPONENTS_OURS,
        .use_order = forms[i] & COMPONENTS_OURS ? prefix_index_stage : NULL,
        .data = &setup,
    };
    remove_components(transaction, &attribute->paths);
    if (!store_lexicon(transaction, &attribute->paths, &column->lexicon, error)) return false;
  }
  return index_columns(context, transaction, jobs, attributes->len, error);
}
