/* The report: one page that needs no other file, and no script. */
#include "base/text.h"
#include "describe/describe.h"
#include "describe/plot.h"
#include "describe/table.h"

enum { PLOTTED_STRUCTURES = 3, LISTED_VALUES = 10, FEW_REGIONS = 5 };

#define DOCTYPE "<!DOCTYPE html>"
#define FOOTER_START "<footer>Made by cwbc "

const OutputKind REPORT_KIND = {"report of cwbc", DOCTYPE, FOOTER_START};

static const char HEAD[] = DOCTYPE
    "\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n";

static const char STYLE[] =
    ":root{color-scheme:light dark;--page:#f5f6f8;--card:#fff;--ink:#1b2430;--faint:#5a6675;"
    "--line:#e0e4ea;--c0:#2166b5;--c1:#d4660f;--c2:#16875f;--c3:#a8448f;--c4:#7d7420}\n"
    "@media(prefers-color-scheme:dark){:root{--page:#13171d;--card:#1c222b;--ink:#e5e9ef;"
    "--faint:#9ba7b6;--line:#313a47;--c0:#64a6f0;--c1:#f29b4e;--c2:#48c49a;--c3:#de8bc9;"
    "--c4:#cfc463}}\n"
    "*{box-sizing:border-box}\n"
    "body{margin:0 auto;max-width:76rem;padding:clamp(.75rem,3vw,2rem);background:var(--page);"
    "color:var(--ink);font:15px/1.45 system-ui,sans-serif;overflow-wrap:anywhere}\n"
    "h1{margin:.5rem 0 0;font-size:2rem}h2{margin:2rem 0 .75rem;font-size:1.2rem}\n"
    "p{margin:.25rem 0}header p,footer,dt,th,small{color:var(--faint)}\n"
    "small{display:block;font-size:.85rem;font-weight:400}footer{margin:2rem 0;font-size:.85rem}\n"
    "dl,.cards{display:grid;gap:.75rem}\n"
    "dl{grid-template-columns:repeat(auto-fit,minmax(9.5rem,1fr));margin:1.25rem 0}\n"
    "dd{margin:0;font-size:1.25rem;font-weight:600}\n"
    ".cards{grid-template-columns:repeat(auto-fill,minmax(min(21rem,100%),1fr))}\n"
    ".wide{grid-template-columns:repeat(auto-fit,minmax(min(21rem,100%),1fr))}\n"
    "dl div,figure,.table{background:var(--card);border:1px solid var(--line);border-radius:8px;"
    "margin:0;padding:.75rem 1rem;min-width:0;break-inside:avoid}\n"
    "figcaption{font-weight:600;margin-bottom:.5rem}\n"
    ".table{overflow-x:auto;margin-bottom:.75rem;padding:.25rem 0;white-space:nowrap}\n"
    "table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums}\n"
    "th,td{text-align:left;padding:.35rem 1rem}th{font-size:.85rem;font-weight:500}\n"
    "tbody tr{border-top:1px solid var(--line)}.number{text-align:right;white-space:nowrap}\n"
    ".table td:first-child{font-weight:600}\n"
    "@media(max-width:40rem){.table{white-space:normal}.table thead,.table td:empty{display:none}"
    ".table tr{display:flex;flex-wrap:wrap;gap:.15rem 1.25rem;padding:.5rem 1rem}"
    ".table tr:first-child{border:0}.table td{padding:0;text-align:left}"
    ".table td:first-child{width:100%}"
    ".table td+td::before{content:attr(data-label);display:block;font-size:.75rem;"
    "color:var(--faint)}}\n"
    "figure th,figure td{padding:.2rem 0 .2rem .75rem}\n"
    "figure tr>:first-child{padding-left:0;width:100%}td{unicode-bidi:isolate}\n"
    "svg{display:block;width:100%;font-size:11px}text{fill:var(--faint)}\n"
    ".end{text-anchor:end}.middle{text-anchor:middle}.value{fill:var(--ink);font-size:12px}\n"
    ".grid{stroke:var(--line)}.axis{stroke:var(--faint)}.bar{fill:var(--c0)}.rest{opacity:.45}\n"
    ".curve{fill:none;stroke:currentColor;stroke-width:2;stroke-linejoin:round;"
    "stroke-linecap:round}\n"
    ".series0{color:var(--c0)}.series1{color:var(--c1)}.series2{color:var(--c2)}"
    ".series3{color:var(--c3)}.series4{color:var(--c4)}\n"
    ".key{margin-right:1rem;font-size:.85rem;font-weight:600;display:inline-block}\n"
    ".key::before{content:'';display:inline-block;width:1rem;margin:0 .35rem .25rem 0;"
    "border-top:3px solid}\n";

