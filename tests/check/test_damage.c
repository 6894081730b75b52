/* After random damage, no command leaves a corpus that is called sound and has other content,
 * unless the files give it an excuse (see support/hidden_damage.h).
 *
 * DAMAGE_TRIALS sets the number of trials, and has the outcomes counted. DAMAGE_SEED is the number
 * of the first. TMPDIR=/dev/shm spares the syncs. */
#include <stdio.h>
#include <unistd.h>

#include "format/component.h"
#include "support/checking.h"
#include "support/hidden_damage.h"

SCRATCH_SUITE(damage);

enum { USUAL_TRIALS = 200, TRIALS_PER_CORPUS = 10 };

/* ---- Random corpora ---- */

typedef struct {
  CwbcContext *context;
  bool sealed;
  int columns;
  uint32_t tokens;
  char *entry;
  GPtrArray *files, *content;
} SoundCorpus;

static int below(GRand *random, int limit) { return g_rand_int_range(random, 0, limit); }

static void add_token(SoundCorpus *corpus, GRand *random, int words, GString *text) {
  static const char *const STEMS[] = {"w", "walk", "café", "Ω"};
  const int word = below(random, 1 + below(random, words));
  g_string_append_printf(text, "%s%d", STEMS[word % 4], word);
  if (corpus->columns > 1) g_string_append_printf(text, "\t%c", 'A' + below(random, 1 + word % 5));
  if (corpus->columns > 2) g_string_append_printf(text, "\tl%d", word / 3);
  g_string_append_c(text, '\n');
  corpus->tokens++;
}

static void add_sentence(SoundCorpus *corpus, GRand *random, int words, int depth, GString *text) {
  g_string_append(text, "<s>\n");
  for (int level = 0; level <= depth; level++) {
    if (level > 0) g_string_append_printf(text, "<np h=\"%c\">\n", 'x' + below(random, 3));
    for (int count = 1 + below(random, 6); count > 0; count--) {
      add_token(corpus, random, words, text);
    }
  }
  for (int level = 0; level < depth; level++) g_string_append(text, "</np>\n");
  g_string_append(text, "</s>\n");
}

/* The first sentence has every level. */
static char *random_text(SoundCorpus *corpus, GRand *random, int depth) {
  GString *text = g_string_new(NULL);
  const int words = 1 << below(random, 8);
  const int sentences = 1 << below(random, 5);
  for (int document = below(random, 4); document >= 0; document--) {
    g_string_append_printf(text, "<text id=\"text%d\">\n", document);
    for (int i = 1 + below(random, sentences); i > 0; i--) {
      add_sentence(corpus, random, words, corpus->tokens ? below(random, depth + 1) : depth, text);
    }
    g_string_append(text, "</text>\n");
  }
  return g_string_free(text, FALSE);
}

static void build(const SoundCorpus *corpus, const char *text, Layout layout, bool prefixes) {
  static const char *const COLUMNS[] = {"word", "word,pos", "word,pos,lemma"};
  g_autoptr(GError) error = NULL;
  const CwbcBuildOptions options = {{"c", "data", "registry", .prefixes = prefixes ? NULL : "none",
                                     .no_compress = layout != COMPRESSED},
                                    .columns = COLUMNS[corpus->columns - 1]};
  put_text_file("in.vrt", text);
  g_autofree char *summary =
      cwbc_build(corpus->context, (const char *[]){"in.vrt", NULL}, &options, &error);
  assert_ok(summary);
  index_as(layout);
  if (!corpus->sealed) cr_assert_eq(unlink("data/cwbc.json"), 0);
}

static bool check_as(CwbcContext *context, const char *name, CwbcCheckOptions options) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GError) error = NULL;
  uint32_t faults = 0;
  options.registry = "registry";
  const bool done = cwbc_check(context, name, &options, gather_text, text, &faults, &error);
  g_strlcpy(said, done ? text->str : error->message, sizeof said);
  return done && faults == 0;
}

static bool is_sound(CwbcContext *context, const char *name) {
  return check_as(context, name, (CwbcCheckOptions){0});
}

static void encode(const SoundCorpus *corpus, const char *text, int depth, Layout layout,
                   bool prefixes) {
  static const char *const COLUMNS[] = {"", "-P pos", "-P pos -P lemma"};
  static const char *const PHRASES[] = {"", "-S np:0+h", "-S np:1+h"};
  g_autoptr(GError) error = NULL;
  g_autofree char *flags = g_strjoin(" ", "-x -c utf8 -S text:0+id -S s:0",
                                     COLUMNS[corpus->columns - 1], PHRASES[depth], NULL);
  corpus_encode("data", flags, text);
  index_as(layout);
  if (prefixes) assert_ok(cwbc_store_prefixes(corpus->context, "registry", "c", NULL, &error));
  cr_assert(check_as(corpus->context, "c", (CwbcCheckOptions){.seal = corpus->sealed}), "%s", said);
}

