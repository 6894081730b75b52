/* cwb-encode: text with declared attributes becomes the encoder's files, without an index. The ids
 * go straight to their files while the text is read, so only the rest passes through a source. */
#include "base/parallel.h"
#include "build/declarations.h"
#include "build/encode_sealed.h"
#include "index/index.h"
#include "io/paths.h"
#include "verify/seal.h"
#include "write/attributes.h"

/* Memory for tag events. Beyond it, a scratch file keeps the memory from following the input. */
enum { TAG_BUDGET = 48 << 20 };

struct CwbcEncoder {
  Declarations declarations;
  GError *refusal; /* a declaration that failed may have left a part of itself */
  GPtrArray *inputs;
  char *empty_folder; /* one that -F has found nothing in */
};

CwbcEncoder *cwbc_encoder_new(void) {
  CwbcEncoder *encoder = g_new0(CwbcEncoder, 1);
  declarations_init(&encoder->declarations);
  encoder->inputs = g_ptr_array_new_with_free_func(g_free);
  return encoder;
}

void cwbc_encoder_free(CwbcEncoder *encoder) {
  if (!encoder) return;
  declarations_clear(&encoder->declarations);
  g_clear_error(&encoder->refusal);
  g_ptr_array_unref(encoder->inputs);
  g_free(encoder->empty_folder);
  g_free(encoder);
}

static bool check_declarations(const CwbcEncoder *encoder, GError **error) {
  if (encoder->refusal) g_propagate_error(error, g_error_copy(encoder->refusal));
  return !encoder->refusal;
}

bool cwbc_encoder_declare(CwbcEncoder *encoder, CwbcDeclaration kind, const char *declaration,
                          GError **error) {
  return (!encoder->refusal &&
          declarations_add(&encoder->declarations, kind, declaration, &encoder->refusal)) ||
         check_declarations(encoder, error);
}

void cwbc_encoder_add_input(CwbcEncoder *encoder, const char *name) {
  g_ptr_array_add(encoder->inputs, g_strdup(name));
}

bool cwbc_encoder_add_folder(CwbcEncoder *encoder, const char *folder, GError **error) {
  const size_t before = encoder->inputs->len;
  if (!folder_list(folder, (const char *[]){".vrt", NULL}, encoder->inputs, NULL, error))
    return false;
  if (encoder->inputs->len == before && !encoder->empty_folder) {
    encoder->empty_folder = g_strdup(folder);
  }
  return true;
}

static bool settle_inputs(CwbcEncoder *encoder, CwbcContext *context, GError **error) {
  static const char NO_FILE[] =
      "%s: the folder holds no file named *.vrt\nRename the files, or name each with -f. Folders "
      "within it are not searched.";
  if (encoder->empty_folder && encoder->inputs->len == 0) {
    return fail(error, CWBC_ERROR_NOT_FOUND, NO_FILE, encoder->empty_folder);
  }
  if (encoder->empty_folder) context_warn(context, NO_FILE, encoder->empty_folder);
  if (encoder->inputs->len == 0) cwbc_encoder_add_input(encoder, "-");
  return true;
}

static Dialect dialect_for(const Declarations *declarations, const CwbcEncodeOptions *options,
                           const Charset *charset) {
  const uint32_t columns = declarations->schema->columns->len;
  const uint32_t dropped = options->numbered && !declarations->numbered;
  return (Dialect){
      .charset = charset,
      .width = MAX(dropped + columns, 1),
      .clean = options->clean,
      .strip_blanks = options->strip_blanks,
      .skip_empty = options->skip_empty || declarations->sentences,
      .skip_declarations = options->xml,
      .numbered = options->numbered || declarations->numbered,
      .drop_unknown_tags = options->drop_unknown_tags,
      .no_columns = columns == 0,
      .separator = '\t',
  };
}

static void add_columns(EncodedText *encoded, const GPtrArray *columns,
                        const CwbcEncodeOptions *options, const Dialect *dialect) {
  ValueRules rules = {
      .charset = dialect->charset,
      .clean = options->clean,
      .trimming = options->strip_blanks ? TRIM_SPACES : TRIM_NOTHING,
      .undefined = options->undefined ? options->undefined : UNDEFINED_VALUE,
      .entities = options->xml ? ENTITIES_NAMED : ENTITIES_KEPT,
  };
  for (uint32_t i = 0; i < columns->len; i++) {
    const Column *column = columns->pdata[i];
    rules.feature_set = column->holds_sets;
    encoded_text_add_column(encoded, column->name, dialect->width - columns->len + i, &rules);
  }
}

