/* Memory whose size follows the input. GLib's allocator aborts when it runs out; these do not. */
#ifndef CWBC_BASE_MEMORY_H
#define CWBC_BASE_MEMORY_H

#include <string.h>

#include "base/error.h"

/* A zeroed array that starts on a cache line. A large one asks for huge pages, which spare page
 * faults and TLB misses. Release it with array_free(). */
CHECKED void *array_new(size_t count, size_t item_size, GError **error);
void array_free(void *array);

static inline void array_cleanup(void *variable) {
  void *array;
  memcpy(&array, variable, sizeof array);
  array_free(array);
}
#define auto_array __attribute__((cleanup(array_cleanup)))

typedef struct {
  void *start;
  size_t size;
} Pages;

/* Has the system supply the pages now. This is only a hint, and changes no byte: it does no harm if
 * they are in use, or have been freed meanwhile. */
void pages_touch(Pages pages);

/* Growing bytes; start from {0}. Failure sticks: once memory has run out, appending does nothing,
 * so a loop may append freely and call buffer_check() once before the content is used. */
typedef struct {
  char *data;
  size_t size;
  size_t capacity;
  bool failed;
} Buffer;

void buffer_clear(Buffer *buffer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Buffer, buffer_clear)

bool buffer_grow(Buffer *buffer, size_t more);

/* Makes room for `more` bytes after `size`. After success `data` is not NULL. */
static inline bool buffer_reserve(Buffer *buffer, size_t more) {
  if (G_UNLIKELY(more >= buffer->capacity - buffer->size) && !buffer_grow(buffer, more)) {
    return false;
  }
  if (!buffer->data) __builtin_unreachable(); /* which analysers cannot see */
  return true;
}

static inline void buffer_append(Buffer *buffer, const void *bytes, size_t size) {
  if (!buffer_reserve(buffer, size) || size == 0) return;
  memcpy(buffer->data + buffer->size, bytes, size);
  buffer->size += size;
}

static inline void buffer_append_byte(Buffer *buffer, char byte) {
  buffer_append(buffer, &byte, 1);
}

/* Drops the first `size` bytes. */
static inline void buffer_consume(Buffer *buffer, size_t size) {
  buffer->size -= size;
  if (size > 0) memmove(buffer->data, buffer->data + size, buffer->size);
}

CHECKED static inline bool buffer_check(const Buffer *buffer, GError **error) {
  return !buffer->failed || fail_memory(error);
}

/* A buffer as an array of `Type`. */
#define BUFFER_ITEMS(buffer, Type) ((Type *)(void *)(buffer)->data)
#define BUFFER_COUNT(buffer, Type) ((buffer)->size / sizeof(Type))
#define BUFFER_PUSH(buffer, item) buffer_append((buffer), &(item), sizeof(item))
/* Takes back the last item of a Buffer. */
#define BUFFER_POP(buffer, item) \
  memcpy(&(item), (buffer)->data + ((buffer)->size -= sizeof(item)), sizeof(item))

#endif
