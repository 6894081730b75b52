#include "encode/encoded_text.h"

Draft *draft_new(CwbcContext *context, Schema *schema, const GPtrArray *inputs,
                 const Dialect *dialect) {
  Draft *draft = g_new0(Draft, 1);
  draft->context = context;
  draft->schema = schema;
  draft->tag_rules = (ValueRules){
      .charset = dialect->charset,
      .trimming = dialect->strip_blanks ? TRIM_BLANKS_LAST : TRIM_NOTHING,
      .entities = dialect->inferred && charset_is_utf8(dialect->charset) ? ENTITIES_NUMERIC
                                                                         : ENTITIES_NAMED,
  };
  draft->inputs = g_array_sized_new(FALSE, FALSE, sizeof(Input), inputs->len);
  for (size_t i = 0; i < inputs->len; i++) {
    const Input input = {g_strdup(inputs->pdata[i]), *dialect, NULL};
    g_array_append_val(draft->inputs, input);
  }
  draft->is_plain = g_new0(bool, inputs->len);
  return draft;
}

void draft_drop_tag_values(Draft *draft) {
  for (size_t i = 0; i < draft->schema->attribute_count; i++) {
    g_clear_pointer(&draft->attributes[i].vocabulary.strings, string_set_free);
    buffer_clear(&draft->attributes[i].uses);
  }
}

void draft_free(Draft *draft) {
  if (!draft) return;
  for (size_t i = 0; i < draft->column_count; i++) {
    g_free(draft->columns[i].name);
    string_set_free(draft->columns[i].vocabulary.strings);
    buffer_clear(&draft->columns[i].ids);
  }
  for (size_t i = 0; i < draft->schema->structure_count; i++) {
    buffer_clear(&draft->structures[i].marks);
  }
  draft_drop_tag_values(draft);
  for (size_t i = 0; i < draft->inputs->len; i++) {
    g_free(g_array_index(draft->inputs, Input, i).name);
    g_free(g_array_index(draft->inputs, Input, i).header);
  }
  g_array_unref(draft->inputs);
  g_free(draft->is_plain);
  spool_store_free(draft->store);
  g_free(draft);
}

DraftColumn *draft_add_column(Draft *draft, const char *name, uint32_t field,
                              const ValueRules *rules) {
  DraftColumn *column = &draft->columns[draft->column_count++];
  column->name = g_strdup(name);
  column->field = field;
  column->vocabulary = (Vocabulary){string_set_new(), *rules};
  return column;
}