static void put_element(GString *page, const char *name, const char *attributes, const char *text) {
  g_string_append_printf(page, "<%s%s>", name, attributes);
  html_append_text(page, text);
  g_string_append_printf(page, "</%s>", name);
}

static void open_figure(GString *page, const char *caption, const char *explanation) {
  g_string_append(page, "<figure><figcaption>");
  html_append_text(page, caption);
  put_element(page, "small", "", explanation);
  g_string_append(page, "</figcaption>\n");
}

static void close_figure(GString *page) { g_string_append(page, "</figure>\n"); }

/* ---- Facts and tables ---- */

static void put_fact(GString *page, const char *label, const char *fact) {
  g_string_append(page, "<div>");
  put_element(page, "dt", "", label);
  put_element(page, "dd", "", fact);
  g_string_append(page, "</div>\n");
}

static void put_head(GString *page, const Profile *profile) {
  g_autofree char *name = g_ascii_strup(profile->name, -1);
  g_string_append(page, HEAD);
  put_element(page, "title", "", name);
  g_string_append_printf(page, "\n<style>\n%s</style>\n</head>\n<body>\n<header>", STYLE);
  put_element(page, "h1", "", name);
  if (*profile->title) put_element(page, "p", " dir=\"auto\"", profile->title);
  g_string_append(page, "</header>\n<main>\n<dl>\n");
  put_fact(page, "Tokens", grouped(profile->tokens).text);
  put_fact(page, "Columns", grouped(profile_count(profile, CWBC_COLUMN)).text);
  put_fact(page, "Structures", grouped(profile_count(profile, CWBC_STRUCTURE)).text);
  put_fact(page, "On disk", byte_size(profile->bytes).text);
  put_fact(page, "Charset", profile->charset);
  if (profile->language) put_fact(page, "Language", profile->language);
  g_string_append(page, "</dl>\n");
}

static const char *class_of(const DisplayColumn *column) {
  return column->numeric ? " class=\"number\"" : "";
}

/* On a narrow screen a row wraps, and each cell shows its heading. */
static void put_row(GString *page, const DisplayTable *table, size_t first) {
  g_string_append(page, "<tr>");
  for (size_t i = 0; i < table->width; i++) {
    const DisplayColumn *column = &table->columns[i];
    g_autofree char *attributes =
        g_strdup_printf("%s data-label=\"%s\"", class_of(column), column->heading);
    put_element(page, "td", attributes, table->cells->pdata[first + i]);
  }
  g_string_append(page, "</tr>\n");
}

static void put_table(GString *page, const DisplayTable *table) {
  g_string_append(page, "<table>\n<thead><tr>");
  for (size_t i = 0; i < table->width; i++) {
    put_element(page, "th", class_of(&table->columns[i]), table->columns[i].heading);
  }
  g_string_append(page, "</tr></thead>\n<tbody>\n");
  for (size_t first = 0; first < table->cells->len; first += table->width) {
    put_row(page, table, first);
  }
  g_string_append(page, "</tbody></table>\n");
}

