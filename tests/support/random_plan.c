#include "support/random_plan.h"

#include <string.h>

typedef struct {
  const char *name, *refused;
} Charset;

/* Byte AC counts as refused in arabic, so that it is never written: CWB and we disagree on it. */
static const Charset CHARSETS[] = {
    {"ascii", "\x80\xff"},
    {"latin1", "\x80\x9f"},
    {"LATIN2", "\x80\x9f"},
    {"latin4", "\x80\x9f"},
    {"latin5", "\x80\x9f"},
    {"latin6", "\x80\x9f"},
    {"latin7", "\x80\x9f"},
    {"latin8", "\x80\x9f"},
    {"iso-8859-15", "\x80\x9f"},
    {"cyrillic", "\x80\x9f"},
    {"latin3", "\x80\x9f\xa5\xa5\xae\xae\xbe\xbe\xc3\xc3\xd0\xd0\xe3\xe3\xf0\xf0"},
    {"greek", "\x80\x9f\xae\xae\xd2\xd2\xff\xff"},
    {"ISO-8859-8", "\x80\x9f\xa1\xa1\xbf\xde\xfb\xfc\xff\xff"},
    {"arabic", "\x80\x9f\xa1\xa3\xa5\xac\xae\xba\xbc\xbe\xc0\xc0\xf3\xff"},
};

static const char *const DECLARATION_FLAGS[] = {
    [CWBC_DECLARE_NUMBERS] = "-N",   [CWBC_DECLARE_FIRST_COLUMN] = "-p",
    [CWBC_DECLARE_COLUMN] = "-P",    [CWBC_DECLARE_STRUCTURE] = "-S",
    [CWBC_DECLARE_VALUED] = "-V",    [CWBC_DECLARE_IGNORED] = "-0",
    [CWBC_DECLARE_SENTENCES] = "-L",
};

static void declare(RandomPlan *plan, CwbcDeclaration kind, const char *name, const char *rest) {
  const RandomDeclaration declaration = {kind, g_strconcat(name, rest, NULL)};
  g_array_append_val(plan->sample->declarations, declaration);
}

static void choose_options(RandomPlan *plan) {
  static const char *const UNDEFINED[] = {"?", "", "_", " none ", "&amp;", "b|a", "|x", "the"};
  CwbcEncodeOptions *options = &plan->sample->options;
  plan->refused = "\x80\x9f";
  plan->utf8 = random_percent(plan, 60);
  if (plan->utf8) {
    options->charset = random_percent(plan, 90) ? "utf8" : "UTF8";
  } else if (random_percent(plan, 80)) {
    const Charset charset = RANDOM_OF(plan, CHARSETS);
    options->charset = charset.name;
    plan->refused = charset.refused;
  }
  if (random_percent(plan, 25)) options->undefined = RANDOM_OF(plan, UNDEFINED);
  options->numbered = random_percent(plan, 20);
  options->strip_blanks = random_percent(plan, 50);
  options->xml = random_percent(plan, 60);
  options->skip_empty = random_percent(plan, 50);
  options->drop_unknown_tags = random_percent(plan, 30);
  options->clean = random_percent(plan, 30);
}

static void choose_columns(RandomPlan *plan) {
  static const char *const NAMES[] = {"pos", "lemma", "feats", "s", "Dep-Rel_2"};
  if (plan->sample->options.numbered && random_percent(plan, 50)) {
    declare(plan, CWBC_DECLARE_NUMBERS, "n", "");
  }
  plan->columns = 1;
  if (random_percent(plan, 6)) {
    declare(plan, CWBC_DECLARE_FIRST_COLUMN, "-", "");
    plan->columns = 0;
  } else if (random_percent(plan, 10)) {
    declare(plan, CWBC_DECLARE_FIRST_COLUMN, "form", random_percent(plan, 20) ? "/" : "");
  }
  for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
    if (!random_percent(plan, 35)) continue;
    declare(plan, CWBC_DECLARE_COLUMN, NAMES[i], random_percent(plan, 30) ? "/" : "");
    plan->columns++;
  }
}

static void declare_structure(RandomPlan *plan, const char *name) {
  static const char *const ATTRIBUTES[] = {"id", "n", "type", "x-y"};
  const bool valued = random_percent(plan, 35);
  const bool set = valued && random_percent(plan, 25);
  g_autoptr(GString) rest = g_string_new(set ? "/" : "");
  if (random_percent(plan, 60)) g_string_append_printf(rest, ":%d", random_below(plan, 4));
  for (size_t i = 0; i < G_N_ELEMENTS(ATTRIBUTES) && !set; i++) {
    if (!random_percent(plan, 30)) continue;
    g_string_append_printf(rest, "+%s%s", ATTRIBUTES[i], random_percent(plan, 20) ? "/" : "");
  }
  declare(plan, valued ? CWBC_DECLARE_VALUED : CWBC_DECLARE_STRUCTURE, name, rest->str);
}

