# The inputs that were kept from fuzzing.

test_every_fuzz_target_survives_its_seeds() {
  local source name
  for source in $(grep -l '^int LLVMFuzzerTestOneInput' "$TOP"/tests/fuzz/*.c); do
    name=$(basename "$source" .c)
    "$TOP/tests/fuzz/run" "$BUILD" replay "$name"
  done
}
