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
  finds 1 'word.lexicon has changed' --repair
  rm data/cwbc.json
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

test_a_level_is_compared_with_its_own_tag_attribute() {
  printf '<p n="1">\n<p n="2">\na\n</p>\n<p n="3">\nb\n</p>\n</p>\n' | encode -S p:1+n
  truncate -s 8 data/p1.rng
  touch -d yesterday data/p1.rng
  exits 1 cwbc check c
  mentions 'p1.rng is cut short: it has the first 1 of the 2 regions in p_n1.rng'
}

# ---- An element and its tag attributes ----

# The texts are 0-1, 2-5 and 6-7. Nothing is on record: no manifest, and no comments in the entry.
bare_animals() { animals | as_cwb -xsB -c utf8 -P pos -P lemma -S "${1:-text:0+id+year}" -S s:0; }

# add_regions FLAG NAME LINE...: runs cwb-s-encode on the lines, and lists the structure.
add_regions() {
  printf '%s\n' "${@:3}" | tr ' ' '\t' | cwb-s-encode -d data/c "$1" "$2"
  grep -qE "^STRUCTURE $2( |\$)" registry/c || echo "STRUCTURE $2" >>registry/c
}

can_grow() {
  cwbc merge --name both c c >/dev/null
  cwbc check both
  cwbc check c
}

test_check_compares_a_structure_with_its_attributes_in_any_corpus() {
  animals | as_cwb -xsB -c utf8 -P pos -P lemma -S text:0+id+year -S s:0
  cwbc check c
  touch -r data/c/text.rng time
  truncate -s 8 data/c/text.rng
  touch -r time data/c/text.rng
  fails 'text' cwbc check c
}

test_two_copies_of_the_regions_blame_the_third_and_repair_nothing() {
  bare_animals
  cp -a data sound
  for name in text text_id text_year; do
    for damage in 'poke $file 15 \\4' 'ints $file 0 2 3 5 6 7' 'poke $file 8 \\1' 'rm $file' \
      'truncate -s 16 $file' 'truncate -s 13 $file' 'truncate -s 0 $file'; do
      local file=data/c/$name.rng
      eval "$damage"
      fails "^$name: .*/$name.rng" cwbc check c
      mentions '1 fault$'
      fails "$name.rng" cwbc merge --name both c c
      exits 1 cwbc check --repair c
      mentions '1 fault$'
      cp "sound/c/$name.rng" "$file"
    done
  done
}

test_without_a_majority_both_files_are_named_and_none_is_repaired() {
  bare_animals text:0+id
  poke data/c/text_id.rng 15 '\4'
  local before=$(state)
  fails 'text.rng has region 1 run from 2 to 5, but text_id.rng from 2 to 4' cwbc check --repair c
  mentions 'text_id.rng has region 1 .* nothing shows which is right'
  same "$(state)" "$before"
  cp data/c/text.rng data/c/text_id.rng
  truncate -s 8 data/c/text.rng
  before=$(state)
  fails 'text.rng is cut short' cwbc check --repair c
  same "$(state)" "$before"
  eval "$(sed -n 's/.*the other file is right: //p' message)"
  cwbc check c
}

test_regions_are_not_copied_against_other_evidence() {
  printf '<t a="1" b="2" c="3" d="4">\nx\ny\nz\n</t>\n%.0s' 1 2 3 | as_cwb -S t:0+a+b+c+d
  cp data/c/t.rng sound.rng
  poke data/c/t_a.rng 15 '\4'
  poke data/c/t_b.rng 15 '\4'
  local before=$(state)
  fails 't_b.rng has region 1 .* more files agree' cwbc check --repair c
  same "$(state)" "$before"

  cp sound.rng data/c/t_a.rng
  cp sound.rng data/c/t_b.rng
  add_regions -S t '0 0' '1 4' '5 8'
  truncate -s 20 data/c/t.rng
  before=$(state)
  fails 't.rng is cut short' cwbc check --repair c
  same "$(state)" "$before"
}

test_structures_that_were_encoded_on_purpose_are_no_fault() {
  bare_animals
  add_regions -V text_topic '0 3 night' '4 7 day'
  add_regions -V text_first '0 1 yes'
  says '^note: text_topic has other regions than text' cwbc check c
  can_grow
  add_regions -S text '0 0' '1 4' '5 5' '6 7'
  can_grow
}

test_the_records_tell_which_attribute_came_later() {
  animals | encode -xsB -c utf8 -P pos -P lemma -S text:0+id+year -S s:0
  cwb-make c
  printf '0\t1\tx\n2\t4\ty\n6\t7\tz\n' | cwb-s-encode -d data -V text_topic
  echo 'STRUCTURE text_topic' >>registry/c
  says '^note: text_topic has region 1 run from 2 to 4, but text.rng from 2 to 5' cwbc check c
  cp data/text_topic.rng data/text_id.rng
  fails '^text_id: ' cwbc check c
}