static void put_attributes(GString *page, const Profile *profile) {
  g_string_append(page, "<h2>Attributes</h2>\n");
  for (CwbcAttributeKind kind = CWBC_COLUMN; kind <= CWBC_ALIGNMENT; kind++) {
    if (profile_count(profile, kind) == 0) continue;
    g_auto(DisplayTable) table = table_of_attributes(profile, kind);
    g_string_append(page, "<div class=\"table\">");
    put_table(page, &table);
    g_string_append(page, "</div>\n");
  }
}

static void put_commonest(GString *page, const AttributeProfile *attribute) {
  static const DisplayColumn COLUMNS[] = {{"Value", false}, {"Tokens", true}, {"Share", true}};
  const uint32_t values = attribute->kind == CWBC_COLUMN ? attribute->items : attribute->values;
  g_auto(DisplayTable) table = table_new(COLUMNS, G_N_ELEMENTS(COLUMNS));
  for (size_t rank = 0; rank < MIN(attribute->common_count, LISTED_VALUES); rank++) {
    const CommonValue *common = &attribute->common[rank];
    g_autofree char *value = excerpt(common->value, strlen(common->value));
    table_add(&table, *value ? value : "(empty)");
    table_add(&table, grouped(common->tokens).text);
    table_add(&table, percentage(common->tokens, attribute->tokens).text);
  }
  g_autofree char *explanation =
      g_strdup_printf("%s distinct value%s", grouped(values).text, plural(values));
  open_figure(page, attribute->name, explanation);
  put_table(page, &table);
  close_figure(page);
}

static void put_all_commonest(GString *page, const Profile *profile) {
  g_string_append(page, "<h2>Commonest values</h2>\n<div class=\"cards\">\n");
  size_t shown = 0;
  for (size_t i = 0; i < profile->count; i++) {
    if (profile->attributes[i].common_count == 0) continue;
    put_commonest(page, &profile->attributes[i]);
    shown++;
  }
  g_string_append(page, shown ? "</div>\n" : "<p>There are none.</p></div>\n");
}

/* ---- Plots ---- */

static void put_key(GString *page, const AttributeProfile *const *columns, size_t count) {
  g_string_append(page, "<p>");
  for (size_t i = 0; i < count; i++) {
    g_autofree char *class = g_strdup_printf(" class=\"key series%zu\"", i);
    put_element(page, "span", class, columns[i]->name);
  }
  g_string_append(page, "</p>");
}

static void put_vocabulary(GString *page, const Profile *profile) {
  static const char RANKS[] = "Rank against frequency";
  static const char GROWTH[] = "Vocabulary growth";
  const AttributeProfile *columns[PLOT_SERIES];
  size_t count = 0;
  for (size_t i = 0; i < profile->count && count < PLOT_SERIES; i++) {
    if (profile->attributes[i].ranks.count > 0) columns[count++] = &profile->attributes[i];
  }
  g_string_append(page, "<h2>Vocabulary</h2>\n");
  if (count == 0) {
    g_string_append(page, "<p>No column has tokens.</p>\n");
    return;
  }
  g_string_append(page, "<div class=\"cards wide\">\n");
  open_figure(page, RANKS, "Both axes are logarithmic; Zipf's law gives a straight line.");
  plot_ranks(page, RANKS, columns, count);
  put_key(page, columns, count);
  close_figure(page);
  open_figure(page, GROWTH, "The types seen so far, from the start of the corpus on.");
  plot_growth(page, GROWTH, columns, count);
  put_key(page, columns, count);
  close_figure(page);
  g_string_append(page, "</div>\n");
}

/* How well a structure suits a plot; 0 if not at all. `chosen` are those that have one already. */
typedef uint64_t (*PlotScore)(const AttributeProfile *structure,
                              const AttributeProfile *const *chosen, size_t count);

