# The runner of these tests and its functions: a crash never passes, and one test can be chosen.

runner() { "$TOP/tests/cli/run" "$BUILD/bin" "$@"; }

# verdict STATUS: each line of standard input is a test, for which the runner must exit so.
verdict() {
  local body
  printf '#!/bin/sh\nulimit -c 0\nkill -"${1:-SEGV}" $$\n' >crash
  chmod +x crash
  while IFS= read -r body; do
    printf 'test_it() { %s; }\n' "$body" >inner.sh
    PATH=$PWD:$PATH exits "$1" runner inner.sh || { echo "in: $body"; return 1; }
    mentions "^$((1 - $1)) passed, $1 failed"
  done
}

test_a_failure_in_a_substitution_fails_the_test() {
  verdict 1 <<'END'
same "$(crash)" ''
same "$(false)" ''
same "$(cat absent)" ''
same "$(crash | sort)" ''
same "$(crash; echo a)" a
same "$(echo a; crash)" a
same "$(echo "$(crash)")" ''
f() { crash; true; }; same "$(f)" ''
[[ -z $(crash) ]]
f() { local text=$(crash); }; f
for word in $(crash); do :; done
diff /dev/null <(crash)
same "$(crash)" ''; skip 'for no reason'
same "$(words absent)" ''
END
}

test_a_substitution_may_be_empty_cut_short_or_checked_by_the_test() {
  verdict 0 <<'END'
same "$(true)" ''
same "$(yes | head -n 1)" y
same "$(false || echo no)" no
text=$(crash) || same $? 139
END
}

test_not_takes_no_trouble_for_an_answer() {
  verdict 1 <<'END'
not true
not crash
not crash ABRT
not crash KILL
not crash PIPE
not no-such-command
not /dev/null
not timeout 0.01 sleep 10
not sh -c 'exit 23'
not sh -c 'exit 66'
not grep -q a absent
f() { crash | grep a; }; not f
f() { crash; false; }; not f
f() { same "$(crash)" a; }; not f
not false; false; true
not false; same "$(false)" ''
END
}

test_not_takes_status_1() {
  verdict 0 <<'END'
not false
not grep -q a /dev/null
not cwbc no-such-command
f() { echo b | grep a; }; not f
END
}

test_a_sanitizer_does_not_exit_as_a_refusal_does() {
  echo 'int main(int n, char **v) { char *p = __builtin_malloc(1); return p[n] + !v; }' >overflow.c
  cc -fsanitize=address overflow.c -o overflow || skip 'cc has no AddressSanitizer'
  unset ASAN_OPTIONS UBSAN_OPTIONS
  verdict 1 <<<'not overflow'
}

test_tests_are_chosen_by_name() {
  printf '%s\n' 'test_one() { true; }' 'test_one_more() { false; }' 'test_two() { true; }' >three.sh
  says '^1 passed, 0 failed' runner three.sh:test_one
  says '^2 passed, 0 failed' runner three.sh:one three.sh:two
  says '^1 passed, 0 failed' runner test_not_takes_status_1
  ONLY='one$|two' says '^2 passed, 0 failed' runner three.sh
}

test_a_name_that_matches_nothing_is_an_error() {
  echo 'test_one() { true; }' >one.sh
  for operand in one.sh:test_on test_absent absent.sh; do
    exits 2 runner one.sh $operand
    mentions "'$operand' names no test"
  done
  ONLY=two exits 2 runner one.sh
  mentions 'matches no test'
}

test_the_functions_that_read_a_corpus() {
  printf '<s n="1">\na\tA\nb\tB\n</s>\n' | as_cwb -c utf8 -P pos -S s:0+n
  same "$(words) $(column pos) $(regions s_n) $(attributes)" 'a,b A,B 0-1-1 word,pos,s,s_n'
}

test_the_end_of_a_long_log_names_what_failed() {
  printf 'FAIL one.sh test_it\nthe cause\n2 passed, 1 failed\n' >broken
  echo 'no such compiler' >unbuilt
  seq -f 'SKIP %g' 100 >sound
  exits 1 bash -c '. "$TOP/tests/tally.sh"
    tally first 1 broken; tally second 2 unbuilt; tally third 0 sound; total'
  same "$(tail -n 8 message | paste -sd,)" \
    'What failed:,first,  | FAIL one.sh test_it,  | the cause,  | 2 passed, 1 failed,second,  | no such compiler,3 passed, 2 failed'
}
