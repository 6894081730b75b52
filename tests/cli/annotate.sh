# s-encode and align-encode, beyond the conformance cases.

ints() { od -An -v -td4 --endian=big "$1" | xargs; }
values() { tr '\0' ';' <"$1"; }

two_corpora() {
  mkdir data/a data/b
  seq 10 | cwb-encode -d "$PWD/data/a" -R registry/a
  seq 12 | cwb-encode -d "$PWD/data/b" -R registry/b
  cwb-makeall A >/dev/null
  cwb-makeall B >/dev/null
}

# Runs a tool of ours and of CWB on the file "table", and compares status, output and files.
as_cwb() {
  local tool=$1 status=0 expected=0
  shift
  rm -rf out theirs && mkdir out
  "$CWB_BIN/$tool" -d out "$@" <table >expected 2>/dev/null || expected=$?
  mv out theirs && mkdir out
  "$tool" -d out "$@" <table >printed 2>/dev/null || status=$?
  same "$status" "$expected"
  ((status != 0)) || { diff expected printed && diff -r theirs out; }
}

test_positions_as_programs_write_them() {
  printf '\xef\xbb\xbf 0\t +1 \r\n2.0\t003.00\n' | cwb-s-encode -d data -S r
  same "$(ints data/r.rng)" '0 1 2 3'
  for line in 'match\tmatchend' '0\t1e+05' '0\t1.5' '0 1' '0' '' '0\t\t1' '-1\t1' '0\t2147483647' \
    '0\t1\ta\tb'; do
    printf -- "0\t0\n$line\n" | refused ':2: .* is not a region' cwb-s-encode -d data -S r
  done
  same "$(ints data/r.rng)" '0 1 2 3'
  same "$(ls -A data)" r.rng
}

test_values() {
  printf '0\t0\t\xc3\xa9\n' | refused '\-c utf8' cwb-s-encode -d data -V r
  printf '0\t0\t\xe9\n' | refused ':1: .*not valid utf8' cwb-s-encode -d data -c utf8 -V r
  { printf '0\t0\t'; repeat x 4096; } | refused 'longer than 4095' cwb-s-encode -d data -V r
  printf '0\t0\t a \n' | warned 'blanks .* are kept' cwb-s-encode -d data -B -V r
  same "$(values data/r.avs)" ' a ;'
  printf '0\t0\tx\n' | warned 'dropped under -S' cwb-s-encode -d data -S r
  same "$(ls data)" r.rng
  printf '0\t0\tx\n' | cwb-s-encode -d data -D -V r 2>message
  same "$(cat message)" '[0, 0] <x>'
}

test_sets() {
  printf '0\t0\t_\n1\t1\t b  a\n2\t2\t\n' | cwb-s-encode -d data -m -V r
  same "$(values data/r.avs)" '|_|;|a|b|;|;'
  printf '0\t0\tb|a\n' | refused 'none at its start' cwb-s-encode -d data -m -V r
  printf '0\t0\t|b|a\n' | refused 'one end only' cwb-s-encode -d data -m -V r
  printf '0\t0\ta\n1\t1\t|b|\n' | refused ':2: .*first had none' cwb-s-encode -d data -ms -V r
  printf '0\t0\t|a|\n1\t1\td c\n' | warned 'divide nothing' cwb-s-encode -d data -ms -V r
  same "$(values data/r.avs)" '|a|;|d c|;'
}

test_an_empty_table() {
  warned 'no regions' cwb-s-encode -d data -S r
  same "$(ls -A data)" ''
  printf '0\t0\n' | cwb-s-encode -d data -S r
  cwb-s-encode -d data -S r
  same "$(wc -c <data/r.rng)" 0
}