/* The number of the command that writes a file, from the encoder to the seal. */
static int64_t stage_of(const char *name) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const ComponentSet file = COMPONENT_BIT(component);
    if (strcmp(strchr(name, '.'), component_info(component)->suffix) != 0) continue;
    if (file & COMPONENTS_OURS) return 3;
    if (file & (COMPONENTS_HUFFMAN | COMPONENTS_GOLOMB)) return 2;
    return component_info(component)->sources ? 1 : 0;
  }
  return 4;
}

/* The times are of yesterday, and do not depend on how fast this test runs. */
static void set_times(GPtrArray *files, bool in_one_commit) {
  const int64_t start = (time(NULL) - 86400) * G_USEC_PER_SEC;
  for (guint i = 0; i < files->len; i++) {
    SavedFile *file = files->pdata[i];
    file->time = start + (in_one_commit ? 0 : 10 * stage_of(file->name) * G_USEC_PER_SEC);
  }
}

static SoundCorpus sound_corpus_new(uint32_t seed, bool sealed) {
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  SoundCorpus corpus = {cwbc_context_new(), sealed, .columns = 1 + below(random, 3)};
  cwbc_context_set_threads(corpus.context, 1);
  const int depth = below(random, 3);
  const Layout layout = (Layout)below(random, LAYOUTS);
  const bool prefixes = g_rand_boolean(random);
  const bool built = g_rand_boolean(random);
  g_autofree char *text = random_text(&corpus, random, depth);
  g_autoptr(GPtrArray) none = g_ptr_array_new();
  files_store(none);
  remove_tree("registry/c");
  built ? build(&corpus, text, layout, prefixes) : encode(&corpus, text, depth, layout, prefixes);
  corpus.entry = get_file("registry/c", NULL);
  corpus.files = files_load();
  corpus.content = content_read("c", 0);
  set_times(corpus.files, built && layout != SIDE_BY_SIDE);
  return corpus;
}

static void sound_corpus_clear(SoundCorpus *corpus) {
  cwbc_context_free(corpus->context);
  g_free(corpus->entry);
  g_ptr_array_unref(corpus->files);
  g_ptr_array_unref(corpus->content);
}

/* ---- The commands. Each tells whether it ran to its end, and else leaves why in `said`. ---- */

typedef struct {
  const SoundCorpus *corpus;
  GPtrArray *files; /* after the damage */
  GString *story;
  bool reported;
  Excuse excuse;
} Trial;

static bool note_refusal(bool done, GError *const *error) {
  if (!done) g_strlcpy(said, (*error)->message, sizeof said);
  return done;
}

static bool run_repair(const Trial *trial) {
  return check_as(trial->corpus->context, "c", (CwbcCheckOptions){.repair = true}) ||
         strstr(said, "Repaired.");
}

static bool run_seal(const Trial *trial) {
  return check_as(trial->corpus->context, "c", (CwbcCheckOptions){.seal = true});
}

static bool run_append(const Trial *trial) {
  static const char *const LINES[] = {"new\n", "new\tN\n", "new\tN\tnew\n"};
  g_autoptr(GError) error = NULL;
  const CwbcBuildOptions options = {{"c", .registry = "registry"}, .append = true};
  put_text_file("in.vrt", LINES[trial->corpus->columns - 1]);
  g_autofree char *summary =
      cwbc_build(trial->corpus->context, (const char *[]){"in.vrt", NULL}, &options, &error);
  return note_refusal(summary != NULL, &error);
}

static bool run_merge(const Trial *trial) {
  g_autoptr(GError) error = NULL;
  const CwbcMergeOptions options = {{"merged", "merged", .registry = "registry"},
                                    .registry = "registry"};
  remove_tree("merged");
  remove_tree("registry/merged");
  g_autofree char *summary =
      cwbc_merge(trial->corpus->context, (const char *[]){"c", NULL}, &options, &error);
  return note_refusal(summary != NULL, &error);
}

