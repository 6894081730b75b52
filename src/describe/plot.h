/* Plots as inline SVG. They take their colours and fonts from the page's style sheet. */
#ifndef CWBC_DESCRIBE_PLOT_H
#define CWBC_DESCRIBE_PLOT_H

#include "describe/profile.h"

enum { PLOT_SERIES = 5 /* colours in the style sheet */ };

/* Appends UTF-8 text so that it stays text, in an element or in a quoted attribute. */
void html_append_text(GString *page, const char *text);

/* `label` is what a screen reader says. Both draw up to PLOT_SERIES columns that have tokens. */
void plot_ranks(GString *page, const char *label, const AttributeProfile *const *columns,
                size_t count);
void plot_growth(GString *page, const char *label, const AttributeProfile *const *columns,
                 size_t count);
/* Both need a structure that has regions. */
void plot_lengths(GString *page, const char *label, const AttributeProfile *structure);
void plot_values(GString *page, const char *label, const AttributeProfile *structure);

#endif
