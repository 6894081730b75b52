/* Lets Criterion run where it otherwise cannot, by replacing functions of the C library. */
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#define REPLACEMENT __attribute__((visibility("default")))

#if defined(THREAD_SANITIZER) && defined(__x86_64__)
/* Criterion maps the memory that it shares with a test at 0x200000000000 + (rand_r() << 24), where
 * the sanitizer keeps its shadow. This steers it to 0x560000000000, which is left to programs. */
REPLACEMENT int rand_r(unsigned *seed) { return 0x360000 + (int)(++*seed % 0x1000); }
#endif

#ifdef EMULATOR
/* Criterion executes its own program for each test, and the kernel cannot run a foreign one. */
REPLACEMENT int execve(const char *path, char *const argv[], char *const envp[]) {
  char *emulated[] = {EMULATOR, "-0", argv[0], (char *)path, NULL};
  return (int)syscall(SYS_execve, EMULATOR, emulated, envp);
}
#endif
