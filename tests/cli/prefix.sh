# cwbc prefix, and the files of the prefix index.

# Indexes as CWB does, so without a trie. The sorted words: café cafés caf cafe cafeteria car thé the
cafes() {
  printf '%s\t%s\n' café N the D caf N café N cafe N thé N cafés N the D car N café N cafeteria N \
    cafe V | encode -c utf8 -P pos
  cwb-makeall C >/dev/null
}

rows() { printf '%s\n' "$@" | tr ' ' '\t'; }

test_ranges_are_the_same_with_and_without_the_trie() {
  local expected
  expected=$(rows 'caf 0 4 5 8' 'café 0 1 2 4' 'cafe 3 4 2 3' 'cafet 4 4 1 1' 'cafex -1 -1 0 0' \
    'cafeteriax -1 -1 0 0' 'x -1 -1 0 0' ' 0 7 8 12')
  cafes
  [[ ! -e data/word.lexicon.trie && ! -e data/word.lexicon.stems ]]
  same "$(cwbc prefix c caf café cafe cafet cafex cafeteriax x '' 2>&1)" "$expected"
  cwbc index c >/dev/null
  [[ -e data/word.lexicon.trie && -e data/word.lexicon.stems && ! -e data/pos.lexicon.trie ]]
  same "$(cwbc prefix c caf café cafe cafet cafex cafeteriax x '' 2>&1)" "$expected"
  same "$(cwbc prefix -P pos C N)" "$(rows 'N 1 1 1 9')"
}

test_prefixes_from_standard_input_are_normalised() {
  cafes
  same "$(printf 'cafe\xCC\x81\r\nth\tignored' | cwbc prefix c | cut -f2-)" \
    "$(rows '0 1 2 4' '6 7 2 3')"
  printf 'a\ncaf\xC3\n' | refused ':2: .*not UTF-8' cwbc prefix c
  refused 'tab or a line end' cwbc prefix c $'a\tb'
}

test_a_pipe_gets_each_answer_at_once() {
  local answer
  cafes
  coproc cwbc prefix c
  echo car >&"${COPROC[1]}"
  read -r -t 60 answer <&"${COPROC[0]}"
  same "$answer" "$(rows 'car 5 5 1 1')"
}

test_words_and_positions() {
  cafes
  same "$(cwbc prefix --list c café x th)" "$(rows 'café 3' 'cafés 1' 'thé 1' 'the 2')"
  same "$(cwbc prefix --top 3 c ca)" "$(rows 'café 3' 'cafe 2' 'cafés 1')"
  same "$(cwbc prefix --top 1 c th cafe)" "$(rows 'the 2' 'cafe 2')"
  same "$(cwbc prefix --positions c caf)" "$(rows 0 2 3 4 6 9 10 11)"
  same "$(cwbc prefix --positions --top 2 c caf)" "$(rows 0 3 4 9 11)"
  same "$(cwbc prefix --positions --list c th)" $'thé\t1\t5\nthe\t2\t1 7'
}

test_positions_of_a_compressed_corpus() {
  skewed 30000 >in
  encode -f in -P tag
  cwb-makeall C >/dev/null
  compress
  cwbc prefix --positions c w1 w2 | cmp - <(for p in w1 w2; do
    awk -v p=$p 'index($1, p) == 1 { print NR - 1 }' in
  done)
}

test_json() {
  cafes
  same "$(cwbc prefix --json c th '"')" \
    '[{"prefix": "th", "first": 6, "last": 7, "types": 2, "frequency": 3}
,{"prefix": "\"", "first": -1, "last": -1, "types": 0, "frequency": 0}
]'
  same "$(cwbc prefix --json --top 1 --positions c th)" \
    '[{"prefix": "th", "first": 6, "last": 7, "types": 2, "frequency": 3, "words": [{"word": "the", "frequency": 2}], "positions": [1, 7]}
]'
  same "$(cwbc prefix --json c)" '[]'
}

test_a_latin1_corpus_takes_either_spelling() {
  printf 'caf\xE9\ncaf\xE9s\ncafe\n' | encode
  cwbc index c >/dev/null
  same "$(cwbc prefix c café $'caf\xE9' caf€ | cut -f2,3)" "$(rows '0 1' '0 1' '-1 -1')"
  same "$(cwbc prefix --list c cafés)" $'caf\xE9s\t1'
  cwbc prefix --list --json c $'caf\xE9s' >found
  grep -q '"prefix": "cafés".*"word": "cafés"' found
}

test_indexing_again_touches_nothing_and_encoding_again_removes_the_files() {
  local before
  cafes
  cwbc index c >/dev/null
  before=$(stat -c '%i %y' data/word.lexicon.{trie,stems})
  cwbc index c >/dev/null
  same "$(stat -c '%i %y' data/word.lexicon.{trie,stems})" "$before"
  cafes
  [[ ! -e data/word.lexicon.trie && ! -e data/word.lexicon.stems ]]
}

test_stale_files_are_not_used() {
  printf '%s\n' walked walking zebra | encode -c utf8
  cwbc index c >/dev/null
  cp data/word.lexicon.{trie,stems} .
  printf '%s\n' talked talking aroma | encode -c utf8
  cwb-makeall C >/dev/null
  cp word.lexicon.{trie,stems} data
  same "$(cwbc prefix c talk 2>message)" "$(rows 'talk 1 2 2 2')"
  grep -q 'trie is stale' message
  same "$(cwbc protostems c 2>message | cut -f1)" "$(rows arom talk)"
  grep -q 'stems is stale' message
  cwbc index c >/dev/null
  same "$(cwbc prefix c talk 2>&1)" "$(rows 'talk 1 2 2 2')"
}

test_damaged_files_are_refused_and_indexing_repairs_them() {
  cafes
  cwbc index c >/dev/null
  cp -r data sound
  truncate -s -1 data/word.lexicon.trie
  printf x | dd of=data/word.lexicon.stems bs=1 seek=25 conv=notrunc status=none
  refused 'word.lexicon.trie: .*damaged' cwbc prefix c a
  refused 'word.lexicon.stems: .*damaged' cwbc protostems c
  cwbc index c >/dev/null
  diff -r data sound
}

test_version_1_of_both_files_is_read_and_is_what_we_write() {
  cafes
  cwbc index c >/dev/null
  cmp data/word.lexicon.trie "$TOP/testdata/formats/v1/word.lexicon.trie"
  cmp data/word.lexicon.stems "$TOP/testdata/formats/v1/word.lexicon.stems"
  cp "$TOP"/testdata/formats/v1/word.lexicon.* data
  same "$(cwbc prefix c cafe 2>&1)" "$(rows 'cafe 3 4 2 3')"
  same "$(cwbc protostems c 2>&1 | cut -f1)" "$(rows cafe cafeteria café cafés)"
}

test_mistakes() {
  echo a | encode
  refused 'lexicon.srt' cwbc prefix c a
  refused "'word'" cwbc prefix -P wrd c a
  refused 'name a corpus' cwbc prefix
  refused 'whole number' cwbc prefix --top 0 c a
}
