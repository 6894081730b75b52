# The benchmark, at a size that measures nothing.

bench() { TOKENS=4000 RUNS=1 RESULTS=results REAL=absent TMPDIR=. "$TOP/tests/bench/run" "$BUILD" "$@"; }

test_every_row_runs() {
  needs_no_sanitizer
  RELEASE_BIN=$BUILD/bin bench >tables
  grep -F '| build, against the release |' tables
  cmp tables results/tables.md
  grep -F '| encode 4,000 tokens |' tables
  grep -F '>encode 4,000 tokens</text>' results/speed.svg
}

test_a_different_file_ends_the_run() {
  mkdir other
  printf '#!/bin/sh\ncwbc encode "$@" && echo >>data/word.lexicon\n' >other/cwb-encode
  chmod +x other/cwb-encode
  CWB_BIN=other refused 'word.lexicon differ' bench encode
}

test_the_main_corpus_stays_the_same() {
  same "$("$BUILD/tests/bench/zipf" 10000 | cksum)" '96870140 181096'
}
