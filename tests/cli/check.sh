# cwbc check: structures, alignments, the registry, exit statuses, and CWB's own files.

# Succeeds if the check exits with status $1 and prints the words $2.
finds() {
  local status=0
  cwbc check "${@:3}" c >found 2>&1 || status=$?
  same $status "$1" && grep -aqF -- "$2" found || { cat found; return 1; }
}

# Writes the other arguments to the file $1, as ints below 256.
ints() { printf '\\0\\0\\0\\%03o' "${@:2}" | xargs -0 printf >"$1"; }

two_texts() {
  printf '<t n="x">\na\nb\n</t>\n<t n="yy">\nc\nd\n</t>\n' | encode -c utf8 -S t+n
  cwb-makeall C >/dev/null
}

test_a_sound_corpus_gives_one_line_and_no_noise() {
  sample
  same "$(cwbc check c 2>&1)" 'C is sound: 9 attributes, 45 tokens'
}

test_the_printed_command_repairs() {
  sample
  compress
  cp -r data sound
  mv registry 'the registry'
  truncate -s -1 data/pos.crc
  finds 1 "pos: $PWD/data/pos.crc is cut short" -r 'the registry'
  eval "$(sed -n 's/^  To repair: //p' found)"
  diff -r data sound
}

test_what_cannot_be_checked_exits_2() {
  finds 2 "no corpus 'c'"
  echo 'NAME' >registry/c
  finds 2 registry/c:
  finds 2 'no option --mend' --mend
}

test_the_worst_of_several_corpora_counts() {
  two_texts
  sed 's/^ID .*/ID d/; $a STRUCTURE lost' registry/c >registry/d
  finds 1 'C is sound' d
}

test_regions() {
  two_texts
  ints data/t.rng 0 1 2 4
  finds 1 'region 1 ends at position 4, but the corpus has 4 tokens'
  ints data/t.rng 0 2 2 3
  finds 1 'region 1 start at position 2, but the one before ends at 2'
  ints data/t.rng 1 0 2 3
  finds 1 'region 0 run from position 1 to 0'
  ints data/t.rng 0 1 2
  finds 1 't.rng is cut short or too long'
  touch -d '1 hour ago' data/t_n.*
  ints data/t.rng 0 1
  finds 1 'it has the first 1 of the 2 regions in t_n.rng'
}

test_values() {
  two_texts
  ints data/t_n.avx 0 0 1 3
  finds 1 'gives region 1 the value at byte 3'
  ints data/t_n.avx 0 0 0 2
  finds 1 'gives region 1 the number 0'
  ints data/t_n.avx 0 0 1 0
  finds 1 'gives no region the value `yy`'
  ints data/t_n.avx 0 0
  finds 1 't_n.rng has 2 regions, but t_n.avx has 1'
  ints data/t_n.avx 0 0 1 2
  printf 'x\0' >data/t_n.avs
  finds 1 't_n.avs is cut short'
  printf 'x\0y\377\0' >data/t_n.avs
  finds 1 'values that are not valid utf8'
  rm data/t_n.av?
  finds 1 't_n.avs is missing' --repair
}

test_alignments() {
  mkdir data-b
  seq 6 | cwb-encode -d data-b -R registry/b
  two_texts
  echo 'ALIGNED b' >>registry/c
  printf 'C\tt\tB\tt\n0\t1\t4\t5\t1:1\n2\t3\t0\t3\t1:1\n' >crossing.align
  cwb-align-encode -C -D crossing.align
  finds 0 'is sound'
  cp data/b.alg sound.alg
  ints data/b.alg 0 4 4 7
  finds 0 'b.alg has 7 at byte 12, where 6 belongs' --repair
  cmp data/b.alg sound.alg
  ints data/b.alx 0 1 4 6
  finds 1 'bead 0 ends at position 6, but b has 6 tokens'
  rm data/b.alx
  finds 0 'is sound'
  ints data/b.alg 0 4 0 5 4 6
  finds 1 'entry 1 start no later than the one before'
  ints data/b.alg 0 4
  finds 1 'b.alg is cut short or stale'
  cp sound.alg data/b.alg
  rm registry/b
  finds 0 'note: b was not held against the corpus of that name'
}

test_the_registry_against_the_files() {
  two_texts
  sed -i '/^STRUCTURE t_n/d' registry/c
  finds 0 "lacks the line 'STRUCTURE t_n'"
  echo 'ATTRIBUTE later' >>registry/c
  finds 1 'later.lexicon is missing, and so are all other files'
  rm -r data
  finds 1 "the data folder $PWD/data is missing" --repair
}

test_columns_in_another_folder_are_repaired_there() {
  two_texts
  mkdir elsewhere
  mv data/word.* elsewhere
  sed -i 's/^ATTRIBUTE word.*/ATTRIBUTE word elsewhere/' registry/c
  cp -r elsewhere sound
  truncate -s 4 elsewhere/word.corpus.rev
  finds 0 Repaired --repair
  diff -r elsewhere sound
}

test_a_type_altered_under_its_prefix_index() {
  printf 'apple\nmango\npeach\n' >in.vrt
  cwbc build --name c -d data -r registry in.vrt >/dev/null
  printf 'apple\0mangy\0peach\0' >data/word.lexicon
  finds 1 'word.lexicon has been altered' --repair
}

test_a_stale_index_left_by_cwb() {
  needs_cwb
  PATH=$CWB_BIN:$PATH
  skewed 3000 | encode -P tag
  cwb-makeall C >/dev/null
  compress
  finds 0 'is sound'
  sleep 0.02
  skewed 3000 | sed '2000s/.*/w1\tt4/' | encode -P tag
  finds 1 'tag.huf is stale: position 1999 is'
  finds 0 Repaired --repair
  same "$(cwb-decode -C -s 1999 -e 1999 C -ALL)" $'w1\tt4'
}

test_a_manifest_that_cannot_be_read_is_noted() {
  seq 3 | encode
  cwb-make c
  echo '{"format":' >data/cwbc.json
  says '^note: .*cwbc.json.*the manifest is damaged' cwbc check c
  mentions 'C is sound'
  same "$(grep -c '^note:' message)" 1
}

test_a_level_is_compared_with_its_own_tag_attribute() {
  printf '<p n="1">\n<p n="2">\na\n</p>\n<p n="3">\nb\n</p>\n</p>\n' | encode -S p:1+n
  touch -d yesterday data/*
  truncate -s 8 data/p1.rng
  exits 1 cwbc check c
  mentions 'p1.rng is cut short: it has the first 1 of the 2 regions in p_n1.rng'
}
