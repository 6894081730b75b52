/* One version of a column's tokens, and the files that bear it out.
 *
 * In a sound column all files give the same account. In a damaged one the frequencies that
 * different files suggest lead to different accounts, and one of those has to be believed. */
#ifndef CWBC_VERIFY_CANDIDATE_H
#define CWBC_VERIFY_CANDIDATE_H

#include "format/huffman_code.h"
#include "verify/digest.h"

/* The files that hold the tokens or derive from them. */
enum {
  COMPONENTS_OF_TOKENS = 1 << COMPONENT_CORPUS | 1 << COMPONENT_FREQS | COMPONENTS_HUFFMAN |
                         COMPONENTS_PLAIN_INDEX | COMPONENTS_GOLOMB,
};

typedef struct {
  Component origin; /* the file that suggested the frequencies */
  uint32_t types, tokens;
  uint32_t *frequencies;
  bool regular; /* see Tally; known only if the tokens themselves were read */

  uint64_t digest;
  const View *source; /* the first of the views that agree, or NULL */
  size_t witnesses;   /* how many of them agree */
  View views[FORM_COUNT];
  HuffmanCode code;

  ComponentSet agreeing;
  char *objections[COMPONENT_COUNT]; /* the findings, if this account is true */
} Account;

void account_free(Account *account);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Account, account_free)

/* Takes the frequencies from `origin`: CORPUS, FREQS, REVCIDX or CISCODE, which must exist. If that
 * file suggests none, the error is a finding. */
CHECKED Account *account_propose(Digester *digester, const Subject *subject, uint32_t types,
                                 Component origin, GError **error);

/* Holds every other file against the account. */
CHECKED bool account_hear(Account *account, Digester *digester, const Subject *subject,
                          GError **error);

void account_blame_objectors(const Account *account, Subject *subject);

bool accounts_count_alike(const Account *account, const Account *other);

#endif