test_the_comments_of_cwbs_encoder_are_such_a_record() {
  needs_cwb
  mkdir -p data/c
  animals | "$CWB_BIN/cwb-encode" -d "$PWD/data/c" -R registry/c -xsB -c utf8 -S text:0+id -S s:0
  cwb-make c
  PATH=$CWB_BIN:$PATH add_regions -V text_topic '0 1 x' '2 4 y' '6 7 z'
  can_grow
  poke data/c/text_id.rng 23 '\6'
  fails 'text_id.rng has region 2' cwbc check c
}

test_regions_with_their_checksum_are_never_blamed() {
  animals | build_c -
  add_regions -S text '0 1' '2 5'
  can_grow
  add_regions -S text '0 2' '3 5' '6 7'
  can_grow
}

test_a_cut_with_a_new_time_does_not_pass_for_an_encoders_work() {
  animals | build_c -
  cp data/c/text.rng sound.rng
  truncate -s 16 data/c/text.rng
  touch -d '1 hour' data/c/text.rng
  fails 'text.rng is cut short' cwbc check c
  says Repaired cwbc check --repair c
  cmp data/c/text.rng sound.rng
}

test_the_owner_can_say_that_a_boundary_was_moved_on_purpose() {
  bare_animals
  add_regions -S text '0 2' '3 5' '6 7'
  fails 'text.rng has region 0' cwbc check c
  eval "$(sed -n 's/^  Only if the files were changed on purpose: //p' message)"
  same "$(regions text)" 0-2,3-5,6-7
  can_grow
}

# ---- The charset ----

set_charset() { sed -i "s/^##:: charset .*/##:: charset = \"$1\"/" registry/c; }

test_a_charset_that_cqp_does_not_know_is_named() {
  printf 'café\nnoir\n' | build_c -
  sed -i 's/"utf8"/"utf-8"/' registry/c
  fails 'utf8' cwbc check c
  local before=$(state)
  fails 'registry/c: CQP knows no charset `utf-8`' cwbc check --repair --seal c
  mentions '1 fault$'
  same "$(state)" "$before"
  rm data/c/word.lexicon.stems
  fails Repaired cwbc check --repair c
  same "$(state)" "$before"
  set_charset utf8
  cwbc check c
}

test_the_remedy_has_the_spelling_that_cqp_knows() {
  echo word | build_c -
  for pair in UTF_8=utf8 de_DE.UTF-8=utf8 Latin-2=latin2 iso8859-15=latin9 ISO_8859-1=latin1 \
    us-ascii=ascii MacGreek=utf8 =utf8; do
    set_charset "${pair%=*}"
    fails "charset = \"${pair#*=}\" there" cwbc check c
  done
  rm data/c/cwbc.json
  set_charset iso-8859-11
  fails 'NAME is utf8, ascii' cwbc check c
  mentions '1 fault$'
}

test_check_accepts_just_the_charsets_that_cqp_accepts() {
  needs_cwb
  echo word | as_cwb
  for name in utf8 UTF8 utf-8 'utf8 ' ASCII us-ascii latin{1..10} Latin-1 ISO-8859-{1..16} \
    iso8859-1 cyrillic arabic greek hebrew unknown ''; do
    set_charset "$name"
    local hits=$(echo 'C; A = "word"; size A;' | "$CWB_BIN/cqp" -c -r registry 2>/dev/null | tail -n 1)
    exits $((1 - hits)) cwbc check c
  done
}

# ---- The other corpus of an alignment ----

# Each argument is a sentence, and each of its letters a token.
sentences() { printf '%s\n' "$@" | sed 's/./&\n/g; s/^/<s>\n/; s/$/<\/s>/'; }
build_b() { sentences "${@:2}" | cwbc build --name b $1 - >/dev/null 2>&1; }

# Aligns C to B by their two sentences. The arguments are flags for cwb-align-encode.
aligned() {
  sentences ab cde | build_c -
  build_b '' vwx yz
  echo 'ALIGNED b' >>registry/c
  printf 'C\ts\tB\ts\n0\t1\t0\t2\t1:1\n2\t4\t3\t4\t1:1\n' >beads.align
  cwb-align-encode -D "$@" beads.align
}

