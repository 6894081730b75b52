#include "encode/draft.h"

Draft *draft_new(CwbcContext *context, Schema *schema, const GPtrArray *inputs,
                 const Dialect *dialect) {
  Draft *draft = g_new0(Draft, 1);
  draft->context = context;
  draft->schema = schema;
  draft->tag_rules = (ValueRules){
      .charset = dialect->charset,
      .trimming = dialect->strip_blanks ? TRIM_BLANKS_LAST : TRIM_NOTHING,
      .entities = dialect->inferred ? ENTITIES_NUMERIC : ENTITIES_NAMED,
  };
  draft->inputs = g_array_sized_new(FALSE, FALSE, sizeof(Input), inputs->len);
  for (size_t i = 0; i < inputs->len; i++) {
    const Input input = {g_strdup(inputs->pdata[i]), *dialect};
    g_array_append_val(draft->inputs, input);
  }
  draft->is_plain = g_new0(bool, inputs->len);
  return draft;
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
  for (size_t i = 0; i < draft->schema->attribute_count; i++) {
    string_set_free(draft->attributes[i].vocabulary.strings);
    buffer_clear(&draft->attributes[i].uses);
  }
  for (size_t i = 0; i < draft->inputs->len; i++) {
    g_free(g_array_index(draft->inputs, Input, i).name);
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
