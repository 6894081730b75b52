/* Makes and frees an encoded text. pipeline.c fills it. */
#include "encode/encoded_text.h"

EncodedText *encoded_text_new(CwbcContext *context, TagTable *tags, const GPtrArray *inputs,
                              const Dialect *dialect) {
  EncodedText *encoded = g_new0(EncodedText, 1);
  encoded->context = context;
  encoded->tags = tags;
  encoded->tag_rules = (ValueRules){
      .charset = dialect->charset,
      .trimming = dialect->strip_blanks ? TRIM_BLANKS_LAST : TRIM_NOTHING,
      .entities = dialect->inferred && charset_is_utf8(dialect->charset) ? ENTITIES_NUMERIC
                                                                         : ENTITIES_NAMED,
  };
  encoded->inputs = g_array_sized_new(FALSE, FALSE, sizeof(Input), inputs->len);
  for (size_t i = 0; i < inputs->len; i++) {
    const Input input = {.name = g_strdup(inputs->pdata[i]), .dialect = *dialect};
    g_array_append_val(encoded->inputs, input);
  }
  encoded->is_plain = g_new0(bool, inputs->len);
  return encoded;
}

void encoded_text_drop_values(EncodedText *encoded, uint32_t attribute) {
  g_clear_pointer(&encoded->attributes[attribute].value_set.strings, string_set_free);
  buffer_clear(&encoded->attributes[attribute].uses);
}

void encoded_text_free(EncodedText *encoded) {
  if (!encoded) return;
  for (size_t i = 0; i < encoded->column_count; i++) {
    g_free(encoded->columns[i].name);
    string_set_free(encoded->columns[i].value_set.strings);
    buffer_clear(&encoded->columns[i].ids);
  }
  for (size_t i = 0; i < encoded->tags->structure_count; i++) {
    buffer_clear(&encoded->structures[i].events);
  }
  for (uint32_t i = 0; i < encoded->tags->attribute_count; i++)
    encoded_text_drop_values(encoded, i);
  for (size_t i = 0; i < encoded->inputs->len; i++) {
    g_free(g_array_index(encoded->inputs, Input, i).name);
    g_free(g_array_index(encoded->inputs, Input, i).header);
    g_free(g_array_index(encoded->inputs, Input, i).column_comment);
    g_free(g_array_index(encoded->inputs, Input, i).field_order);
  }
  g_array_unref(encoded->inputs);
  g_free(encoded->is_plain);
  spool_store_free(encoded->store);
  g_free(encoded);
}

EncodedColumn *encoded_text_add_column(EncodedText *encoded, const char *name, uint32_t field,
                                       const ValueRules *rules) {
  EncodedColumn *column = &encoded->columns[encoded->column_count++];
  column->name = g_strdup(name);
  column->field = field;
  column->value_set = (ValueSet){string_set_new(), *rules};
  return column;
}