# The same, made an hour ago, and without a manifest for C.
aligned_unsealed() {
  aligned "$@"
  rm data/c/cwbc.json
  touch -d '2 hours ago' data/b/*
  touch -d '1 hour ago' data/c/*
}

is_quietly_sound() { same "$(cwbc check c 2>&1)" 'C is sound: 3 attributes, 5 tokens'; }
overrule() { eval "$(sed -n 's/^  Only if the beads are still right: //p' message)"; }

test_the_manifest_shows_that_the_other_corpus_has_changed() {
  aligned -C
  is_quietly_sound
  build_b '' vwy xz
  touch -d yesterday data/b/*
  local before=$(state)
  fails 'b.alx is stale: b has other words' cwbc check --repair --seal c
  mentions 'Align the corpora again'
  same "$(state)" "$before"
  cwb-align-encode -D -C beads.align
  is_quietly_sound
  build_b '' vwx yz
  fails 'b.alx is stale' cwbc check c
  overrule
  is_quietly_sound
}

test_the_same_text_or_more_of_it_is_no_change() {
  aligned -C
  build_b --no-compress vwx yz
  is_quietly_sound
  build_b --append uv
  is_quietly_sound
  cp data/c/b.alg sound.alg
  poke data/c/b.alg 7 '\1'
  says Repaired cwbc check --repair c
  cmp data/c/b.alg sound.alg
  sed -i /ALIGNED/d registry/c
  sentences fg | build_c --append -
  echo 'ALIGNED b' >>registry/c
  cwbc check c
  build_b '' uvw yz
  fails 'b has other words' cwbc check c
}

test_a_target_that_has_shrunk_behind_the_last_bead_has_changed() {
  aligned
  build_b --append uv
  cwb-align-encode -D -C beads.align
  build_b '' vwx yz
  fails 'b has 5 tokens, but had 7 when it was aligned' cwbc check --repair c
  overrule
  is_quietly_sound
}

test_the_sample_of_a_long_target_is_as_the_manual_says() {
  sentences ab | build_c -
  seq 10000 | sed 's/^/é/' >words
  mkdir data/b
  iconv -f utf8 -t latin1 words | cwb-encode -d "$PWD/data/b" -R registry/b -c latin1
  echo 'ALIGNED b' >>registry/c
  printf 'C\ts\tB\ts\n0\t1\t0\t2\t1:1\n' | cwb-align-encode -D -
  local crc=$(awk 'BEGIN { for (i = 0; i < 4096; i++) print "é" int(i * 9999 / 4095) + 1 }' |
    gzip | tail -c 8 | od -An -N4 -tx1 | awk '{ print $4 $3 $2 $1 }')
  same "$(jq -c '.files["b.alx"].target' data/c/cwbc.json)" "{\"tokens\":10000,\"crc32\":\"$crc\"}"
  cwbc build --name b - <words
  cwbc check c
  sed '9999d; $a more' words | cwbc build --name b -
  fails 'b has other words' cwbc check c
}

test_a_seal_records_the_other_corpus_and_keeps_the_record() {
  aligned_unsealed
  cwbc check --seal c
  mv registry/b away
  says 'b was not held against' cwbc check --seal c
  mv away registry/b
  build_b '' vwy xz
  fails 'b has other words' cwbc check c
}

test_without_a_record_a_fault_needs_both_times_and_content() {
  aligned_unsealed
  is_quietly_sound
  build_b '' vwx yz
  says '^note: b is older than the corpus of that name' cwbc check c
  build_b '' uvwx yz
  fails "b.alx is stale: bead 0 lies on the boundaries of 's' here, but not in b" cwbc check c
  touch -d yesterday data/b/*
  says '^note: b may not fit' cwbc check c
  touch data/b/*
  fails 'b.alx is stale' cwbc check c
  overrule
  is_quietly_sound
}

test_without_a_record_the_old_format_tells_the_size() {
  aligned_unsealed -C
  build_b --append uv
  cwbc check c
  build_b '' vwx yzu
  local before=$(state)
  fails 'b.alx is stale: b has 6 tokens, but had 5 according to b.alg' cwbc check --repair c
  same "$(state)" "$before"
  rm data/c/b.alx
  fails 'b.alg is stale: b has 6 tokens' cwbc check c
  build_b '' vwx yz uv
  cwbc check --seal c
  is_quietly_sound
}

test_an_impossible_record_of_the_other_corpus_is_damage_to_the_manifest() {
  aligned
  cp data/c/cwbc.json sound.json
  for edit in 's/"tokens": 5/"tokens": -5/' 's/"tokens": 5/"tokens": "5"/' 's/"crc32": "/&0/'; do
    sed "/\"target\"/,/}/ $edit" sound.json | sign_manifest >data/c/cwbc.json
    fails 'the manifest is damaged' cwbc check c
  done
}
