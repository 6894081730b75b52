/* The reader of decoded text. Its comments say how it is written, so nothing is guessed. */
#include "input/decoded_text.h"

#include "input/readers.h"

static bool recognise_decoded(InputHead *head) {
  const Sample *sample = head->sample;
  return sample->declarations && sample->named_columns && *sample->named_columns &&
         head->hints.header != CWBC_HEADER_PRESENT &&
         (!head->hints.separator || head->hints.separator == '\t');
}

static bool open_decoded(InputHead *head, InputFormat *format, G_GNUC_UNUSED GError **error) {
  *format = (InputFormat){.separation = TABS,
                          .names = sample_column_names(head->sample),
                          .name_source = NAMED_BY_COMMENT,
                          .declarations = g_strdup(head->sample->declarations)};
  format->width = g_strv_length(format->names);
  return true;
}

const Reader DECODED_TEXT_READER = {
    .description = "the vertical text of a decoded corpus",
    .recognise = recognise_decoded,
    .open = open_decoded,
};
