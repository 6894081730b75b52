/* Draws the progress bar, with the rate and the time that is left. */
#include "progress.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* FIRST_DRAW and REDRAW are in microseconds. Work that ends before FIRST_DRAW shows no bar. */
enum { FIRST_DRAW = 400000, REDRAW = 100000, BAR_WIDTH = 20 };

static struct {
  char task[32];
  int64_t task_started, next_draw;
  bool visible;
} bar;

void progress_clear(void) {
  if (bar.visible) (void)fputs("\r\033[K", stderr);
  bar.visible = false;
}

static void append_amount(GString *line, double amount, const char *unit) {
  const bool bytes = strcmp(unit, "bytes") == 0;
  g_string_append_printf(line, "%.1f M%s%s", amount / 1e6, bytes ? "" : " ", bytes ? "B" : unit);
}

static void draw(const char *unit, uint64_t done, uint64_t total, double seconds) {
  g_autoptr(GString) line = g_string_new(NULL);
  const double rate = (double)done / seconds;
  g_string_printf(line, "\r%s ", bar.task);
  if (total >= done) {
    const double share = (double)done / (double)total;
    g_string_append_c(line, '[');
    for (int i = 0; i < BAR_WIDTH; i++) g_string_append_c(line, i < share * BAR_WIDTH ? '#' : '-');
    g_string_append_printf(line, "] %3.0f%%", 100 * share);
  } else {
    append_amount(line, (double)done, unit);
  }
  g_string_append(line, ", ");
  append_amount(line, rate, unit);
  g_string_append(line, "/s");
  if (total >= done) {
    const uint64_t left = (uint64_t)((double)(total - done) / rate + 0.5);
    g_string_append_printf(line, ", %" G_GUINT64_FORMAT ":%02d left", left / 60, (int)(left % 60));
  }
  (void)fprintf(stderr, "%s\033[K", line->str);
  bar.visible = true;
}

static void on_progress(const char *task, const char *unit, uint64_t done, uint64_t total,
                        G_GNUC_UNUSED void *data) {
  const int64_t now = g_get_monotonic_time();
  if (strncmp(task, bar.task, sizeof bar.task - 1) != 0) {
    g_strlcpy(bar.task, task, sizeof bar.task);
    bar.task_started = now;
  }
  if (done == total) {
    progress_clear();
  } else if (now >= bar.next_draw && now > bar.task_started && done > 0) {
    bar.next_draw = now + REDRAW;
    draw(unit, done, total, (double)(now - bar.task_started) / G_USEC_PER_SEC);
  }
}

void progress_attach(CwbcContext *context) {
  if (!isatty(STDERR_FILENO) || g_strcmp0(g_getenv("TERM"), "dumb") == 0) return;
  bar.next_draw = g_get_monotonic_time() + FIRST_DRAW;
  cwbc_context_on_progress(context, on_progress, NULL);
}