static bool stage_entry(Transaction *transaction, const RegistryEntry *entry, GError **error) {
  if (!registry_check_corpus_name(entry->name, error)) return false;
  g_autofree char *text = registry_entry_format(entry, error);
  return text && transaction_write_entry(transaction, entry->path, text, error);
}

/* Readers prefer an index or a compressed file to the new tokens, so none of those may stay. */
static bool open_token_files(EncodedText *encoded, Transaction *transaction,
                             const RegistryEntry *entry, GError **error) {
  for (size_t i = 0; i < encoded->column_count; i++) {
    const ComponentPaths *paths = &((const RegistryAttribute *)entry->attributes->pdata[i])->paths;
    remove_components(transaction, paths, COMPONENTS_ALL);
    encoded->columns[i].output =
        transaction_create(transaction, paths->of[COMPONENT_CORPUS], error);
    if (!encoded->columns[i].output) return false;
  }
  return true;
}

/* The first tasks are the lexicons, and the others the structures. */
static bool stage_attribute(void *data, size_t task, size_t worker, GError **error) {
  const AttributeStaging *staging = data;
  Source *source = staging->source;
  const GPtrArray *columns = source->schema->columns;
  if (task >= columns->len) return stage_structure_task(data, task - columns->len, worker, error);
  const RegistryAttribute *listed = staging->entry->attributes->pdata[task];
  g_auto(OwnedLexicon) types = {0};
  TokenStream written_already;
  return source->methods->take_column(source, columns->pdata[task], &types, &written_already,
                                      error) &&
         stage_lexicon(staging->transaction, &listed->paths, &types.lexicon, error);
}

static bool encode(EncodedText *encoded, const Schema *schema, Transaction *transaction,
                   const RegistryEntry *entry, GError **error) {
  CwbcContext *context = encoded->context;
  const TextStreamOptions reading = {.to = encoded->tag_rules.charset->iconv_name,
                                     .commands = true};
  encoded->store = spool_store_new(context->kernels, transaction, TAG_BUDGET);
  if (!open_token_files(encoded, transaction, entry, error) ||
      !encoded_text_read(encoded, &reading, NULL, NULL, error)) {
    return false;
  }
  problems_warn(&encoded->problems, context);
  for (size_t i = 0; i < encoded->column_count; i++) {
    if (!output_finish(encoded->columns[i].output, error)) return false;
  }
  g_autoptr(Source) source = source_from_text(encoded, schema, entry->home);
  AttributeStaging staging = {context, transaction, source, entry};
  if (!parallel_for(context, schema->columns->len + count_structure_tasks(schema), stage_attribute,
                    &staging, error)) {
    return false;
  }
  g_clear_pointer(&encoded->store, spool_store_free);
  return true;
}

bool cwbc_encoder_run(CwbcEncoder *encoder, CwbcContext *context, const CwbcEncodeOptions *options,
                      CwbcEncodeResult *result, GError **error) {
  Declarations *declarations = &encoder->declarations;
  if (!options->folder) {
    return fail(error, CWBC_ERROR_USAGE,
                "no data folder is given\nName one with -d FOLDER; '-d .' is the current one.");
  }
  const Charset *charset = charset_find(options->charset ? options->charset : "latin1", error);
  if (!charset || !check_declarations(encoder, error) || !declarations_close(declarations, error) ||
      !settle_inputs(encoder, context, error)) {
    return false;
  }
  g_autoptr(Manifest) manifest = NULL;
  g_autoptr(Transaction) transaction =
      seal_begin_change(context, NULL, options->folder, &manifest, error);
  if (!transaction) return false;

  const Schema *schema = declarations->schema;
  g_autoptr(RegistryEntry) entry = registry_entry_new(
      options->registry_file ? options->registry_file : "", options->folder, charset->name);
  schema_fill_entry(schema, entry);
  if (options->registry_file && !stage_entry(transaction, entry, error)) return false;
  const Dialect dialect = dialect_for(declarations, options, charset);
  g_autoptr(TagTable) tags = declarations_tag_table(declarations);
  g_autoptr(EncodedText) encoded = encoded_text_new(context, tags, encoder->inputs, &dialect);
  add_columns(encoded, schema->columns, options, &dialect);
  if (!encode(encoded, schema, transaction, entry, error) ||
      (manifest && !note_encoding(manifest, entry, schema, (uint32_t)encoded->tokens,
                                  options->registry_file != NULL, error)) ||
      !manifest_commit(manifest, transaction, error)) {
    return false;
  }
  if (result) {
    *result = (CwbcEncodeResult){.tokens = (uint32_t)encoded->tokens,
                                 .ordered_seconds = encoded->ordered_seconds};
  }
  return true;
}
