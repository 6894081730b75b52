/* The thread that syncs staged files in the background. It starts with the first request. */
#include "commit/flusher.h"

#include <fcntl.h>
#include <pthread.h>

#include "io/file.h"

enum { STACK_SIZE = 256 << 10 };

struct Flusher {
  pthread_mutex_t lock;
  pthread_cond_t changed;
  pthread_t thread;
  bool running, stopping;
  char *wanted;
  GError *error; /* the thread's, until it has ended */
};

Flusher *flusher_new(void) {
  Flusher *flusher = g_new0(Flusher, 1);
  pthread_mutex_init(&flusher->lock, NULL);
  pthread_cond_init(&flusher->changed, NULL);
  return flusher;
}

/* NULL when it is time to stop. */
static char *next_request(Flusher *flusher) {
  pthread_mutex_lock(&flusher->lock);
  while (!flusher->wanted && !flusher->stopping) {
    pthread_cond_wait(&flusher->changed, &flusher->lock);
  }
  char *path = flusher->stopping ? NULL : g_steal_pointer(&flusher->wanted);
  pthread_mutex_unlock(&flusher->lock);
  return path;
}

static void *flusher_main(void *argument) {
  Flusher *flusher = argument;
  for (;;) {
    g_autofree char *path = next_request(flusher);
    if (!path) return NULL;
    /* The file may have been discarded meanwhile. If not, the commit syncs it in any case. */
    g_auto(Descriptor) fd = file_open_at(AT_FDCWD, path, O_RDONLY | O_NOFOLLOW, 0);
    if (fd >= 0 && !file_sync(fd, path, &flusher->error)) return NULL;
  }
}

/* If the system refuses the thread, the commit only takes longer. */
static bool start_thread(Flusher *flusher) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_SIZE);
  const bool started = pthread_create(&flusher->thread, &attributes, flusher_main, flusher) == 0;
  pthread_attr_destroy(&attributes);
  return started;
}

void flusher_request(Flusher *flusher, const char *path) {
  pthread_mutex_lock(&flusher->lock);
  if (!flusher->running && !flusher->stopping) flusher->running = start_thread(flusher);
  g_free(flusher->wanted);
  flusher->wanted = g_strdup(path);
  pthread_cond_signal(&flusher->changed);
  pthread_mutex_unlock(&flusher->lock);
}

static void end_thread(Flusher *flusher) {
  pthread_mutex_lock(&flusher->lock);
  const bool was_running = flusher->running;
  flusher->running = false;
  flusher->stopping = true;
  pthread_cond_signal(&flusher->changed);
  pthread_mutex_unlock(&flusher->lock);
  if (was_running) pthread_join(flusher->thread, NULL);
}

bool flusher_stop(Flusher *flusher, GError **error) {
  end_thread(flusher);
  return !flusher->error || fail(error, CWBC_ERROR_SYSTEM, "%s", flusher->error->message);
}

void flusher_free(Flusher *flusher) {
  end_thread(flusher);
  pthread_cond_destroy(&flusher->changed);
  pthread_mutex_destroy(&flusher->lock);
  g_clear_error(&flusher->error);
  g_free(flusher->wanted);
  g_free(flusher);
}