static size_t choose_structures(const Profile *profile, PlotScore score_of,
                                const AttributeProfile **chosen) {
  size_t count = 0;
  for (; count < PLOTTED_STRUCTURES; count++) {
    uint64_t best = 0;
    for (size_t i = 0; i < profile->count; i++) {
      const AttributeProfile *candidate = &profile->attributes[i];
      bool eligible = candidate->kind == CWBC_STRUCTURE && candidate->items > 0;
      for (size_t other = 0; other < count; other++) eligible &= chosen[other] != candidate;
      const uint64_t score = eligible ? score_of(candidate, chosen, count) : 0;
      if (score <= best) continue;
      best = score;
      chosen[count] = candidate;
    }
    if (best == 0) break;
  }
  return count;
}

/* Prefers many regions. Tag attributes repeat the regions of their element, so a histogram that has
 * been chosen already scores 0. */
static uint64_t score_for_lengths(const AttributeProfile *structure,
                                  const AttributeProfile *const *chosen, size_t count) {
  const Histogram *own = &structure->lengths;
  for (size_t i = 0; i < count; i++) {
    if (memcmp(chosen[i]->lengths.bins, own->bins, sizeof own->bins) == 0) return 0;
  }
  return count == 0 || structure->items >= FEW_REGIONS ? structure->items : 0;
}

/* Prefers a structure with 2 to COMMON_VALUES values that recur and cover many tokens. One with
 * more or fewer is plotted only if there is no other. */
static uint64_t score_for_values(const AttributeProfile *structure,
                                 G_GNUC_UNUSED const AttributeProfile *const *chosen,
                                 size_t count) {
  if (!structure->valued) return 0;
  if (structure->values < 2 || structure->values > COMMON_VALUES) {
    return count > 0 ? 0 : structure->values < 2 ? 1 : UINT32_MAX - structure->values;
  }
  const uint64_t grade = structure->values < structure->items ? 2 : 1;
  return grade << 32 | structure->tokens;
}

static void put_lengths(GString *page, const AttributeProfile *structure) {
  const bool cut = structure->longest > structure->lengths.count * structure->lengths.width;
  g_autofree char *label = g_strconcat("Region lengths of ", structure->name, NULL);
  g_autofree char *explanation = g_strdup_printf(
      "%s to %s token%s%s", grouped(structure->shortest).text, grouped(structure->longest).text,
      plural(structure->longest), cut ? "; the pale bar holds the longest" : "");
  open_figure(page, structure->name, explanation);
  plot_lengths(page, label, structure);
  close_figure(page);
}

static void put_values(GString *page, const AttributeProfile *structure) {
  g_autofree char *label = g_strconcat("Tokens by the values of ", structure->name, NULL);
  g_autofree char *explanation = g_strdup_printf(
      "%s value%s in %s region%s", grouped(structure->values).text, plural(structure->values),
      grouped(structure->items).text, plural(structure->items));
  open_figure(page, structure->name, explanation);
  plot_values(page, label, structure);
  close_figure(page);
}

/* A section with a figure for each of the structures that score best. `needed` is what a structure
 * must have to score at all. */
static void put_structures(GString *page, const Profile *profile, const char *heading,
                           const char *needed, PlotScore score_of,
                           void (*put_figure)(GString *, const AttributeProfile *)) {
  const AttributeProfile *chosen[PLOTTED_STRUCTURES];
  const size_t count = choose_structures(profile, score_of, chosen);
  g_string_append_printf(page, "<h2>%s</h2>\n<div class=\"cards\">\n", heading);
  if (count == 0) g_string_append_printf(page, "<p>No structure has %s.</p>\n", needed);
  for (size_t i = 0; i < count; i++) put_figure(page, chosen[i]);
  g_string_append(page, "</div>\n");
}

void describe_as_html(const Profile *profile, GString *text) {
  put_head(text, profile);
  put_attributes(text, profile);
  put_vocabulary(text, profile);
  put_structures(text, profile, "Region lengths", "regions", score_for_lengths, put_lengths);
  put_structures(text, profile, "Tokens by metadata", "values", score_for_values, put_values);
  put_all_commonest(text, profile);
  g_string_append_printf(text, "</main>\n" FOOTER_START "%s.</footer>\n</body>\n</html>\n",
                         cwbc_version());
}
