/* cwbc build --append: the stored corpus and the new text in a row, written in the corpus's
 * place. */
#include <inttypes.h>

#include "base/text.h"
#include "build/build.h"
#include "build/findings.h"
#include "build/repeated_ids.h"
#include "format/schema_names.h"
#include "io/paths.h"
#include "write/location.h"
#include "write/writer.h"

/* ---- The corpus as it is ---- */

static CwbcCorpus *open_corpus(const CwbcOutput *output, const char *name, GError **error) {
  g_autoptr(GError) cause = NULL;
  CwbcCorpus *corpus = cwbc_corpus_open(location_registries(output), name, &cause);
  if (corpus) return corpus;
  const bool unknown = cause->code == CWBC_ERROR_NOT_FOUND &&
                       !cwbc_registry_has(location_registries(output), name, NULL);
  error_set(
      error, (CwbcError)cause->code, "%s%s", cause->message,
      unknown ? "\n--append adds to the corpus given by --name; leave it out to make one." : "");
  return NULL;
}

static bool check_kept(const RegistryEntry *entry, const char *option, const char *given,
                       const char *present, GError **error) {
  return !given || g_strcmp0(given, present) == 0 ||
         fail(error, CWBC_ERROR_USAGE,
              "%s: %s differs from what the entry says, and --append keeps that\nLeave the option "
              "out, or edit the entry.",
              entry->path, option);
}

static bool check_options(const CwbcOutput *output, const RegistryEntry *entry, GError **error) {
  if (output->split_at) {
    return fail(
        error, CWBC_ERROR_USAGE,
        "--append cannot split\nBuild the new text alone, and then use 'cwbc merge --split-at'.");
  }
  if (output->folder && !same_place(output->folder, entry->home)) {
    return fail(error, CWBC_ERROR_USAGE, "%s: the corpus is in %s, not in %s\nLeave out -d.",
                entry->path, entry->home, output->folder);
  }
  g_autoptr(GPtrArray) alignments = registry_entry_attributes(entry, CWBC_ALIGNMENT);
  if (alignments->len > 0) {
    const char *name = ((const RegistryAttribute *)alignments->pdata[0])->name;
    return fail(error, CWBC_ERROR_INPUT,
                "%s: the new text cannot supply the alignment '%s'\nTake 'ALIGNED %s' out of the "
                "entry, append, and put it back; the beads that exist stay valid.",
                entry->path, name, name);
  }
  return check_kept(entry, "--title", output->title, entry->title, error) &&
         check_kept(entry, "--language", output->language,
                    g_hash_table_lookup(entry->properties, "language"), error);
}

/* ---- Old and new together ---- */

/* Text without a tag has none of its regions, but what was annotated later would just be
 * missing. */
static bool check_supplied(const RegistryEntry *entry, const GArray *structures, GError **error) {
  g_autoptr(GString) missing = g_string_new(NULL);
  for (guint i = 0; i < structures->len; i++) {
    const StoredStructure *structure = &g_array_index(structures, StoredStructure, i);
    if (!structure->item->added_later || structure->level > 0) continue;
    g_string_append_printf(missing, "%s'%s'", missing->len ? ", " : "", structure->name);
  }
  return missing->len == 0 ||
         fail(error, CWBC_ERROR_INPUT,
              "%s: the new text cannot supply %s, which did not come from the corpus's own text\n"
              "Tag the new text likewise. Or take the STRUCTURE out of the entry, append, put it "
              "back, and complete it with 'cwb-s-encode -a -d FOLDER', where FOLDER is %s.",
              entry->path, missing->str, entry->home);
}

/* Whether the column has types beyond ASCII, and all of those are valid UTF-8. */
static bool looks_like_utf8(const Lexicon *lexicon) {
  for (uint32_t id = 0; id < lexicon->types; id++) {
    if (!g_utf8_validate(lexicon_string(lexicon, id), -1, NULL)) return false;
  }
  return !is_ascii(lexicon->strings, lexicon->size);
}

/* cwb-encode without -c calls any text latin1. If it was UTF-8, the new text must not be
 * converted. */
