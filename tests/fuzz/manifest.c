/* Manifests: any text is read or refused, and what is written for it reads back the same. */
#include "format/manifest.h"

#include "fuzz/fuzz.h"

static void store(const char *folder, const Manifest *manifest) {
  g_autoptr(CwbcContext) context = fuzz_context();
  g_autoptr(Transaction) transaction = transaction_begin(context, folder, NULL);
  require(transaction &&
          manifest_stage(transaction, folder, manifest->schema, manifest->tokens, NULL));
  require(transaction_commit(transaction, NULL));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  GError *error = NULL;
  g_autoptr(Manifest) manifest = manifest_parse(MANIFEST_NAME, (const char *)data, size, &error);
  if (!fuzz_outcome(manifest != NULL, &error) || !manifest) return 0;
  fuzz_scratch();
  store("data", manifest);
  g_autoptr(Manifest) again = manifest_load("data", NULL);
  require(again != NULL);
  store("registry", again);
  require(fuzz_same_files("data", "registry"));
  return 0;
}
