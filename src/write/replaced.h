/* The corpus that a build or a merge finds in its data folder. A rebuild is never refused, since
 * scripts rely on it. Instead it says what it replaces, and keeps what no input can bring back. */
#ifndef CWBC_WRITE_REPLACED_H
#define CWBC_WRITE_REPLACED_H

#include "corpus/corpus.h"

typedef struct ReplacedCorpus ReplacedCorpus;

/* Takes over `entry`, from location_occupant(). A damaged corpus will do. */
CHECKED ReplacedCorpus *replaced_corpus_new(RegistryEntry *entry, GError **error);
void replaced_corpus_free(ReplacedCorpus *replaced);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ReplacedCorpus, replaced_corpus_free)

/* NULL if it has none that can be believed. */
const Manifest *replaced_corpus_manifest(const ReplacedCorpus *replaced);

/* Gives a new entry, whose charset is final, the old title, INFO and properties, as far as `output`
 * has no others. */
void replaced_corpus_pass_on(const ReplacedCorpus *replaced, const CwbcOutput *output,
                             RegistryEntry *entry);

/* What takes its place. */
typedef struct {
  const Schema *schema;
  const GPtrArray *inputs; /* see input_names.h */
  bool includes_old;       /* the old corpus is one of those that are merged */
} Replacement;

/* Works out which inputs are given up, and which attributes would be lost. Call it once, before the
 * next two. */
void replaced_corpus_compare(CwbcContext *context, ReplacedCorpus *replaced,
                             const Replacement *replacement);

/* Stages copies of those attributes and of the old entry in a new subfolder, which it adds to
 * `created`. No other thread may be staging files. */
CHECKED bool replaced_corpus_set_aside(const ReplacedCorpus *replaced, Transaction *transaction,
                                       GPtrArray *created, GError **error);

/* Adds a line to the summary, and warns of the attributes that are set aside. */
void replaced_corpus_report(CwbcContext *context, const ReplacedCorpus *replaced, bool dry_run,
                            GString *summary);
/* Warns if it was built from inputs that are given up, and returns whether it has. */
bool replaced_corpus_warn_of_inputs(CwbcContext *context, const ReplacedCorpus *replaced,
                                    bool dry_run);

#endif
