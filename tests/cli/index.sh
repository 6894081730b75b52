# cwb-makeall, cwb-huffcode, cwb-compress-rdx and cwb-make.

two_columns() { skewed "${1:-3000}" | encode -P tag; }
files() { (cd data && echo "${1:-}"*); }
# What identifies each file, to show that none was replaced.
stamps() { stat -c '%n %i %y' data/*; }
# Changes one bit of FILE at OFFSET, and keeps the file's time.
flip() {
  touch -r "$1" time
  printf "\\$(printf %o $(($(od -An -tu1 -j"$2" -N1 "$1") ^ 1)))" |
    dd of="$1" bs=1 seek="$2" conv=notrunc status=none
  touch -r time "$1"
}
# Keeps in made/ what cwb-make gives, and leaves the corpus freshly encoded.
remember_made() { two_columns; cwb-make C; cp -r data made; two_columns; }

MADE='word.corpus.cnt word.crc word.crx word.hcd word.huf word.huf.syn word.lexicon word.lexicon.idx word.lexicon.srt'

# Runs the tools in the folder given with most of their flags.
chatter() {
  local PATH=$1:$PATH types
  for types in 1 2 6 7 300; do
    rm -f data/*
    { seq $types; skewed $((types - 1)); } | encode -P tag 2>/dev/null
    echo 'ATTRIBUTE later' >>registry/c
    cwb-makeall -c FREQS -P tag C
    cwb-makeall -V -c REVCORP C tag
    cwb-makeall -V -r registry/ c
    cwb-makeall -c LEXICON C word
    for flags in -T -v -vv -vvv '-vvvv -P tag' '-f other'; do cwb-huffcode $flags C; done
    cwb-compress-rdx -T -d C 2>&1 >/dev/null
    cwb-compress-rdx -D listing -f other C
    cat listing
    sed -i '$d' registry/c
    cwb-compress-rdx -A -D - C
    cwb-makeall -V C
  done
}

test_output_is_that_of_cwb() {
  needs_cwb
  chatter "$CWB_BIN" >theirs
  chatter /nowhere >ours
  diff theirs ours
}

test_makeall_reports_what_it_created() {
  two_columns
  cwb-makeall -c FREQS C word >/dev/null
  same "$(cwb-makeall -V -r registry C word word 2>&1)" "=== Makeall: processing corpus C ===
Registry directory: registry
ATTRIBUTE word
 + creating LEXSRT ... OK
 - lexicon      OK
 - frequencies  OK
 - token stream OK
 + creating REVCIDX ... OK
 + creating REVCORP ... OK
 ? validating REVCORP ... OK
 - index        OK
========================================"
}

test_huffcode_lists_its_code() {
  printf '%s\n' a b a c a | encode
  cwb-makeall C >/dev/null
  cwb-huffcode -vvvv C >listing
  grep -qx 'Compressed code len:          7 bits,          0 (+1) bytes' listing
  grep -qx '      2        1    2           2         .        .        .      01        1  c' listing
  grep -qx '|  Node 2 (p: 3, f: 4)' listing
  grep -qx 'Removed 2nd smallest item 2 with freq 4' listing
}

test_compress_rdx_lists_its_gaps() {
  printf '%s\n' a b a | encode
  cwb-makeall C >/dev/null
  cwb-compress-rdx -T -D listing C >/dev/null
  same "$(cat listing)" '------------------------------ ID 0 (f: 2, b: 2)
       0:  gap=   0, b=   2
       1:  gap=   2, b=   2
------------------------------ ID 1 (f: 1, b: 2)
       2:  gap=   1, b=   2'
  refused 'nowhere/listing' cwb-compress-rdx -D nowhere/listing C
}

test_a_component_brings_its_prerequisite() {
  two_columns
  cwb-makeall -c REVCORP -P word C >/dev/null
  same "$(files word.corpus)" 'word.corpus word.corpus.cnt word.corpus.rev'
  refused 'cwb-huffcode' cwb-makeall -c CIS C
  refused 'LEXSRT, FREQS' cwb-makeall -c STRUC C
}

test_validation_finds_a_flipped_bit_in_any_file() {
  two_columns
  cwb-makeall C >/dev/null
  cwb-huffcode C >/dev/null
  cwb-compress-rdx C >/dev/null
  for suffix in lexicon.srt corpus.cnt corpus.rev corpus.rdx hcd huf huf.syn crc crx; do
    flip data/word.$suffix 43
    refused "word\\.$suffix" cwb-makeall -V C
    flip data/word.$suffix 43
  done
  cwb-makeall -V C >/dev/null
}

test_files_of_another_origin_are_not_trusted() {
  printf '%s\n' a b a | encode
  printf '\0\0\0\0\0\0\0\2' >data/word.corpus
  refused 'position 1 has the id 2' cwb-makeall C
  printf '\0\0\0\0\0' >data/word.corpus
  refused 'no multiple of 4' cwb-make C
  printf '\0\0\0\1' >data/word.corpus
  printf 'a\0b' >data/word.lexicon
  refused 'word.lexicon' cwb-makeall C
  printf 'a\0a\0' >data/word.lexicon
  refused 'word.lexicon' cwb-makeall -V C
  same "$(files)" 'word.corpus word.lexicon word.lexicon.idx'
  # A type without tokens does no harm.
  printf 'a\0b\0' >data/word.lexicon
  cwb-make -V C
}

test_stale_files_are_not_built_upon() {
  two_columns
  cwb-makeall C >/dev/null
  flip data/word.corpus.cnt 3
  refused 'not the frequencies' cwb-compress-rdx -T C
  flip data/word.corpus.cnt 3
  truncate -s -4 data/word.corpus.rev
  refused 'word.corpus.rev: its size' cwb-makeall C
}

test_the_compressors_ask_for_makeall() {
  two_columns
  refused 'FREQS.*missing' cwb-huffcode C
  cwb-makeall -c FREQS C >/dev/null
  refused 'cwb-makeall' cwb-compress-rdx C
}

test_compressing_works_once_the_plain_tokens_are_gone() {
  remember_made
  cwb-makeall C >/dev/null
  for tool in cwb-huffcode cwb-compress-rdx; do
    $tool -A C | sed -n 's/^!! You can delete the file <\(.*\)> now.$/\1/p' | xargs rm
  done
  diff -r made data
  before=$(stamps)
  same "$(cwb-huffcode C)" $'COMPRESSING TOKEN STREAM of C.word\n- compressed already'
  same "$(stamps)" "$before"
}

test_no_file_is_called_deletable_after_a_failure() {
  two_columns
  cwb-makeall C >/dev/null
  flip data/tag.corpus 0
  not cwb-huffcode -A C >output 2>/dev/null
  not grep -q '!!' output
  not test -e data/word.huf
}

test_mistakes_on_the_command_line() {
  two_columns
  refused 'corpus is missing' cwb-makeall -V
  refused "too many arguments, from 'tag'" cwb-huffcode C tag
  refused 'one attribute at a time' cwb-compress-rdx -A -f other C
  refused "Did you mean 'word'" cwb-make C wort
  refused 'octal' cwb-make -p 648 C
  refused "no group 'no such group'" cwb-make -g 'no such group' C
  refused 'cwbc index' cwb-makeall --prefixes word C
  same "$(files word)" 'word.corpus word.lexicon word.lexicon.idx'
}

test_only_cwbc_index_stores_prefixes() {
  two_columns
  cwb-makeall C >/dev/null
  cwbc index --prefixes none C >/dev/null
  cwbc index C tag >/dev/null
  not test -e data/word.lexicon.trie
  cwbc index C >/dev/null
  same "$(echo data/*.trie)" data/word.lexicon.trie
  cwbc index --prefixes tag C >/dev/null
  same "$(echo data/*.trie)" 'data/tag.lexicon.trie data/word.lexicon.trie'
}

test_make_takes_chosen_attributes_and_then_has_nothing_to_do() {
  two_columns
  cwb-make --registry=registry --memory=75 --validate --group="$(id -g)" --permissions=604 C word
  same "$(files word)" "$MADE"
  same "$(files tag)" 'tag.corpus tag.lexicon tag.lexicon.idx'
  same "$(stat -c '%a %g' data/word.crc)" "604 $(id -g)"
  cwb-make -g "$(id -gn)" -v C >output
  grep -qx 'C.word: up to date' output
  grep -qx " - $PWD/data/tag.corpus" output
  before=$(stamps; stat -c %y data)
  same "$(cwb-make C 2>&1)" ''
  same "$(stamps; stat -c %y data)" "$before"
}

test_make_replaces_what_is_missing_or_cut_short() {
  remember_made
  cwb-make C
  for suffix in lexicon.srt corpus.cnt crc crx; do
    rm data/word.$suffix
    truncate -s 0 data/tag.$suffix
    cwb-make C
    diff -r made data
  done
  rm data/word.hcd
  refused 'word.corpus.*missing' cwb-make C
}

# CWB's encoder leaves all derived files behind.
test_make_renews_files_that_are_older_than_their_sources() {
  remember_made
  cp -r data encoded
  skewed 3000 | tac | encode -P tag
  cwb-make C
  touch -d '1 hour ago' data/*
  cp encoded/* data
  cwb-make C
  diff -r made data
}

test_make_removes_no_plain_file_for_a_damaged_compressed_one() {
  remember_made
  cwb-makeall C >/dev/null
  cwb-huffcode -A C >/dev/null
  cwb-compress-rdx -A C >/dev/null
  truncate -s -1 data/word.huf
  flip data/tag.crc 20
  cwb-make C
  diff -r made data
}

test_make_does_not_choose_between_two_sound_token_files() {
  printf '%s\n' a b a b | encode
  cwb-make C
  printf '\0\0\0\0\0\0\0\1\0\0\0\1\0\0\0\0' >data/word.corpus
  touch -r data/word.huf data/word.corpus
  refused 'position 2 is `b` in it, but `a` in word.huf' cwb-make C
  test -e data/word.corpus
}

test_damaged_tokens_replace_no_good_copy() {
  printf '%s\n' a b a b | encode
  cwb-makeall C >/dev/null
  cp -r data sound
  printf '\0\0\0\0\0\0\0\1\0\0\0\1\0\0\0\0' >data/word.corpus
  before=$(stamps)
  refused 'in word.corpus.rev' cwb-compress-rdx C
  refused 'If word.corpus.rev is right: rm [^ ]*/word.corpus; then' cwb-make C
  same "$(stamps)" "$before"
  rm data/word.corpus
  cwbc check --repair c >/dev/null
  diff -r sound data
}

