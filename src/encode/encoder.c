/* cwb-encode: a draft with declared attributes, whose ids go straight to their files. */
#include "encode/declarations.h"
#include "encode/store.h"
#include "io/folder_list.h"

/* Memory for the log of tags. Beyond it, a scratch file keeps the memory from following the input.
 */
enum { SPOOL_BUDGET = 48 << 20 };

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
  const uint32_t columns = declarations->columns->len;
  const uint32_t dropped = options->numbered && !declarations->numbered;
  return (Dialect){
      .charset = charset,
      .width = MAX(dropped + columns, 1),
      .clean = options->clean,
      .strip_blanks = options->strip_blanks,
      .skip_empty = options->skip_empty || declarations->tags->sentence != CWBC_NONE,
      .skip_declarations = options->xml,
      .numbered = options->numbered || declarations->numbered,
      .drop_unknown_tags = options->drop_unknown_tags,
      .no_columns = columns == 0,
      .separator = '\t',
  };
}

static void add_columns(EncodedText *encoded, const GArray *columns,
                        const CwbcEncodeOptions *options, const Dialect *dialect) {
  ValueRules rules = {
      .charset = dialect->charset,
      .clean = options->clean,
      .trimming = options->strip_blanks ? TRIM_SPACES : TRIM_NOTHING,
      .undefined = options->undefined ? options->undefined : UNDEFINED_VALUE,
      .entities = options->xml ? ENTITIES_NAMED : ENTITIES_KEPT,
  };
  for (uint32_t i = 0; i < columns->len; i++) {
    const ColumnDeclaration *column = &g_array_index(columns, ColumnDeclaration, i);
    rules.feature_set = column->feature_set;
    encoded_text_add_column(encoded, column->name, dialect->width - columns->len + i, &rules);
  }
}

/* Readers prefer an index or a compressed file to the new tokens, so none may stay. */
static void remove_derived_files(Transaction *transaction, const RegistryAttribute *column) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (column->paths.of[component]) transaction_remove(transaction, column->paths.of[component]);
  }
}

static bool stage_entry(const DraftPart *part, const char *path, GError **error) {
  g_autofree char *name = g_path_get_basename(path);
  if (!registry_check_corpus_name(name, error)) return false;
  g_autofree char *text = registry_entry_format(part->entry, error);
  return text && transaction_write_entry(part->transaction, path, text, error);
}

static bool encode(EncodedText *encoded, DraftPart *part, const CwbcEncodeOptions *options,
                   const Charset *charset, GError **error) {
  store_list_columns(encoded, part->entry);
  store_list_structures(encoded->tags, part->entry);
  if (options->registry_file && !stage_entry(part, options->registry_file, error)) return false;
  for (size_t i = 0; i < encoded->column_count; i++) {
    remove_derived_files(part->transaction, part->entry->attributes->pdata[i]);
    encoded->columns[i].output = store_create(part, i, COMPONENT_CORPUS, error);
    if (!encoded->columns[i].output) return false;
  }
  encoded->store = spool_store_new(encoded->context->kernels, part->transaction, SPOOL_BUDGET);
  const TextStreamOptions reading = {.to = charset->iconv_name, .commands = true};
  if (!encoded_text_read(encoded, &reading, NULL, NULL, error)) return false;
  problems_warn(&encoded->problems, encoded->context);
  part->end = encoded->tokens;
  if (!store_files(encoded, part, 1, true, error)) return false;
  g_clear_pointer(&encoded->store, spool_store_free);
  return transaction_commit(part->transaction, error);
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
  g_autoptr(Transaction) transaction = transaction_begin(context, options->folder, error);
  if (!transaction) return false;
  g_autoptr(RegistryEntry) entry = registry_entry_new(
      options->registry_file ? options->registry_file : "", options->folder, charset->name);
  const Dialect dialect = dialect_for(declarations, options, charset);
  g_autoptr(EncodedText) encoded =
      encoded_text_new(context, declarations->tags, encoder->inputs, &dialect);
  add_columns(encoded, declarations->columns, options, &dialect);
  DraftPart part = {.transaction = transaction, .entry = entry};
  if (!encode(encoded, &part, options, charset, error)) return false;
  if (result) {
    *result = (CwbcEncodeResult){.tokens = (uint32_t)encoded->tokens,
                                 .ordered_seconds = encoded->ordered_seconds};
  }
  return true;
}
