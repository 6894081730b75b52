/* What the processor offers: how many CPUs, and which set of kernels. */
#ifndef CWBC_BASE_CPU_H
#define CWBC_BASE_CPU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { KERNELS_PORTABLE, KERNELS_AVX2, KERNELS_NEON, KERNELS_COUNT } Kernels;

#if defined(__x86_64__)
/* Marks a function that may be called only under KERNELS_AVX2. */
#define TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#endif

const char *kernels_name(Kernels kernels);
bool kernels_usable(Kernels kernels);
/* The usable set that $CWBC_KERNELS names, or else the fastest. */
Kernels kernels_choose(void);

/* CPUs in the affinity mask, less what a control group's quota withholds. */
size_t cpu_count(void);
/* The CPUs that the quotas of `group` and its parents under `root` allow; SIZE_MAX if none. */
size_t cpu_quota(const char *root, const char *group);

/* Turns big-endian ints into native ones, or back. `to` may be `from`; neither need be aligned. */
void swap_ints(Kernels kernels, void *to, const void *from, size_t count);

#endif
