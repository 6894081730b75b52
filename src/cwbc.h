/* libcwbc: builds and reads corpora in the format of the IMS Open Corpus Workbench (CWB).
 *
 * Failure    A function that can fail returns false or NULL and sets `error`, if that is not NULL.
 *            The first line of the message gives place and cause; further lines give the remedy.
 *            The library never prints and never exits.
 * Ownership  Results of `_new` and `_open` belong to the caller, and their `_free` and `_close`
 *            take NULL. A `const` result lives as long as its handle. Arguments are not kept.
 * Threads    A `const` handle may be shared between threads. Any other handle serves one call at a
 *            time.
 * Options    Start an options struct from {0}: zero is the default of every member, and of those
 *            that later versions carve out of `reserved`.
 * Writing    A corpus is changed wholly or not at all, and is on disk when the call returns.
 * Registry   `registry` is a list of folders separated by colons; NULL means $CORPUS_REGISTRY, or
 *            else CWB's default. Corpus names may be in any letter case.
 */
#ifndef CWBC_H
#define CWBC_H

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

G_BEGIN_DECLS

#define CWBC_API __attribute__((visibility("default")))
#define CWBC_CHECKED CWBC_API __attribute__((warn_unused_result))

/* The version of the library that is running, as "major.minor.patch". */
CWBC_API const char *cwbc_version(void);

/* ---- Errors ---- */

#define CWBC_ERROR (cwbc_error_quark())
CWBC_API GQuark cwbc_error_quark(void);

typedef enum {
  CWBC_ERROR_USAGE,     /* an option or a declaration makes no sense */
  CWBC_ERROR_INPUT,     /* the user's text or table cannot be read as asked */
  CWBC_ERROR_NOT_FOUND, /* no such corpus, attribute or file */
  CWBC_ERROR_DAMAGED,   /* a stored file breaks its format */
  CWBC_ERROR_LIMIT,     /* beyond a limit listed in cwbc(1) */
  CWBC_ERROR_SYSTEM,    /* a system call failed, or memory ran out */
  CWBC_ERROR_BUSY,      /* another process is writing to the folder */
  CWBC_ERROR_CANCELLED,
} CwbcError;

/* The one of the NULL-terminated `names` that `typed` is a likely misspelling of, or NULL. */
CWBC_API const char *cwbc_nearest_name(const char *typed, const char *const *names);

/* ---- Context: the resources of a call, and its ways to report ---- */

typedef struct CwbcContext CwbcContext;

/* Both may run on any thread, but never two at once. `total` is 0 if it is not known. */
typedef void (*CwbcWarningFunc)(const char *message, void *data);
typedef void (*CwbcProgressFunc)(const char *task, const char *unit, uint64_t done, uint64_t total,
                                 void *data);

CWBC_API CwbcContext *cwbc_context_new(void);
CWBC_API void cwbc_context_free(CwbcContext *context);
/* 0, the default, is as many threads as the affinity mask and the CPU quota allow. */
CWBC_API void cwbc_context_set_threads(CwbcContext *context, uint32_t threads);
/* Bytes for indexing; 0, the default, leaves the choice to the library. */
CWBC_API void cwbc_context_set_memory(CwbcContext *context, size_t bytes);
CWBC_API void cwbc_context_on_warning(CwbcContext *context, CwbcWarningFunc func, void *data);
CWBC_API void cwbc_context_on_progress(CwbcContext *context, CwbcProgressFunc func, void *data);
/* Makes the running call, and all later ones, clean up and fail. Safe in a signal handler. */
CWBC_API void cwbc_context_cancel(CwbcContext *context);
/* For a process that cannot go on, as when GLib aborts for lack of memory: removes the running
 * call's unfinished files and locks. Safe in a signal handler. The process must then exit. */
CWBC_API void cwbc_context_abandon(CwbcContext *context);

/* Receives the text that a call produces, in order, piece by piece. */
typedef bool (*CwbcWriteFunc)(const char *bytes, size_t size, void *data, GError **error);

/* ---- Encoding, as cwb-encode(1) ---- */

