/* The context of all calls: threads, memory, callbacks and cancelling. */
#include "base/context.h"

#include <errno.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* With its delimiters and ids a block takes about three times this, which fits an L2 cache. */
enum { DEFAULT_BLOCK_SIZE = 256 << 10 };

const char *cwbc_version(void) { return PACKAGE_VERSION; }

static size_t block_size_from_environment(void) {
  const char *text = g_getenv("CWBC_BLOCK_SIZE");
  guint64 size = DEFAULT_BLOCK_SIZE;
  if (text && g_ascii_string_to_unsigned(text, 10, 1, LIMIT_LINE, &size, NULL)) return (size_t)size;
  return DEFAULT_BLOCK_SIZE;
}

CwbcContext *cwbc_context_new(void) {
  CwbcContext *context = g_new0(CwbcContext, 1);
  cwbc_context_set_threads(context, 0);
  context->block_size = block_size_from_environment();
  context->kernels = kernels_choose();
  context->limits = FORMAT_LIMITS;
  context->cancel_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  pthread_mutex_init(&context->callback_lock, NULL);
  return context;
}

void cwbc_context_free(CwbcContext *context) {
  if (!context) return;
  if (context->cancel_fd >= 0) (void)close(context->cancel_fd); /* it holds no data */
  pthread_mutex_destroy(&context->callback_lock);
  g_free(context);
}

void cwbc_context_set_threads(CwbcContext *context, uint32_t threads) {
  const size_t wanted = threads ? threads : cpu_count();
  context->threads = MIN(wanted, LIMIT_THREADS);
}

void cwbc_context_set_memory(CwbcContext *context, size_t bytes) { context->memory = bytes; }

void cwbc_context_on_warning(CwbcContext *context, CwbcWarningFunc func, void *data) {
  context->on_warning = func;
  context->warning_data = data;
}

void cwbc_context_on_progress(CwbcContext *context, CwbcProgressFunc func, void *data) {
  context->on_progress = func;
  context->progress_data = data;
}

void cwbc_context_cancel(CwbcContext *context) {
  const int saved = errno;
  atomic_store(&context->cancelled, true);
  /* This can fail only if the counter is full, and then the descriptor is readable already. */
  if (context->cancel_fd >= 0) (void)eventfd_write(context->cancel_fd, 1);
  errno = saved;
}

bool context_continue(const CwbcContext *context, GError **error) {
  return !atomic_load_explicit(&context->cancelled, memory_order_relaxed) || fail_cancelled(error);
}

void context_warn(CwbcContext *context, const char *format, ...) {
  if (!context->on_warning) return;
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  pthread_mutex_lock(&context->callback_lock);
  context->on_warning(message, context->warning_data);
  pthread_mutex_unlock(&context->callback_lock);
}

void context_progress(CwbcContext *context, const char *task, const char *unit, uint64_t done,
                      uint64_t total) {
  if (!context->on_progress) return;
  pthread_mutex_lock(&context->callback_lock);
  context->on_progress(task, unit, done, total, context->progress_data);
  pthread_mutex_unlock(&context->callback_lock);
}
