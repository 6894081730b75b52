/* Draws the curves, histograms and bar charts of the report. */
#include "describe/plot.h"

#include <math.h>

/* In SVG units, which are about a pixel on a phone. */
enum {
  WIDTH = 360,
  HEIGHT = 236,
  LEFT = 48,
  RIGHT = WIDTH - 14,
  TOP = 10,
  BOTTOM = HEIGHT - 40,
  ROW = 32, /* of a bar with its label above it */
  BAR = 10,
  MOST_TICKS = 5,
  LABEL_CHARACTERS = 32,
};

void html_append_text(GString *page, const char *text) {
  g_autofree char *shown = printable(text);
  g_autofree char *escaped = g_markup_escape_text(shown, -1);
  g_string_append(page, escaped);
}

static void open_plot(GString *page, const char *label, size_t height) {
  g_string_append_printf(page, "<svg viewBox=\"0 0 %d %zu\" role=\"img\" aria-label=\"", WIDTH,
                         height);
  html_append_text(page, label);
  g_string_append(page, "\">\n");
}

static void close_plot(GString *page) { g_string_append(page, "</svg>\n"); }

/* ---- Axes ---- */

/* From 0 to `end` with a tick every `step`; or from 1 to 10^end, with a tick every `step`
 * powers. */
typedef struct {
  const char *title;
  bool logarithmic;
  double end, step;
} Axis;

static Axis linear_axis(const char *title, uint32_t highest) {
  static const double FACTORS[] = {1, 2, 5, 10};
  const double power = pow(10, floor(log10(MAX(1, (double)highest / MOST_TICKS))));
  size_t factor = 0;
  while (power * FACTORS[factor] * MOST_TICKS < highest) factor++;
  const double step = power * FACTORS[factor];
  return (Axis){title, false, step * MAX(1, ceil(highest / step)), step};
}

static Axis logarithmic_axis(const char *title, uint32_t highest) {
  const double end = MAX(1, ceil(log10(highest)));
  return (Axis){title, true, end, end > MOST_TICKS + 2 ? 2 : 1};
}

static double share_of(const Axis *axis, double value) {
  return (axis->logarithmic ? log10(value) : value) / axis->end;
}

static Figure x_at(double share) { return decimal(LEFT + share * (RIGHT - LEFT), 1); }
static Figure y_at(double share) { return decimal(BOTTOM - share * (BOTTOM - TOP), 1); }

/* 500, 20k, 1.5M */
static Figure tick_label(const Axis *axis, double place) {
  static const char *const UNITS[] = {"", "k", "M", "G"};
  double value = axis->logarithmic ? round(pow(10, place)) : place;
  size_t unit = 0;
  for (; value >= 1000 && unit + 1 < G_N_ELEMENTS(UNITS); unit++) value /= 1000;
  Figure label = decimal(value, value == floor(value) ? 0 : 1);
  g_strlcat(label.text, UNITS[unit], sizeof label.text);
  return label;
}

static void open_plot_with_axes(GString *page, const char *label, const Axis *x, const Axis *y) {
  open_plot(page, label, HEIGHT);
  for (int tick = 0; tick * y->step <= y->end; tick++) {
    const Figure at = y_at(tick * y->step / y->end);
    g_string_append_printf(page,
                           "<path class=\"%s\" d=\"M%d %sH%d\"/>"
                           "<text class=\"end\" x=\"%d\" y=\"%s\" dy=\"4\">%s</text>\n",
                           tick ? "grid" : "axis", LEFT, at.text, RIGHT, LEFT - 6, at.text,
                           tick_label(y, tick * y->step).text);
  }
  for (int tick = 0; tick * x->step <= x->end; tick++) {
    const Figure at = x_at(tick * x->step / x->end);
    g_string_append_printf(page,
                           "<path class=\"axis\" d=\"M%s %dv4\"/>"
                           "<text class=\"middle\" x=\"%s\" y=\"%d\">%s</text>\n",
                           at.text, BOTTOM, at.text, BOTTOM + 17,
                           tick_label(x, tick * x->step).text);
  }
  g_string_append_printf(page,
                         "<text class=\"middle\" x=\"%d\" y=\"%d\">%s</text>\n"
                         "<text class=\"middle\" transform=\"rotate(-90)\" x=\"%d\" y=\"10\">%s"
                         "</text>\n",
                         (LEFT + RIGHT) / 2, HEIGHT - 5, x->title, -(TOP + BOTTOM) / 2, y->title);
}

/* ---- Curves ---- */

/* It starts with a line of no length, so that a single point shows as a dot. */
static void draw_curve(GString *page, const Curve *curve, size_t series, const Axis *x,
                       const Axis *y) {
  g_string_append_printf(page, "<path class=\"curve series%zu\" d=\"M", series);
  for (size_t i = 0; i < curve->count; i++) {
    g_string_append_printf(page, "%s %s%s", x_at(share_of(x, curve->points[i].x)).text,
                           y_at(share_of(y, curve->points[i].y)).text, i == 0 ? "h0L" : " ");
  }
  g_string_truncate(page, page->len - 1);
  g_string_append(page, "\"/>\n");
}