static bool check_charset(const CwbcCorpus *corpus, const Inference *inference, GError **error) {
  if (charset_is_utf8(corpus_charset(corpus)) || inference->options->encoding ||
      is_ascii_text(inference->encoded))
    return true;
  const Column *first = inference->existing->columns->pdata[0];
  g_autoptr(CwbcColumn) column = corpus_open_column(corpus, first->name, error);
  return column && (!looks_like_utf8(column_lexicon(column)) ||
                    fail(error, CWBC_ERROR_INPUT,
                         "%s: the entry says %s, but the corpus's text looks like UTF-8, and the "
                         "new text would be stored otherwise\nIf it is UTF-8, change the charset "
                         "in the entry to \"utf8\". If not, add --from utf-8.",
                         corpus_entry(corpus)->path, inference->existing->charset));
}

/* Gives the items of `own` the names that they have in `joint`, which has them all. Returns what
 * they are there. */
static GPtrArray *adopt_names(const GPtrArray *joint, const GPtrArray *own) {
  GPtrArray *matches = schema_match_tags(joint, own);
  for (guint i = 0; i < own->len; i++) {
    SchemaItem *item = own->pdata[i];
    if (!matches->pdata[i]) continue;
    g_free(item->name);
    item->name = g_strdup(((const SchemaItem *)matches->pdata[i])->name);
  }
  return matches;
}

/* The findings are to call the text's tags as the corpus will. */
static void describe_text(Inference *inference, const Schema *joint, GString *summary) {
  const GPtrArray *elements = inference->schema->elements;
  g_autoptr(GPtrArray) matches = adopt_names(joint->elements, elements);
  for (guint i = 0; i < elements->len; i++) {
    const Element *match = matches->pdata[i];
    if (match)
      g_ptr_array_unref(
          adopt_names(match->attributes, ((Element *)elements->pdata[i])->attributes));
  }
  findings_describe(inference, summary);
}

static void list_new_structures(const RegistryEntry *entry, const GArray *structures,
                                GString *summary) {
  size_t count = 0;
  for (guint i = 0; i < structures->len; i++) {
    const char *name = g_array_index(structures, StoredStructure, i).name;
    if (registry_entry_attribute(entry, CWBC_STRUCTURE, name)) continue;
    g_string_append_printf(summary, "%s%s", count++ ? ", " : "New in the corpus: ", name);
  }
  if (count > 0) g_string_append_c(summary, '\n');
}

/* The encoded text ends here, since its scratch files must go before the commit. */
static bool stage_whole(CwbcContext *context, const BuildInputs *inputs,
                        const CwbcBuildOptions *options, CorpusWriter *writer, GString *summary,
                        GError **error) {
  const CwbcCorpus *corpus = corpus_writer_old_corpus(writer);
  Source *old = corpus_writer_old_source(writer);
  g_autoptr(Inference) inference =
      inference_new(context, inputs->files, options, old->schema, error);
  if (!inference || !inference_run(inference, corpus_writer_transaction(writer), error))
    return false;
  g_autoptr(Source) text = source_from_text(inference->encoded, inference->schema, "the new text");
  g_autoptr(Source) whole = source_concat(context, (Source *[]){old, text}, 2, error);
  if (!whole) return false;

  g_autoptr(GArray) structures = schema_structures(whole->schema);
  if (!check_supplied(corpus_entry(corpus), structures, error) ||
      !check_charset(corpus, inference, error) || !concat_warn_of_entities(whole, error) ||
      (!options->dry_run && !concat_warn_of_seams(whole, error)) ||
      !warn_of_repeated_ids(inference, old, error) ||
      !corpus_writer_stage(writer, whole, inputs->named, error)) {
    return false;
  }
  describe_text(inference, whole->schema, summary);
  list_new_structures(corpus_entry(corpus), structures, summary);
  if (options->dry_run) {
    g_string_append_printf(summary, "The text can be appended to %s.\n", old->label);
  } else {
    g_string_append_printf(summary, "Appended %" PRIu64 " token%s to %" PRIu64 ".\n", text->tokens,
                           plural(text->tokens), old->tokens);
  }
  return true;
}

bool append_to_corpus(CwbcContext *context, const char *name, const BuildInputs *inputs,
                      const CwbcBuildOptions *options, GString *summary, GError **error) {
  const CwbcOutput *output = &options->output;
  CwbcCorpus *corpus = open_corpus(output, name, error);
  g_autoptr(CorpusWriter) writer =
      corpus ? corpus_writer_update(context, output, corpus, name, options->dry_run, error) : NULL;
  return writer && check_options(output, corpus_entry(corpus_writer_old_corpus(writer)), error) &&
         stage_whole(context, inputs, options, writer, summary, error) &&
         (options->dry_run || corpus_writer_commit(writer, summary, error));
}
