# How cost grows with the input, and growing a corpus.

GIB_IN_MB=1074

# build with all its defaults, the prefix index among them.
row_prefixes() {
  row build
  alone prefixes "build $(spelled "$TOKENS") tokens" "$ZIPF" "$BUILD_ZIPF $ZIPF"
  ratio 'build, against `build --prefixes none`' prefixes build 1.15
}

row_append() {
  local extra='"$INPUT/extra"'
  row build
  generate extra $((TOKENS / 100)) latin 2
  ours append "$extra" "$BUILD_Z --append $extra" "$BUILD_ZIPF --prefixes none $ZIPF"
  versus append 'append 1%, against those four tools' 25 encode makeall compress
  time_job ours/appended 1 "$BUILD_ZIPF --prefixes none $ZIPF $extra"
  same_files ours/appended ours/append
  discard append appended
}

row_merge() {
  local part
  mkdir input/parts
  for part in {0..9}; do
    generate "parts/$part" $((TOKENS / 10)) latin "1$part"
    cwbc build --name "part$part" -d "input/merge/$part" -r input/merge/registry --prefixes none \
      --columns word,pos,lemma "input/parts/$part" >/dev/null
  done
  alone parts 'build ten parts as a whole' '"$INPUT/parts"' "$BUILD_ZIPF \"\$INPUT\"/parts/?"
  alone merge 'merge the ten parts' '"$INPUT/merge"' \
    'cwbc merge --name z -d data -r registry "$INPUT"/merge/registry/part?'
  same_files ours/parts ours/merge
  ratio 'merge, against building the whole' merge parts 1
  peak merge merge $GIB_IN_MB
  discard parts merge
}

row_large() {
  local label
  label="build $(spelled $((TOKENS * 10))) tokens"
  row prefixes
  mkdir input/large
  generate large/1 $((TOKENS * 5)) latin 1 &
  generate large/2 $((TOKENS * 5)) latin 2
  wait $!
  RUNS=1 alone large "$label, one run" '"$INPUT/large"' "$BUILD_ZIPF \"\$INPUT\"/large/?"
  ratio "$label, against a tenth" large prefixes 12
  peak "$label" large $GIB_IN_MB
  discard large
}

# build_twice_as_much KIND TOKENS DESCRIPTION: linear time is a ratio of 2; a fifth is allowed.
build_twice_as_much() {
  local label
  label="build $(spelled "$2") $3"
  generate half $(($2 / 2)) "$1"
  time_job ours/half "$RUNS" "$BUILD_Z \"\$INPUT/half\""
  discard half
  generate "$1" "$2" "$1"
  alone "$1" "$label" "\"\$INPUT/$1\"" "$BUILD_Z \"\$INPUT/$1\""
  ratio "$label, against half as many" "$1" half 2.4
  discard "$1"
}

row_new_types() {
  build_twice_as_much new "$TOKENS" 'tokens, each a new type'
  figure 'Peak memory for each of those types' "${megabytes[ours/new]} * 1e6 / $TOKENS" ' bytes'
}

row_shared_prefix() {
  build_twice_as_much prefixed $((TOKENS / 100)) 'types that share 1,000 bytes'
}

row_columns() { build_twice_as_much wide $((TOKENS / 200)) 'tokens of 500 columns'; }