/* As on the command line, only the compressors validate unasked. */
static bool reach(const Trial *trial, CwbcIndexGoal goal) {
  g_autoptr(GError) error = NULL;
  const CwbcIndexOptions options = {
      goal, .validate = goal == CWBC_INDEX_TOKENS || goal == CWBC_INDEX_POSITIONS};
  return note_refusal(cwbc_index(trial->corpus->context, "registry", "c", &options, &error),
                      &error);
}

static bool run_make(const Trial *trial) { return reach(trial, CWBC_INDEX_COMPLETE); }
static bool run_makeall(const Trial *trial) { return reach(trial, CWBC_INDEX_PLAIN); }
static bool run_huffcode(const Trial *trial) { return reach(trial, CWBC_INDEX_TOKENS); }
static bool run_compress_rdx(const Trial *trial) { return reach(trial, CWBC_INDEX_POSITIONS); }

static void remove_all(const Trial *trial, const char *suffix) {
  for (guint i = 0; i < trial->corpus->content->len; i++) {
    const AttributeContent *content = trial->corpus->content->pdata[i];
    g_autofree char *path = g_strconcat("data/", content->name, suffix, NULL);
    remove_tree(path);
  }
}

/* As a script does it, which deletes what each compressor calls deletable. */
static bool run_three_tools(const Trial *trial) {
  if (!run_makeall(trial)) return false;
  if (!run_huffcode(trial)) return true;
  remove_all(trial, ".corpus");
  if (!run_compress_rdx(trial)) return true;
  remove_all(trial, ".corpus.rev");
  remove_all(trial, ".corpus.rdx");
  return true;
}

/* Adds no region, to a damaged structure if there is one. */
static bool run_s_encode(const Trial *trial) {
  g_autoptr(GError) error = NULL;
  g_autofree char *name = g_strdup("s");
  for (guint i = 0; i < trial->files->len; i++) {
    const SavedFile *file = trial->files->pdata[i];
    g_autofree char *attribute = g_strndup(file->name, strcspn(file->name, "."));
    if (!file->damaged || !files_find(trial->files, attribute, ".rng")) continue;
    g_free(name);
    name = g_steal_pointer(&attribute);
  }
  const bool valued = files_find(trial->files, name, ".avs") != NULL;
  const CwbcRegionOptions options = {name, "in.vrt",         "data",     "registry",
                                     "c",  .valued = valued, .add = true};
  put_text_file("in.vrt", "");
  return note_refusal(cwbc_encode_regions(trial->corpus->context, &options, &error), &error);
}

typedef struct {
  const char *name;
  bool (*run)(const Trial *trial);
  const char *result; /* the name of the corpus that it leaves */
  uint32_t appended;
} TriedCommand;

static const TriedCommand COMMANDS[] = {{"check --repair", run_repair, "c", 0},
                                        {"check --seal", run_seal, "c", 0},
                                        {"build --append", run_append, "c", 1},
                                        {"merge", run_merge, "merged", 0},
                                        {"make", run_make, "c", 0},
                                        {"makeall", run_makeall, "c", 0},
                                        {"huffcode", run_huffcode, "c", 0},
                                        {"compress-rdx", run_compress_rdx, "c", 0},
                                        {"the three tools", run_three_tools, "c", 0},
                                        {"s-encode -a", run_s_encode, "c", 0}};

/* ---- Judging ---- */

static bool has_checksums(const Trial *trial) {
  return trial->corpus->sealed && !files_find(trial->files, "cwbc", ".json")->damaged;
}

static Excuse excuse_for(const Trial *trial, const AttributeContent *content) {
  return has_checksums(trial) ? EXCUSE_NONE
                              : find_excuse(trial->files, content, trial->corpus->tokens);
}

static void fail_trial(Trial *trial, const char *command, const char *fault, const char *subject) {
  trial->excuse = EXCUSE_NONE;
  cr_expect_fail("%s%s %s %s", trial->story->str, command, fault, subject);
}

/* For a corpus that is called sound. Tells whether it needed an excuse. */
static bool judge_content(Trial *trial, const TriedCommand *command) {
  g_autoptr(GPtrArray) found = content_read(command->result, command->appended);
  const GPtrArray *original = trial->corpus->content;
  bool differs = found->len != original->len;
  if (differs) fail_trial(trial, command->name, "leaves other", "attributes");
  for (guint i = 0; found->len == original->len && i < found->len; i++) {
    const AttributeContent *content = found->pdata[i];
    if (g_string_equal(content->text, ((AttributeContent *)original->pdata[i])->text)) continue;
    const Excuse excuse = excuse_for(trial, content);
    if (excuse == EXCUSE_NONE) fail_trial(trial, command->name, "passes a wrong", content->name);
    trial->excuse = MAX(trial->excuse, excuse);
    differs = true;
  }
  return differs;
}