typedef struct CwbcEncoder CwbcEncoder;

typedef enum {
  CWBC_DECLARE_NUMBERS,      /* -N */
  CWBC_DECLARE_FIRST_COLUMN, /* -p */
  CWBC_DECLARE_COLUMN,       /* -P */
  CWBC_DECLARE_STRUCTURE,    /* -S */
  CWBC_DECLARE_VALUED,       /* -V */
  CWBC_DECLARE_IGNORED,      /* -0 */
  CWBC_DECLARE_SENTENCES,    /* -L */
} CwbcDeclaration;

typedef struct {
  const char *folder;        /* -d; required */
  const char *registry_file; /* -R */
  const char *charset;       /* -c */
  const char *undefined;     /* -U */
  bool numbered;             /* -n */
  bool strip_blanks;         /* -B */
  bool xml;                  /* -x */
  bool skip_empty;           /* -s */
  bool drop_unknown_tags;    /* -9 */
  bool clean;                /* -C */
  uint64_t reserved[4];
} CwbcEncodeOptions;

typedef struct {
  uint32_t tokens;
  double ordered_seconds; /* CPU time of the one step that threads cannot share */
  uint64_t reserved[4];
} CwbcEncodeResult;

CWBC_API CwbcEncoder *cwbc_encoder_new(void);
CWBC_API void cwbc_encoder_free(CwbcEncoder *encoder);
CWBC_CHECKED bool cwbc_encoder_declare(CwbcEncoder *encoder, CwbcDeclaration kind,
                                       const char *declaration, GError **error);
/* `name` is a file, "-" for standard input, or "|" and a shell command. */
CWBC_API void cwbc_encoder_add_input(CwbcEncoder *encoder, const char *name);
CWBC_CHECKED bool cwbc_encoder_add_folder(CwbcEncoder *encoder, const char *folder, GError **error);
/* Reads the inputs, or else standard input. `result` may be NULL. */
CWBC_CHECKED bool cwbc_encoder_run(CwbcEncoder *encoder, CwbcContext *context,
                                   const CwbcEncodeOptions *options, CwbcEncodeResult *result,
                                   GError **error);

/* ---- Building in one step, as cwbc-build(1) ---- */

/* Where and how a built or merged corpus is stored. */
typedef struct {
  const char *name;     /* the corpus id; build derives the default from its first input */
  const char *folder;   /* default: data/NAME */
  const char *registry; /* one folder; default: the first in $CORPUS_REGISTRY, else "registry" */
  const char *title;
  const char *language;
  const char *prefixes; /* columns for the prefix index, with commas, or "none" */
  uint32_t split_at;    /* write NAME_01, NAME_02, ... of at most this many tokens */
  bool no_compress;
  bool force; /* take over a name or a folder that belongs to another corpus */
  uint64_t reserved[4];
} CwbcOutput;

typedef enum { CWBC_HEADER_GUESS, CWBC_HEADER_PRESENT, CWBC_HEADER_ABSENT } CwbcHeader;

typedef struct {
  CwbcOutput output;
  const char *columns;   /* "a,b,c/"; "-" skips a column */
  const char *ignore;    /* tags to leave out, with commas */
  const char *encoding;  /* of the inputs, as iconv names it */
  const char *separator; /* "tab", "space", "comma", "semicolon" or one character */
  CwbcHeader header;
  bool append;  /* add to the corpus that `output` names */
  bool dry_run; /* read everything, write nothing */
  uint64_t reserved[4];
} CwbcBuildOptions;

/* `inputs` is a NULL-terminated list of files, folders and "-". Returns a summary for people, to be
 * released with g_free(). */
CWBC_CHECKED char *cwbc_build(CwbcContext *context, const char *const *inputs,
                              const CwbcBuildOptions *options, GError **error);

#include "api/grow.h"
#include "api/index.h"
#include "api/lexicon.h"
#include "api/read.h"
#include "api/verify.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcContext, cwbc_context_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcEncoder, cwbc_encoder_free)

G_END_DECLS

#endif