void plot_ranks(GString *page, const char *label, const AttributeProfile *const *columns,
                size_t count) {
  uint32_t types = 1;
  uint32_t frequency = 1;
  for (size_t i = 0; i < count; i++) {
    types = MAX(types, columns[i]->items);
    frequency = MAX(frequency, columns[i]->common[0].tokens);
  }
  const Axis x = logarithmic_axis("rank", types);
  const Axis y = logarithmic_axis("frequency", frequency);
  open_plot_with_axes(page, label, &x, &y);
  for (size_t i = count; i-- > 0;) draw_curve(page, &columns[i]->ranks, i, &x, &y);
  close_plot(page);
}

void plot_growth(GString *page, const char *label, const AttributeProfile *const *columns,
                 size_t count) {
  uint32_t tokens = 1;
  uint32_t types = 1;
  for (size_t i = 0; i < count; i++) {
    tokens = MAX(tokens, columns[i]->tokens);
    types = MAX(types, columns[i]->items);
  }
  Axis x = linear_axis("tokens", tokens);
  const Axis y = linear_axis("types", types);
  x.end = tokens;
  open_plot_with_axes(page, label, &x, &y);
  for (size_t i = count; i-- > 0;) draw_curve(page, &columns[i]->growth, i, &x, &y);
  close_plot(page);
}

/* ---- Bars ---- */

static void draw_bin(GString *page, const AttributeProfile *structure, size_t bin, const Axis *x,
                     const Axis *y) {
  const Histogram *histogram = &structure->lengths;
  const uint64_t low = bin * histogram->width + 1;
  const uint64_t high = low + histogram->width - 1;
  const bool open = bin + 1 == histogram->count && structure->longest > high;
  const double margin = 0.07 * histogram->width;
  g_string_append_printf(page, "<path class=\"bar%s\" d=\"M%s %dV%sH%sV%dz\"><title>%s",
                         open ? " rest" : "", x_at(share_of(x, (double)low - 0.5 + margin)).text,
                         BOTTOM, y_at(share_of(y, histogram->bins[bin])).text,
                         x_at(share_of(x, (double)high + 0.5 - margin)).text, BOTTOM,
                         grouped(low).text);
  if (open || high > low) {
    g_string_append_printf(page, " to %s", grouped(open ? structure->longest : high).text);
  }
  g_string_append_printf(page, ": %s</title></path>\n", grouped(histogram->bins[bin]).text);
}

void plot_lengths(GString *page, const char *label, const AttributeProfile *structure) {
  const Histogram *histogram = &structure->lengths;
  const uint32_t reach = (uint32_t)histogram->count * histogram->width;
  uint32_t highest = 1;
  for (size_t bin = 0; bin < histogram->count; bin++) highest = MAX(highest, histogram->bins[bin]);
  Axis x = linear_axis("length in tokens", reach);
  const Axis y = linear_axis("regions", highest);
  x.end = reach + 0.5;
  open_plot_with_axes(page, label, &x, &y);
  for (size_t bin = 0; bin < histogram->count; bin++) {
    if (histogram->bins[bin] > 0) draw_bin(page, structure, bin, &x, &y);
  }
  close_plot(page);
}

static void append_label(GString *page, const char *value) {
  size_t room = LABEL_CHARACTERS;
  const char *end = value;
  for (; *end && room > 1; end = g_utf8_next_char(end)) {
    room -= g_unichar_iswide(g_utf8_get_char(end)) ? 2 : 1;
  }
  g_autofree char *start = g_strndup(value, (size_t)(end - value));
  html_append_text(page, *value ? start : "(empty)");
  if (*end) g_string_append(page, "&#8230;");
}

static void draw_value(GString *page, size_t row, const char *value, uint32_t tokens,
                       const AttributeProfile *structure, uint32_t highest) {
  const size_t baseline = row * ROW + 13;
  g_string_append_printf(page, "<text class=\"value\" y=\"%zu\">", baseline);
  append_label(page, value);
  g_string_append_printf(page,
                         "</text><text class=\"end\" x=\"%d\" y=\"%zu\">%s (%s)</text>"
                         "<rect class=\"bar%s\" y=\"%zu\" width=\"%s\" height=\"%d\" rx=\"2\"/>\n",
                         WIDTH, baseline, grouped(tokens).text,
                         percentage(tokens, structure->tokens).text,
                         row < structure->common_count ? "" : " rest", baseline + 4,
                         decimal(MAX(1, (double)WIDTH * tokens / highest), 1).text, BAR);
}

void plot_values(GString *page, const char *label, const AttributeProfile *structure) {
  const size_t count = structure->common_count;
  uint32_t rest = structure->tokens;
  for (size_t row = 0; row < count; row++) rest -= structure->common[row].tokens;
  const uint32_t highest = MAX(rest, structure->common[0].tokens);
  open_plot(page, label, (count + (rest > 0)) * ROW);
  for (size_t row = 0; row < count; row++) {
    const CommonValue *common = &structure->common[row];
    draw_value(page, row, common->value, common->tokens, structure, highest);
  }
  if (rest > 0) {
    g_autofree char *others = g_strdup_printf("(%s more)", grouped(structure->values - count).text);
    draw_value(page, count, others, rest, structure, highest);
  }
  close_plot(page);
}