static void choose_structures(RandomPlan *plan) {
  static const char *const NAMES[] = {"text", "p", "s", "np", "Head-Line"};
  if (random_percent(plan, 20)) declare(plan, CWBC_DECLARE_SENTENCES, "sent", "");
  for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
    if (!random_percent(plan, 60)) continue;
    g_ptr_array_add(plan->tags, (void *)NAMES[i]);
    if (random_percent(plan, 12)) {
      declare(plan, CWBC_DECLARE_IGNORED, NAMES[i], "");
    } else {
      declare_structure(plan, NAMES[i]);
    }
  }
}

static void declare_mistake(RandomPlan *plan) {
  static const RandomDeclaration MISTAKES[] = {
      {CWBC_DECLARE_COLUMN, "pos"},      {CWBC_DECLARE_COLUMN, "word"},
      {CWBC_DECLARE_STRUCTURE, "s"},     {CWBC_DECLARE_STRUCTURE, "q/"},
      {CWBC_DECLARE_VALUED, "q/+id"},    {CWBC_DECLARE_STRUCTURE, "q+id+id"},
      {CWBC_DECLARE_FIRST_COLUMN, "w2"}, {CWBC_DECLARE_SENTENCES, "line"},
  };
  const RandomDeclaration mistake = RANDOM_OF(plan, MISTAKES);
  declare(plan, mistake.kind, mistake.text, "");
}

static void add_with_argument(const RandomPlan *plan, GPtrArray *flags, const char *flag,
                              const char *argument) {
  if (!argument) return;
  if (*argument && random_percent(plan, 10)) {
    g_ptr_array_add(flags, g_strconcat(flag, argument, NULL));
    return;
  }
  g_ptr_array_add(flags, g_strdup(flag));
  g_ptr_array_add(flags, g_strdup(argument));
}

/* Joins the letter to the switches before it half of the time, as in -xsB. */
static void add_switch(const RandomPlan *plan, GPtrArray *flags, bool given, char letter) {
  if (!given) return;
  const bool joined = flags->len > 0 && random_percent(plan, 50);
  g_autofree char *before = joined ? g_ptr_array_steal_index(flags, flags->len - 1) : NULL;
  g_ptr_array_add(flags, g_strdup_printf("%s%c", before ? before : "-", letter));
}

static char **spell_flags(const RandomPlan *plan) {
  const CwbcEncodeOptions *options = &plan->sample->options;
  const GArray *declarations = plan->sample->declarations;
  const bool keeps_numbers =
      declarations->len > 0 &&
      g_array_index(declarations, RandomDeclaration, 0).kind == CWBC_DECLARE_NUMBERS;
  GPtrArray *flags = g_ptr_array_new();
  add_switch(plan, flags, options->xml, 'x');
  add_switch(plan, flags, options->skip_empty, 's');
  add_switch(plan, flags, options->strip_blanks, 'B');
  add_switch(plan, flags, options->drop_unknown_tags, '9');
  add_switch(plan, flags, options->clean, 'C');
  add_switch(plan, flags, options->numbered && !keeps_numbers, 'n');
  add_switch(plan, flags, random_percent(plan, 10), 'q');
  add_switch(plan, flags, random_percent(plan, 5), 'v');
  add_with_argument(plan, flags, "-b", random_percent(plan, 5) ? "1000" : NULL);
  add_with_argument(plan, flags, "-c", options->charset);
  add_with_argument(plan, flags, "-U", options->undefined);
  for (guint i = 0; i < declarations->len; i++) {
    const RandomDeclaration *declaration = &g_array_index(declarations, RandomDeclaration, i);
    add_with_argument(plan, flags, DECLARATION_FLAGS[declaration->kind], declaration->text);
  }
  g_ptr_array_add(flags, NULL);
  return (char **)g_ptr_array_free(flags, FALSE);
}

void random_plan_flags(RandomPlan *plan) {
  choose_options(plan);
  choose_columns(plan);
  choose_structures(plan);
  if (plan->mistaken && random_percent(plan, 25)) declare_mistake(plan);
  plan->sample->flags = spell_flags(plan);
}