test_adding_to_a_corpus() {
  printf '%s\n' a '<ne x>' b '</ne>' c | encode -V ne
  printf '2\t2\ty\n' | cwb-s-encode -a -C c -d data -V ne >printed
  same "$(cat printed)" \
    $'[Loading previous <ne> regions]\n[Reading input data]\n[Creating encoded disk file(s)]'
  printf '0\t0\n' | refused 'have values' cwb-s-encode -a -C c -d data -S ne
  printf '2\t3\n' | warned 'only 3 tokens' cwb-s-encode -C c -d data -S new
  printf '0\t0\n' | warned 'replaced, not added to' cwb-s-encode -a -C c -d data -S new
  refused 'Name it with -C' cwb-s-encode -a -S r
  refused 'once' cwb-s-encode -S r -V s
  refused 'name' cwb-s-encode -S ../r
}

test_nothing_is_added_to_a_damaged_structure() {
  printf '%s\n' '<ne x>' a '</ne>' '<ne y>' b '</ne>' c | encode -V ne
  printf '\0' | dd of=data/ne.avx bs=1 seek=15 conv=notrunc status=none
  cp -r data damaged
  printf '2\t2\tz\n' | refused 'ne.avx: the file gives no region the value `y`' \
    cwb-s-encode -a -C c -d data -V ne
  diff -r damaged data
}

test_an_element_that_looks_cut_is_added_to_only_without_checksums() {
  printf '%s\n' '<t n="x">' a '</t>' '<t n="y">' b '</t>' c | encode -S t+n
  cp -r data sound
  printf '2\t2\tz\n' | cwb-s-encode -q -a -C c -d data -V t_n
  printf '2\t2\n' | warned 't.rng: the file is cut short' cwb-s-encode -q -a -C c -d data -S t
  cp sound/* data
  cwbc check --seal c >/dev/null
  touch -d yesterday data/*
  truncate -s 8 data/t.rng
  printf '2\t2\n' | refused 't.rng: the file is cut short' cwb-s-encode -a -C c -d data -S t
}

test_regions_are_those_of_cwb() {
  needs_cwb
  printf '%s\n' a '<ne x>' b '</ne>' c | encode -c utf8 -V ne
  cwb-makeall C >/dev/null
  for seed in 1 2 3; do
    awk -v seed=$seed 'BEGIN { srand(seed); split("|b|a|,b a,,_,é,|", values, ",")
      for (i = 0; i < 300; i++) { at = int(rand() * 400)
        printf "%d\t%02d\t%s\n", at, at + int(rand() * 6), values[1 + int(rand() * 6)] } }' >table
    for flags in '-V r' '-M -V r' '-q -M -S r' '-M -m -V r' '-M -ms -V r' '-B -a -C c -V ne' \
      '-a -C c -m -V new'; do
      as_cwb cwb-s-encode -c utf8 $flags
    done
  done
}

test_beads_are_those_of_cwb() {
  needs_cwb
  two_corpora
  for beads in '' '0 2 4 5 x\n3\t4\t0\t1\n5 6 6 7\n' '3 2 4 3\n3 4 4 3\n3 2 0 0\n4 20 1 30\n' \
    '0 2 0 3\n2 4 4 5\n' '0 2 0\n' '0 2 0 3\n\n'; do
    printf "A\ts\tb\ts\n$beads" >table
    for flags in '' -v -vC -vCR; do as_cwb cwb-align-encode $flags table; done
  done
}

test_alignments() {
  two_corpora
  printf 'A s B s\n0 2 0 3\n' >good
  refused "ALIGNED b" cwb-align-encode -D good
  echo 'ALIGNED b' >>registry/a
  cwb-align-encode -D -C good
  printf 'A s B s\n5 6 0 1\n6 7 2 3\n' | refused ':3: the bead starts at 6' cwb-align-encode -D -
  printf 'A s B s\n5 6 x 1\n' | refused ':2: .* is not a bead' cwb-align-encode -D -
  printf '0 2 0\n' | refused 'header' cwb-align-encode -D -
  printf 'A s X s\n' | refused "no corpus 'X'" cwb-align-encode -D -
  refused 'either -d or -D' cwb-align-encode good
  same "$(ints data/a/b.alx); $(ints data/a/b.alg)" '0 2 0 3; 0 0 10 12'
  printf 'A s B s\n1 2 3 12\n' | warned 'not within the 12 tokens of B' cwb-align-encode -D -
  not test -e data/a/b.alg
}
