# cwb-encode: what the recorded cases do not show.

test_a_clean_run_is_silent_and_leaves_only_the_corpus() {
  same "$(encode -f "$INPUTS/sample.vrt" -xsBc utf8 -P pos -P lemma -S text:0+id+title -S p -S s+n 2>&1)" ''
  same "$(ls -A data | wc -l)" 21
}

test_long_options_and_verbose() {
  same "$(printf 'a\tA\n' | cwbc encode --data data --column pos --verbose)" 'Total size: 1 tokens (0.0M)'
  same "$(tr '\0' ' ' <data/pos.lexicon)" 'A '
  exits 0 cwb-encode -d data -D <<<a
  grep -q 'ordered step: [0-9.]*% of CPU time' message
}

test_warnings_are_summed_up_with_their_first_places() {
  printf '%s\n' '<a>' '<a>' x >1.vrt
  printf '%s\n' '<b>' '</c>' '<d>' >2.vrt
  encode -f 1.vrt -f 2.vrt 2>message
  grep -q '1.vrt:1: an undeclared tag.*: a$' message
  grep -q '5 times' message
  grep -q '2.vrt:2: c$' message
  not grep -q '2.vrt:3' message
  same "$(encode -q -f 1.vrt 2>&1)" ''
}

test_no_warning_has_a_word_that_drivers_take_for_fatal() {
  { printf '%s\n' '</s>' '<s' '<s n' '<s n=1 n=2 m=3>' '<s>' '<s x>' '' '<u>' 'é	|a	x'
    repeat a 5000; } | encode -P f/ -S s:0+n 2>message
  same "$(grep -c warning message)" 13
  not grep -Eiq 'error|fail|abnormal|abort' message
}

test_the_first_fault_is_the_one_reported() {
  { skewed 100000; printf 'a\t\xff\n\xfe\tb\nc\0\n'; } >in.vrt
  refused '^in.vrt:100001: byte FF' encode -f in.vrt -c utf8 -P tag
  refused '^in.vrt:100001: byte FF' encode -f in.vrt -c utf8
  gzip in.vrt
  refused '^in.vrt.gz:100001: byte FF' encode -f in.vrt.gz -c utf8 -P tag
}

test_a_line_may_reach_the_limit_and_no_more() {
  long() { echo a; head -c "$1" /dev/zero | tr '\0' x; printf '\r\nb\n'; }
  long 16777216 >fits.vrt
  long 16777217 >long.vrt
  encode -q -f fits.vrt
  encode -q <fits.vrt
  same "$(wc -c <data/word.corpus)" 12
  refused 'long.vrt:2: .*16 MiB' encode -f long.vrt
  refused ':2: .*16 MiB' encode <long.vrt
}

test_a_missing_input_is_found_before_any_is_read() {
  refused 'absent.vrt' encode -f '| touch started' -f absent.vrt
  not test -e started
}

test_a_folder_without_texts() {
  mkdir in
  refused 'no file named' encode -F in
  echo a | warned 'no file named' encode -F in -f -
}

test_many_columns_and_short_lines() {
  { seq -s '	' 300; seq 20000; } | encode -q $(printf -- '-P c%d ' $(seq 299))
  same "$(wc -c <data/c299.corpus)" 80004
  same "$(tr '\0' ' ' <data/c299.lexicon)" '300 __UNDEF__ '
}

test_declarations_that_make_no_sense() {
  refused 'too late' encode -P pos -p form
  refused 'too late' encode -p form -N id
  refused 'twice' encode -L s -L p
  refused 'twice' encode -L s -0 s
  refused 'twice' encode -S s1 -S s:1
  refused 'not a number' encode -S s:x
  refused 'limit' encode -S s:256
  refused 'limit' encode -S "s:255$(printf '+a%dx' $(seq 16))"
  refused 'name' encode -S ''
}

test_cqp_answers_from_a_published_corpus() {
  needs_cwb
  needs_real
  encode -q -f "$REAL/empirist.vrt.gz" -xsB -c utf8 -P pos -0 corpus -S text:0+subcorpus -S posting:0 -S s:0
  cwb-makeall C >/dev/null
  local expected
  expected=$(gzip -dc "$REAL/empirist.vrt.gz" | grep -A1 '^<s>' | grep -c '^Das	PDS')
  same "$(echo 'C; A = <s> [word="Das" & pos="PDS"]; size A;' | "$CWB_BIN/cqp" -c | tail -n 1)" "$expected"
}
