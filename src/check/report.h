/* The findings of a check, in words. */
#ifndef CWBC_CHECK_REPORT_H
#define CWBC_CHECK_REPORT_H

#include "verify/examine.h"

/* The charset that the entry names, or else that which it probably means; or NULL. */
const Charset *intended_charset(const CwbcCorpus *corpus);

/* Appends the faults that the examination's transaction repairs. */
void tell_repairs(const Examination *examination, GString *text);
/* Appends all faults with their remedies, the notes, and a closing line. Returns the number of
 * faults. If the corpus is about to be sealed, what that will mend is left out. */
uint32_t tell_findings(const Examination *examination, bool is_sealing, GString *text);

#endif
