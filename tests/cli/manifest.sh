# cwbc.json: who writes it, and what happens when it is missing, stale or damaged.

SAMPLE=$TOP/testdata/formats/v1/cwbc.json

sample_text() {
  printf '<!-- #vrt positional-attributes: Token feats/ -->\n'
  printf '<doc 作者="A" 标题="T">\n<np>\n<np>\nOwls\tpl|n\n</np>\n<pb/>\nhoot\t_\n</np>\n</doc>\n'
}

# The sample, as the manifest of a corpus whose files are long gone.
without_files() { sed '/^  "files"/,/^  },/c\  "files": {},' "$SAMPLE" | sign_manifest; }

test_version_1_is_written_and_read() {
  sample_text | build_c -
  cmp data/c/cwbc.json "$SAMPLE"
  printf '<doc 标题="U">\nx\tb|a\n</doc>\n' | build_c --append -
  same "$(regions doc____2) $(column feats)" '0-1-T,2-2-U |n|pl|,|,|a|b|'
  grep -q '"tokens": 3,' data/c/cwbc.json
}

test_later_members_are_passed_over() {
  sample_text | build_c -
  sed 's/"tokens"/"later": [1], &/; s/"depth"\|"size"/"later": {}, &/' "$SAMPLE" |
    sign_manifest >data/c/cwbc.json
  printf '<doc 标题="U">\nx\t_\n</doc>\n' | build_c --append -
  same "$(regions doc____2)" '0-1-T,2-2-U'
}

test_each_part_of_a_split_has_one() {
  { sample_text; sample_text; } | build_c --split-at 2 - 2>/dev/null
  cmp data/c_01/cwbc.json "$SAMPLE"
  same "$(jq 'del(.files, .crc32)' data/c_02/cwbc.json)" "$(jq 'del(.files, .crc32)' "$SAMPLE")"
  cwbc check c_02 >/dev/null
}

test_the_commands_of_cwb_create_none() {
  sample
  compress
  printf '0\t0\n' | cwb-s-encode -d data -S ne
  not test -e data/cwbc.json
}

test_encode_leaves_no_wrong_one() {
  sample_text | build_c -
  printf '<doc a="1">\nx\ny\n</doc>\n' | cwb-encode -d data/c -p - -S doc:0+a
  not grep -q '标题' data/c/cwbc.json
  grep -q '"Token"' data/c/cwbc.json
  printf 'x\ny\nz\n' | cwb-encode -d "$PWD/data/c" -R registry/c
  same "$(jq -c '[.tokens, .charset, .inputs, .columns[].source_name, .elements]' data/c/cwbc.json)" \
    '[3,"latin1",[],null,[]]'
}

test_that_of_an_earlier_corpus_is_not_believed() {
  mkdir data/c
  printf 'x\tb|a\ny\tc\n' | cwb-encode -d "$PWD/data/c" -R registry/c -c utf8 -P feats
  without_files >data/c/cwbc.json
  printf 'z\td|c\n' | build_c --append -
  same "$(column feats)" 'b|a,c,d|c'
}

test_a_bad_one_stops_writers_but_no_reader() {
  sample_text | build_c -
  for edit in '3,$d=cwbc.json:.*damaged' 's/"version": 1/"version": 2/=has version 2' \
    's/"np"/"..\/np"/=cwbc.json.*not valid' 's/"depth": 1/"depth": 999/=cwbc.json.*depth'; do
    sed "${edit%=*}" "$SAMPLE" | sign_manifest >data/c/cwbc.json
    refused "${edit#*=}" cwbc build --append --name c - <<<$'x\t_'
    refused "${edit#*=}" cwbc merge --name m c
    same "$(words)" Owls,hoot
  done
  rm data/c/cwbc.json
  printf 'x\tb|a\n' | build_c --append -
  same "$(column feats)" '|n|pl|,|,|a|b|'
}

test_that_of_a_build_is_not_believed_beside_an_entry_by_cwb() {
  printf 'word\tfeats\nR&amp;D\tb|a\n' | tee in.vrt | build_c -
  cp -p data/c/cwbc.json .
  tail -n 1 in.vrt | as_cwb -c utf8 -P feats/
  cp -p cwbc.json data/c
  echo '## s-attributes (structural markup)' >>registry/c
  warned 'undecoded entities' cwbc build --append --name c in.vrt
  same "$(column feats)" '|a|b|,|a|b|'
}

test_a_stale_one_does_not_speak_for_a_folder() {
  printf 'caf\351\n' | cwb-encode -d data
  cwb-makeall data/ >/dev/null
  without_files >data/cwbc.json
  says sound cwbc check data/
  says 'cwbc.json describes an earlier corpus' cwbc check data/
  refused 'charset is not on record' cwbc merge --name m data/
}

test_a_damaged_column_does_not_make_it_stale() {
  printf '<s>\na\tX\nb\tY\nc\tZ\n</s>\n' | build_c --no-compress -
  rm registry/c data/c/s.rng
  truncate -s 8 data/c/word.corpus
  not cwbc check data/c >report
  grep -q 's.rng' report
  not grep -q 'earlier corpus\|not on record' report
}
