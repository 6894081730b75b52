# cwbc protostems

DX1=$TOP/testdata/lexicon/english.dx1

rows() { printf '%s\n' "$@" | tr ' ' '\t'; }
stems_of() { printf '%s\n' $1 | cwbc protostems --words - "${@:2}"; }

test_the_rule() {
  same "$(stems_of 'a and for in is of that the to was')" "$(rows 'that 6 6 1 1')"
  # The first four characters are not compared, and the last word has no successor.
  same "$(stems_of 'abcdXY zzzzXZ')" "$(rows 'abcdX 0 0 1 1')"
  # é and è share their first byte.
  same "$(stems_of 'éééé ééééé ééééè été')" "$(rows 'éééé 1 3 3 3')"
  same "$(stems_of 'abc abd x' --min-length 2)" "$(rows 'ab 0 1 2 2' 'abd 1 1 1 1')"
  same "$(cwbc protostems --words /dev/null)" ''
}

test_the_brown_corpus() {
  needs_real
  cwbc protostems --words "$REAL/brown.words.gz" | cut -f1-3 |
    cmp - <(zcat "$REAL/brown.stems.tsv.gz")
}

test_counts_case_filter_and_continuations() {
  same "$(cwbc protostems --words "$DX1" --min-words 2 2>&1)" "$(rows 'jump 1 2 2 5' 'walk 3 6 4 11')"
  same "$(cwbc protostems --words "$DX1" --lower --min-words 3 --suffixes)" \
    $'walk\t2\t5\t4\t12\tNULL ed ing s'
  same "$(stems_of 'ÉCOLE école x' --lower --stems <(echo École))" "$(rows 'école 1 1 1 2')"
  printf '%s\n' 'walk' 'walk on' 'walkNULL' 'walk\' | encode
  cwb-makeall C >/dev/null
  same "$(cwbc protostems c --suffixes --min-words 4 | cut -f6)" 'NULL \ on \NULL \\'
}

test_prefixing() {
  same "$(stems_of 'ninasoma unasoma anasoma tulisoma z' --prefixing --suffixes --min-words 2)" \
    $'soma\t0\t3\t4\t4\tana nina una tuli'$'\nnasoma\t0\t2\t3\t3\ta ni u'
}

test_ranges_of_a_corpus_are_in_signed_order() {
  printf '%s\n' portée porte portes portée zone | encode -c utf8
  cwb-makeall C >/dev/null
  same "$(cwbc protostems c)" "$(rows 'port 0 2 3 4' 'porte 1 2 2 2' 'portée 0 0 1 2')"
  same "$(cwbc protostems c --stems <(echo porté))" "$(rows 'porté 0 0 1 2')"
  cwbc protostems c --json out
  grep -q '"porte": {"word_start_index": 0, "word_end_index": 1}' out/suffix_protostem_words.json
}

test_a_latin1_corpus_is_printed_as_it_is_but_json_is_utf8() {
  printf '\xC9t\xE9s\nzoo\n' | encode
  cwb-makeall C >/dev/null
  same "$(cwbc protostems c --prefixing | cut -f1)" ''
  same "$(cwbc protostems c --lower --stems <(echo été) | cut -f1)" $'\xE9t\xE9'
  cwbc protostems c --json .
  grep -q '"name": "Étés"' suffix_sorted_words.json
}

test_qtling_files_are_written_and_read() {
  same "$(stems_of 'was that a"\ that' --json new/folder)" ''
  cd new/folder
  same "$(ls -A)" "$(rows suffix_protostem_words.json suffix_protostems.json suffix_sorted_words.json)"
  same "$(tr -d ' \n' <suffix_sorted_words.json)" \
    '{"typename":"Suffix.SortedWords","words":[{"name":"a\"\\","count":1},{"name":"that","count":2},{"name":"was","count":1}]}'
  same "$(tr -d ' \n' <suffix_protostems.json)" '{"typename":"Suffix.Protostems","protostems":["that"]}'
  same "$(tr -d ' \n' <suffix_protostem_words.json)" \
    '{"typename":"Suffix.ProtostemRanges","wordlist":"suffix_sorted_words.json","protostem_to_words":{"that":{"word_start_index":1,"word_end_index":1}}}'
  same "$(gzip <suffix_sorted_words.json | cwbc protostems --words - --stems suffix_protostems.json)" \
    "$(rows 'that 1 1 1 2')"
  refused 'typename is Suffix.Protostems, not' cwbc protostems --words suffix_protostems.json
  refused 'typename is Suffix.SortedWords, not' cwbc protostems --words "$DX1" --stems suffix_sorted_words.json
}

test_given_stems() {
  printf '%s\n' walki jump sing jump >stems
  same "$(cwbc protostems --words "$DX1" --stems stems 2>message)" \
    "$(rows 'jump 1 2 2 5' 'walki 5 5 1 3')"
  grep -q "stems: no word starts with 'sing'" message
  cwbc protostems --words "$DX1" >table
  cwbc protostems --words "$DX1" --stems table | cmp - table
}

test_a_list_may_start_like_json() {
  same "$(printf '{ 2\n" 1\nword 3\n# 4\n' | cwbc protostems --words -)" "$(rows 'word 2 2 1 3')"
}

test_bad_files() {
  printf 'a 1\nb -2\n' >words
  refused "words:2: '-2' is not a count" cwbc protostems --words words
  printf 'a 9223372036854775807\nb\n' >words
  refused 'add up' cwbc protostems --words words
  printf 'a\ncaf\xE9\n' >words
  refused 'words:2: .*not UTF-8' cwbc protostems --words words
  printf 'a\nNew York 3\n' >words
  warned 'words:2: the second field is no count' cwbc protostems --words words
  printf '{"typename": "Suffix.SortedWords",\n"words": [' >words
  refused 'words:[23]: this is not JSON' cwbc protostems --words words
  echo '{"typename": "Suffix.SortedWords", "words": [{"name": "a", "count": 1e3}, {"name": 1}]}' >words
  refused 'item 2 ' cwbc protostems --words words
  refused 'either a corpus or' cwbc protostems c --words words
}

test_json_replaces_only_qtlings_lists() {
  printf '%s\n' walked walking >list
  cwbc protostems --words list --json out
  cwbc protostems --words list --json out
  echo '{"mine": 1}' >out/suffix_protostems.json
  local before=$(cksum out/*)
  echo walks >>list
  refused 'suffix_protostems\.json' cwbc protostems --words list --json out
  same "$(cksum out/*)" "$before"
}