/* Only the loss of a file that a corpus can do without may go unreported. */
static void judge_first_check(Trial *trial) {
  trial->reported = !is_sound(trial->corpus->context, "c");
  if (trial->reported || judge_content(trial, &(TriedCommand){"check", .result = "c"})) return;
  for (guint i = 0; i < trial->files->len; i++) {
    const SavedFile *file = trial->files->pdata[i];
    if (file->damaged && file->bytes) fail_trial(trial, "check", "overlooks", file->name);
  }
}

static void restore(const Trial *trial) {
  files_store(trial->files);
  put_text_file("registry/c", trial->corpus->entry);
}

static void try_command(Trial *trial, const TriedCommand *command, bool is_damaged) {
  const bool done = command->run(trial);
  const bool unchanged = files_are_stored(trial->files);
  if (!done && !is_damaged) fail_trial(trial, command->name, "refuses a sound corpus:", said);
  if (!done && !unchanged) fail_trial(trial, command->name, "refuses, but changes", "files");
  if (done && (!unchanged || strcmp(command->result, "c") != 0)) {
    if (is_sound(trial->corpus->context, command->result)) {
      judge_content(trial, command);
    } else if (!is_damaged) {
      fail_trial(trial, command->name, "damages a sound corpus:", said);
    }
  }
  if (done || !unchanged) restore(trial);
}

typedef struct {
  uint32_t reported, excused[EXCUSE_NONE + 1];
} Tally;

/* Without a tally nothing is damaged, which shows that the commands do not refuse everything. */
static void run_trial(const SoundCorpus *corpus, uint32_t seed, Tally *tally) {
  g_autoptr(GRand) random = g_rand_new_with_seed_array((uint32_t[]){seed, corpus->sealed}, 2);
  g_autoptr(GPtrArray) files = files_copy(corpus->files);
  g_autoptr(GString) story = g_string_new(NULL);
  Trial trial = {corpus, files, .story = story};
  g_string_printf(story, "DAMAGE_SEED=%u: ", seed);
  if (tally) files_damage(files, random, story);
  restore(&trial);
  judge_first_check(&trial);
  for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++) {
    try_command(&trial, &COMMANDS[i], tally != NULL);
  }
  if (!tally) return;
  tally->reported += trial.reported;
  tally->excused[trial.excuse]++;
}

static void print_tally(const Tally *tally, uint32_t trials, bool sealed) {
  static const char *const OUTCOMES[] = {
      [EXCUSE_NOT_NEEDED] = "never sound with other content",
      [EXCUSE_FILES_AGREE] = "all files of the attribute agree on other content",
      [EXCUSE_WITNESSES_HIT] = "every file that disagrees is damaged too",
      [EXCUSE_TIMES] = "the times are those of a new encoding",
      [EXCUSE_NONE] = "FAILED"};
  printf("%u trials %s a manifest; check reported %u\n", trials, sealed ? "with" : "without",
         tally->reported);
  for (Excuse excuse = 0; excuse <= EXCUSE_NONE; excuse++) {
    printf("%7u  %s\n", tally->excused[excuse], OUTCOMES[excuse]);
  }
  cr_assert_eq(fflush(stdout), 0);
}

static uint32_t number_from(const char *variable, uint32_t usual) {
  const char *text = g_getenv(variable);
  guint64 number = usual;
  cr_assert(!text || g_ascii_string_to_unsigned(text, 10, 0, INT32_MAX, &number, NULL),
            "%s is no number", variable);
  return (uint32_t)number;
}

static void run_trials(bool sealed) {
  const uint32_t first = number_from("DAMAGE_SEED", 0);
  const uint32_t end = first + number_from("DAMAGE_TRIALS", USUAL_TRIALS);
  Tally tally = {0};
  for (uint32_t seed = first; seed < end;) {
    SoundCorpus corpus = sound_corpus_new(seed / TRIALS_PER_CORPUS, sealed);
    run_trial(&corpus, seed, NULL);
    do {
      run_trial(&corpus, seed++, &tally);
    } while (seed < end && seed % TRIALS_PER_CORPUS != 0);
    sound_corpus_clear(&corpus);
  }
  if (g_getenv("DAMAGE_TRIALS")) print_tally(&tally, end - first, sealed);
}

Test(damage, nothing_passes_for_sound_with_a_manifest) { run_trials(true); }
Test(damage, nothing_passes_for_sound_without_a_manifest) { run_trials(false); }
