/* The inside of CwbcContext. Tests change its members directly. */
#ifndef CWBC_BASE_CONTEXT_H
#define CWBC_BASE_CONTEXT_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/cpu.h"
#include "base/error.h"
#include "base/limits.h"

struct CwbcContext {
  size_t threads;    /* at least 1 */
  size_t memory;     /* bytes for indexing, or 0 */
  size_t block_size; /* bytes of input that a worker takes at once */
  Kernels kernels;
  FormatLimits limits;

  atomic_bool cancelled;
  int cancel_fd; /* readable once cancelled, to be polled beside a pipe; -1 if there is none */
  _Atomic(struct StagingArea *) stagings; /* the open transactions, for cwbc_context_abandon() */

  pthread_mutex_t callback_lock;
  CwbcWarningFunc on_warning;
  void *warning_data;
  CwbcProgressFunc on_progress;
  void *progress_data;
};

/* Fails once the context is cancelled. Long work asks every few milliseconds. */
CHECKED bool context_continue(const CwbcContext *context, GError **error);

/* Passes a warning to the callback. Programs that drive CWB take "error", "fail", "abnormal" and
 * "abort" for fatal, so the text must avoid those words. */
void context_warn(CwbcContext *context, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* `unit` is "bytes" or "tokens". */
void context_progress(CwbcContext *context, const char *task, const char *unit, uint64_t done,
                      uint64_t total);

#endif
