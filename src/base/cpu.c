/* Chooses the vector kernels, counts the CPUs that we may use, and swaps the bytes of ints. */
#include "base/cpu.h"

#include <sched.h>
#include <unistd.h>

#include "base/bytes.h"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

const char *kernels_name(Kernels kernels) {
  static const char *const names[KERNELS_COUNT] = {"portable", "avx2", "neon"};
  return names[kernels];
}

bool kernels_usable(Kernels kernels) {
#if defined(__x86_64__)
  if (kernels == KERNELS_AVX2) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
  }
#elif defined(__AARCH64EL__)
  if (kernels == KERNELS_NEON) return true;
#endif
  return kernels == KERNELS_PORTABLE;
}

Kernels kernels_choose(void) {
  const char *wanted = g_getenv("CWBC_KERNELS");
  Kernels fastest = KERNELS_PORTABLE;
  for (Kernels kernels = KERNELS_PORTABLE; kernels < KERNELS_COUNT; kernels++) {
    if (!kernels_usable(kernels)) continue;
    if (g_strcmp0(wanted, kernels_name(kernels)) == 0) return kernels;
    fastest = kernels;
  }
  return fastest;
}

/* Field `index` of a control file as a number; 0 if absent, "max" or -1. */
static uint64_t control_number(const char *folder, const char *name, size_t index) {
  g_autofree char *path = g_build_filename(folder, name, NULL);
  g_autofree char *text = NULL;
  if (!g_file_get_contents(path, &text, NULL, NULL)) return 0;
  g_auto(GStrv) fields = g_strsplit(text, " ", 2);
  if (index >= g_strv_length(fields)) return 0;
  const int64_t number = g_ascii_strtoll(fields[index], NULL, 10);
  return number > 0 ? (uint64_t)number : 0;
}

static size_t folder_quota(const char *folder) {
  uint64_t quota = control_number(folder, "cpu.max", 0);
  uint64_t period = quota ? control_number(folder, "cpu.max", 1) : 0;
  if (!quota) {
    quota = control_number(folder, "cpu.cfs_quota_us", 0);
    period = quota ? control_number(folder, "cpu.cfs_period_us", 0) : 0;
  }
  return period ? (size_t)((quota + period - 1) / period) : SIZE_MAX;
}

size_t cpu_quota(const char *root, const char *group) {
  g_autofree char *folder = g_strconcat(root, group, NULL);
  size_t lowest = SIZE_MAX;
  for (;;) {
    const size_t quota = folder_quota(folder);
    lowest = MIN(lowest, quota);
    char *slash = strrchr(folder + strlen(root), '/');
    if (!slash) return lowest;
    *slash = '\0';
  }
}

/* Each line is "number:controllers:group"; version 2 of control groups lists no controllers. */
static size_t own_quota(void) {
  g_autofree char *text = NULL;
  if (!g_file_get_contents("/proc/self/cgroup", &text, NULL, NULL)) return SIZE_MAX;
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  size_t lowest = SIZE_MAX;
  for (char **line = lines; *line; line++) {
    g_auto(GStrv) fields = g_strsplit(*line, ":", 3);
    if (g_strv_length(fields) < 3) continue;
    g_auto(GStrv) controllers = g_strsplit(fields[1], ",", -1);
    const bool unified = !controllers[0];
    if (!unified && !g_strv_contains((const char *const *)controllers, "cpu")) continue;
    const size_t quota = cpu_quota(unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu", fields[2]);
    lowest = MIN(lowest, quota);
  }
  return lowest;
}

size_t cpu_count(void) {
  cpu_set_t mask;
  const long allowed = sched_getaffinity(0, sizeof mask, &mask) == 0
                           ? CPU_COUNT(&mask)
                           : sysconf(_SC_NPROCESSORS_ONLN);
  const size_t quota = own_quota();
  return allowed < 1 ? 1 : MIN((size_t)allowed, quota);
}

/* Each vector version returns how many ints it has done. */
#if defined(__x86_64__)
TARGET_AVX2 static size_t swap_vectors(uint8_t *to, const uint8_t *from, size_t count) {
  const __m256i reversed = _mm256_broadcastsi128_si256(
      _mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
  size_t done = 0;
  for (; done + 8 <= count; done += 8) {
    const __m256i ints = _mm256_loadu_si256((const void *)(from + 4 * done));
    _mm256_storeu_si256((void *)(to + 4 * done), _mm256_shuffle_epi8(ints, reversed));
  }
  return done;
}
#elif defined(__aarch64__)
static size_t swap_vectors(uint8_t *to, const uint8_t *from, size_t count) {
  size_t done = 0;
  for (; done + 4 <= count; done += 4)
    vst1q_u8(to + 4 * done, vrev32q_u8(vld1q_u8(from + 4 * done)));
  return done;
}
#else
#define swap_vectors(to, from, count) 0
#endif

void swap_ints(Kernels kernels, void *to, const void *from, size_t count) {
  size_t done = kernels == KERNELS_PORTABLE ? 0 : swap_vectors(to, from, count);
  for (; done < count; done++) {
    const uint32_t value = load_be32((const uint8_t *)from + 4 * done);
    memcpy((uint8_t *)to + 4 * done, &value, sizeof value);
  }
}