test_a_damaged_plain_index_is_not_passed_on() {
  remember_made
  cwb-makeall C >/dev/null
  flip data/word.corpus.rev 403
  cwb-compress-rdx C >/dev/null
  cmp made/word.crc data/word.crc
}

test_make_does_not_sort_an_altered_lexicon_anew() {
  printf '%s\n' a b c | encode
  cwb-make C
  touch -d '1 hour ago' data/*
  printf 'a\0x\0c\0' >data/word.lexicon
  refused 'word.lexicon: the file has been altered' cwb-make C
}

test_the_tools_follow_cwbs_encoder_over_a_stale_index() {
  needs_cwb
  for tools in 'cwb-make C' 'cwb-huffcode C; cwb-compress-rdx C; rm data/word.corpus{,.rev,.rdx}'; do
    printf '%s\n' a b a b | encode
    cwb-makeall C >/dev/null
    cwb-huffcode C >/dev/null
    cwb-compress-rdx C >/dev/null
    sleep 0.02
    printf '%s\n' a b b a | "$CWB_BIN/cwb-encode" -d data
    sleep 0.02
    eval "$tools" >/dev/null
    same "$(cwb-decode -C C -P word | xargs)" 'a b b a'
    cwbc check c >/dev/null
  done
}

test_attributes_in_other_folders() {
  mkdir far
  two_columns
  mv data/tag.* far
  sed -i 's/^ATTRIBUTE tag.*/ATTRIBUTE tag far/' registry/c
  cwb-make -V C
  same "$(cd far && echo *)" "${MADE//word/tag}"
}

test_threads_and_memory_change_nothing() {
  two_columns 200000
  cp -r data encoded
  cwb-make -j 1 C
  mv data made
  cp -r encoded data
  cwb-make -j 7 -M 1 -V C
  diff -r made data
  same "$(find data -name '.*')" ''
}

test_hundreds_of_columns_with_few_descriptors() {
  for line in 1 2 3; do seq -s $'\t' $line $((line + 149)); done | encode $(printf -- '-P c%d ' $(seq 149))
  (ulimit -n 64 && cwb-make -M 8 C)
  same "$(ls data | wc -l)" $((150 * 9))
}
