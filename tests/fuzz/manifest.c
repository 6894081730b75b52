/* Manifests: any text is read or refused. What is written for it reads back the same, and is
 * refused once any byte of it is changed. */
#include "format/manifest.h"

#include "fuzz/fuzz.h"

static void store(const char *folder, Manifest *manifest) {
  g_autoptr(CwbcContext) context = fuzz_context();
  g_autoptr(Transaction) transaction = transaction_begin(context, folder, NULL);
  require(transaction && manifest_commit(manifest, transaction, NULL));
}

static void change_a_byte(const char *path, uint32_t chance) {
  g_autofree char *text = NULL;
  size_t size = 0;
  require(g_file_get_contents(path, &text, &size, NULL));
  ((uint8_t *)text)[chance / UINT8_MAX % size] ^= (uint8_t)(1 + chance % UINT8_MAX);
  fuzz_put(path, text, size);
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
  change_a_byte("data/" MANIFEST_NAME, checksum_of(data, size).crc);
  g_autoptr(GError) damage = NULL;
  require(!manifest_load("data", &damage) && damage->code == CWBC_ERROR_DAMAGED);
  return 0;
}
