/* Allocates large arrays, on the heap or in huge pages, and grows buffers. */
#include "base/memory.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20, SMALLEST_BUFFER = 64 };

/* AddressSanitizer guards the ends of heap blocks only. */
#if defined(__SANITIZE_ADDRESS__)
#define SMALLEST_MAPPING (SIZE_MAX / 2)
#else
#define SMALLEST_MAPPING ((size_t)HUGE_PAGE / 2)
#endif

/* Stands directly before each array, and tells array_free() how to release it. */
typedef struct {
  void *start;
  size_t mapped; /* 0 if it is on the heap */
} ArrayOrigin;

static void *align_array(ArrayOrigin origin, size_t alignment) {
  char *array = (char *)origin.start + sizeof origin;
  array += -(uintptr_t)array & (alignment - 1);
  memcpy(array - sizeof origin, &origin, sizeof origin);
  return array;
}

static void *map_array(size_t size) {
  const size_t pages = (size + HUGE_PAGE - 1) / HUGE_PAGE;
  const size_t mapped = (pages + 1) * HUGE_PAGE;
  void *start = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) return NULL;
  void *array = align_array((ArrayOrigin){start, mapped}, HUGE_PAGE);
  (void)madvise(array, pages * HUGE_PAGE, MADV_HUGEPAGE); /* only a hint */
  return array;
}

static void *allocate_array(size_t size) {
  void *start = calloc(1, size + sizeof(ArrayOrigin) + CACHE_LINE);
  return start ? align_array((ArrayOrigin){start, 0}, CACHE_LINE) : NULL;
}

void *array_new(size_t count, size_t item_size, GError **error) {
  size_t size = 0;
  void *array = NULL;
  if (!__builtin_mul_overflow(count, item_size, &size) && size < SIZE_MAX / 2) {
    array = size < SMALLEST_MAPPING ? allocate_array(size) : map_array(size);
  }
  if (!array) fail_memory(error);
  return array;
}

void array_free(void *array) {
  if (!array) return;
  ArrayOrigin origin;
  memcpy(&origin, (char *)array - sizeof origin, sizeof origin);
  if (origin.mapped) {
    (void)munmap(origin.start, origin.mapped); /* cannot fail for a whole mapping */
  } else {
    free(origin.start);
  }
}

void pages_touch(G_GNUC_UNUSED Pages pages) {
#ifdef MADV_POPULATE_WRITE
  if (pages.size == 0) return;
  const size_t before = (uintptr_t)pages.start % (size_t)sysconf(_SC_PAGESIZE);
  (void)madvise((char *)pages.start - before, before + pages.size, MADV_POPULATE_WRITE);
#endif
}

void buffer_clear(Buffer *buffer) {
  free(buffer->data);
  *buffer = (Buffer){0};
}

bool buffer_grow(Buffer *buffer, size_t more) {
  if (!buffer->failed && more < SIZE_MAX / 4 - buffer->size) {
    const size_t doubled = MAX(2 * buffer->capacity, SMALLEST_BUFFER);
    const size_t capacity = MAX(doubled, buffer->size + more + 1);
    char *data = realloc(buffer->data, capacity);
    if (data) {
      buffer->data = data;
      buffer->capacity = capacity;
      return true;
    }
  }
  buffer->failed = true;
  buffer->capacity = buffer->size;
  return false;
}
