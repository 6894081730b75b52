# Checksums: what they find, what is repaired by them, and what the writers do with them.

DECLARED=(-xsB -c utf8 -P pos -P lemma -S text:0+id+year -S s:0)

files() { (cd "${1:-data/c}" && sha256sum -- *); }

# Succeeds if the manifest lists just the files that are there, with the sums that gzip gives.
all_is_listed() {
  same "$(jq -r '.files | to_entries[] | "\(.key) \(.value.size) \(.value.crc32)"' data/c/cwbc.json)" \
    "$(cd data/c && for file in *; do
      [[ $file == cwbc.json ]] || echo "$file $(stat -c %s "$file") $(crc32 <"$file")"
    done)"
}

# Runs one of our commands as if it were CWB's, which knows of no manifest.
unaware() {
  sleep 0.02
  mv data/c/cwbc.json .
  "$@"
  mv cwbc.json data/c
}

# Gives every file a new time, as a copy does, in the order of their names.
copy_anew() {
  local file
  for file in data/c/*; do sleep 0.005 && touch "$file"; done
}

# flip FILE OFFSET: changes the lowest bit of one byte.
flip() { poke "$1" "$2" "$(printf '\\%03o' $(($(od -An -tu1 -j"$2" -N1 "$1") ^ 1)))"; }

# ---- Finding ----

test_the_manifest_has_the_sums_of_gzip() {
  animals | build_c -
  all_is_listed
  sign_manifest <data/c/cwbc.json | cmp - data/c/cwbc.json
}

test_files_written_by_many_threads_have_their_sums() {
  skewed 300000 >in.vrt
  for flag in --no-compress --prefixes=word; do
    CWBC_BLOCK_SIZE=4096 build_c -j4 "$flag" in.vrt
    all_is_listed
  done
  CWBC_BLOCK_SIZE=4096 cwb-encode -j4 -d "$PWD/data/c" -R registry/c -f in.vrt -P tag
  jq -e --arg crc "$(crc32 <data/c/tag.corpus)" '.files["tag.corpus"].crc32 == $crc' data/c/cwbc.json
}

test_a_changed_byte_is_found_in_every_file_whatever_the_times() {
  animals | build_c -
  mv data/c sound
  for file in $(ls sound); do
    for then in : "touch data/c/$file" copy_anew; do
      [[ $then != copy_anew || $file =~ lexicon$|avs$|rng$ ]] || continue
      cp -a sound data/c
      flip "data/c/$file" $(($(stat -c %s "sound/$file") * 9 / 10))
      $then
      fails "${file//./\\.}:? (has changed|the manifest is damaged)" cwbc check c
      rm -r data/c
    done
  done
}

test_check_finds_a_changed_letter_in_a_value() {
  animals | build_c -
  poke data/c/text_year.avs 1 8
  fails 'text_year\.avs' cwbc check c
  not grep -q -- --force message
}

test_check_finds_a_changed_letter_in_a_lexicon() {
  animals | build_c -
  poke data/c/pos.lexicon 0 M
  fails 'pos\.lexicon' cwbc check c
}

test_check_finds_missing_regions() {
  animals | build_c -
  touch -r data/c/s.rng time
  truncate -s 8 data/c/s.rng
  touch -r time data/c/s.rng
  fails 's\.rng is cut short: it has 8 bytes, but had 32' cwbc check c
}

test_an_interrupted_copy_does_not_pass_for_an_encoders_work() {
  for number in {1..100}; do printf '<s>\n%s\n</s>\n' "$number"; done | build_c -
  cp data/c/s.rng whole
  for size in 0 8 16 24 512 792; do
    head -c $size whole >data/c/s.rng
    touch -d '1 hour' data/c/s.rng
    fails "s\.rng is cut short: it has $size bytes" cwbc check c
  done
}

test_a_copied_project_is_not_called_sound_for_its_original() {
  mkdir original
  (cd original && animals | CORPUS_REGISTRY= build_c -)
  cp -a original 'the copy'
  poke 'the copy/data/c/text_year.avs' 1 8
  says '^note: .* is a copy' cwbc check -r 'the copy/registry' c
  eval "fails 'text_year\.avs' $(sed -n 's/.*To check the copy: //p' message)"
  exits 2 cwbc check --seal -r 'the copy/registry' c
  sed -i "s|^HOME .*|$(sed -n 's/.*HOME read: //p' message)|" 'the copy/registry/c'
  fails 'the copy/data/c/text_year\.avs' cwbc check -r 'the copy/registry' c
}

test_a_lost_index_and_lost_values_are_faults() {
  animals | build_c -
  local before=$(files)
  rm data/c/pos.{crc,crx} data/c/word.lexicon.{trie,stems}
  fails 'C is damaged: 4 faults' cwbc check c
  cwbc check --repair c
  same "$(files)" "$before"
  rm data/c/text_id.av?
  fails 'text_id\.avs is missing' cwbc check data/c
}

test_a_copy_with_new_times_is_sound() {
  animals | build_c -
  copy_anew
  same "$(cwbc check c)" 'C is sound: 7 attributes, 8 tokens'
}

test_a_file_that_the_entry_does_not_list_is_verified_too() {
  animals | build_c -
  printf '0\t0\tBIRD\n' | cwb-s-encode -d data/c -V ne
  poke data/c/ne.avs 0 G
  fails 'ne\.avs has changed' cwbc check c
}

test_the_text_is_held_against_the_charset_though_the_sums_are_right() {
  printf 'caf\351\n' | as_cwb -c latin1
  cwbc check --seal c
  sed -i 's/"latin1"/"utf8"/' registry/c
  fails 'not valid utf8' cwbc check c
}

test_full_finds_what_was_sealed_wrong() {
  printf '%s\n' a b a c | build_c --no-compress -
  local old=$(crc32 <data/c/word.corpus)
  poke data/c/word.corpus 11 '\1'
  sed "s/$old/$(crc32 <data/c/word.corpus)/" data/c/cwbc.json | sign_manifest >manifest
  mv manifest data/c/cwbc.json
  cwbc check c
  local before=$(state)
  fails 'word\.corpus' cwbc check --full --repair c
  same "$(state)" "$before"
}

# ---- The manifest itself ----

test_a_damaged_manifest_is_a_fault_and_stops_no_reader() {
  animals | build_c -
  local before=$(words)
  sed -i 's/  "tokens"/ \t"tokens"/' data/c/cwbc.json
  fails 'cwbc\.json: the manifest is damaged' cwbc check --repair c
  same "$(words)" "$before"
  printf '0\t0\n' | warned 'manifest is damaged' cwb-s-encode -d data/c -S ne
  exits 1 cwbc check c
  says 'It is replaced' cwbc check --seal c
  cwbc check c
}

test_what_is_left_of_a_manifest_still_guards_the_seal() {
  animals | build_c -
  echo x >>data/c/cwbc.json
  poke data/c/text_year.avs 1 8
  fails 'text_year\.avs' cwbc check --seal c
}

test_a_later_version_is_left_alone() {
  animals | build_c -
  sed 's/"version": 1/"version": 2/' data/c/cwbc.json | sign_manifest >manifest
  mv manifest data/c/cwbc.json
  local before=$(state)
  says '^note: .*has version 2' cwbc check c
  exits 2 cwbc check --seal --force c
  printf '0\t0\n' | fails 'has version 2' cwb-s-encode -d data/c -S ne
  same "$(state)" "$before"
}

# ---- Sealing ----

test_any_sound_corpus_can_be_sealed() {
  animals | as_cwb "${DECLARED[@]}"
  [[ ! -e data/c/cwbc.json ]]
  says '^Sealed: .* 35 files' cwbc check --seal c
  all_is_listed
  poke data/c/text_year.avs 1 8
  fails 'text_year\.avs' cwbc check c
}

test_sealing_a_built_corpus_changes_nothing() {
  animals >in.vrt
  build_c in.vrt
  local before=$(state)
  cwbc check --seal c
  same "$(state)" "$before"
}

test_damage_is_sealed_only_by_force() {
  animals | build_c -
  sleep 0.02
  sed -i s/1990/1890/ data/c/text_year.avs
  local before=$(state)
  fails 'text_year\.avs' cwbc check --seal c
  same "$(state)" "$before"
  eval "$(sed -n 's/.*on purpose: //p' message)"
  cwbc check c
  same "$(regions text_year)" 0-1-1890,2-5-2001,6-7-2002
  exits 2 cwbc check --force c
}

test_force_does_not_seal_files_that_contradict_each_other() {
  animals | build_c -
  truncate -s 3 data/c/s.rng
  fails 's\.rng' cwbc check --seal --force c
  fails 'but had 32' cwbc check c
}

# ---- Later work ----

test_later_work_with_cwbs_commands_is_no_damage() {
  animals | build_c --no-compress -
  printf '0\t0\tBIRD\n' | cwb-s-encode -d data/c -V ne
  echo 'STRUCTURE ne' >>registry/c
  cwb-make c
  cwbc check c
  poke data/c/ne.avs 0 G
  fails 'ne\.avs' cwbc check c
}

test_every_writer_keeps_the_manifest_true() {
  animals >in.vrt
  build_c --no-compress --prefixes none in.vrt
  echo $'ATTRIBUTE n\nALIGNED c' >>registry/c
  printf 'C\ts\tC\ts\n0\t1\t0\t1\t1:1\n' >c.align
  for step in 'seq 8 | cwb-encode -d data/c -p - -P n' 'cwb-makeall c' 'cwb-huffcode -P pos c' \
    'cwb-compress-rdx -P pos c' 'cwbc make c' 'cwb-align-encode -C -D c.align' \
    'cwb-align-encode -D c.align' 'echo "0	7" | cwb-s-encode -d data/c -S text_id' \
    "cwb-encode -d data/c -f in.vrt ${DECLARED[*]} -P n"; do
    eval "$step" >/dev/null 2>&1
    all_is_listed
  done
}

test_a_short_column_does_not_replace_a_good_one() {
  animals | build_c -
  local before=$(state)
  printf 'X\nY\n' >short
  fails '\b8\b' cwbc encode -c utf8 -d data/c -f short -p - -P pos
  fails "2 tokens.*'lemma'.*8" cwbc encode -c utf8 -d data/c -f short -P pos
  fails "2 tokens.*'word'.*8" cwbc encode -c utf8 -d data/c -R registry/c -f short -p - -P new
  same "$(state)" "$before"
}

# Each step is `$1 COMMAND...`, where the command is one of CWB's.
rewritten_attributes_are_no_fault() {
  animals | build_c -
  printf '0\t3\t\n4\t7\t\n' | $1 cwb-s-encode -d data/c -S s
  printf '0\t1\t1890\n2\t5\t2001\n6\t7\t2002\n' | $1 cwb-s-encode -d data/c -V text_year
  printf '%s\n' a b c d a b c dd | $1 cwb-encode -d data/c -p - -P lemma
  rm -f data/c/lemma.{huf*,hcd,cr?,corpus.*,lexicon.srt}
  $1 cwb-makeall c >/dev/null
  says 's was rewritten.*: s\.rng' cwbc check c
  mentions 'text_year was rewritten.*text_year\.avs'
  mentions 'lemma was rewritten.*lemma\.corpus\.rev'
  warned "'text_year' was rewritten" cwbc merge --name m c
  printf '0\t0\n' | cwb-s-encode -d data/c -S later
  echo 'STRUCTURE later' >>registry/c
  says 'text_year has files that no checksum covers' cwbc check c
  eval "$(sed -n 's/.*seal them: //p' message)"
  same "$(cwbc check --full c)" 'C is sound: 8 attributes, 8 tokens'
  all_is_listed
}

test_what_another_program_has_rewritten_is_no_fault() { rewritten_attributes_are_no_fault unaware; }

by_cwb() { sleep 0.02 && "$CWB_BIN/$1" "${@:2}"; }

test_what_the_real_cwb_has_rewritten_is_no_fault() {
  needs_cwb
  rewritten_attributes_are_no_fault by_cwb
}

test_the_real_compressors_only_add_files() {
  needs_cwb
  animals | build_c --no-compress -
  by_cwb cwb-huffcode -A c >/dev/null
  by_cwb cwb-compress-rdx -A c >/dev/null
  rm data/c/*.corpus{,.rev,.rdx}
  says 'pos has files that no checksum covers: pos\.huf' cwbc check c
  cwbc check --seal c
  all_is_listed
}

test_a_column_that_the_real_encoder_replaced_is_indexed_and_sealed() {
  needs_cwb
  animals | build_c -
  printf '%s\n' a b c d a b c d | by_cwb cwb-encode -d data/c -p - -P lemma
  cwbc make c
  cwbc check --seal c
  same "$(column lemma)" a,b,c,d,a,b,c,d
  all_is_listed
  printf '%s\n' e f g h e f g i | by_cwb cwb-encode -d data/c -p - -P lemma
  rm data/c/lemma.{huf*,hcd,cr?,corpus.*,lexicon.srt}
  by_cwb cwb-makeall c >/dev/null
  says 'lemma has an outdated prefix index' cwbc check c
  cwbc check --seal c
  same "$(cwbc check --full c)" 'C is sound: 7 attributes, 8 tokens'
}

test_our_writers_do_not_turn_a_rewriting_into_damage() {
  animals | build_c -
  animals a b | unaware cwb-encode -d data/c "${DECLARED[@]}"
  cwbc make c
  cwbc check c

  animals >in.vrt
  build_c in.vrt 2>/dev/null
  printf '0\t0\tx\n' | cwb-s-encode -d data/c -V ne
  printf '0\t0\ty\n1\t1\tz\n' | unaware cwb-s-encode -d data/c -V ne
  build_c --append in.vrt 2>/dev/null
  cwbc check c
}

test_a_comment_of_cwbs_does_not_switch_the_checksums_off() {
  animals | build_c -
  echo '## s-attributes (structural markup)' >>registry/c
  poke data/c/text_year.avs 1 8
  fails 'text_year\.avs' cwbc merge --name m c
}

test_a_lost_prefix_index_does_not_stop_a_merge() {
  animals | build_c -
  rm data/c/word.lexicon.trie
  cwbc merge --name m c >/dev/null
}

test_a_rewriting_is_known_in_a_copy_too() {
  animals | build_c -
  copy_anew
  printf '0\t1\t1890s\n2\t5\t2001\n6\t7\t2002\n' | unaware cwb-s-encode -d data/c -V text_year
  printf '0\t7\n' | unaware cwb-s-encode -d data/c -S s
  touch -r data/c/word.lexicon.trie data/c/s.rng # the copy's last file, however long that took
  fails 's\.rng is cut short' cwbc check c
  touch -d '1 minute' data/c/s.rng
  says 's was rewritten' cwbc check c
  mentions 'text_year was rewritten'
}

test_a_corpus_that_the_real_cwb_has_replaced_can_be_sealed_again() {
  needs_cwb
  animals | build_c -
  rm data/c/*.{huf*,hcd,cr?,cnt,srt}
  animals a b | grep -v '^<!' | by_cwb cwb-encode -d "$PWD/data/c" -R registry/c "${DECLARED[@]}"
  by_cwb cwb-makeall c >/dev/null
  says 'describes an earlier corpus' cwbc check c
  cwbc check --seal c
  same "$(cwbc check --full c)" 'C is sound: 7 attributes, 6 tokens'
}

test_a_rebuild_sets_later_work_aside_whoever_did_it_and_whatever_came_between() {
  animals >in.vrt
  for runner in env unaware; do
    for between in : 'cwbc check --seal c' 'cwbc check --seal --force c'; do
      rm -rf data/c registry/c
      build_c in.vrt
      printf '0\t1\tmine\n2\t5\tmine\n6\t7\tmine\n' | $runner cwb-s-encode -d data/c -V text_year
      seq 8 | $runner cwb-encode -d data/c -p - -P n
      seq 8 | $runner cwb-encode -d data/c -p - -P pos
      echo 'ATTRIBUTE n' >>registry/c
      cwb-make c
      $between >/dev/null
      warned 'set aside here: pos, n, text_year$' build_c in.vrt
      grep -qa mine data/c/replaced-1/text_year.avs
    done
  done
}

test_sealing_does_not_claim_that_a_column_came_from_the_text() {
  animals | as_cwb "${DECLARED[@]}"
  cwbc check --seal c
  printf 'x\n' | warned 'set aside here: pos, lemma, text' build_c -
}

# ---- Repairing ----

test_repair_restores_the_damaged_copy_and_not_the_others() {
  animals | build_c --no-compress -
  cwb-huffcode -A c
  cwb-compress-rdx -A c
  local before=$(files)
  poke data/c/word.corpus 0 '\0\0\0\1\0\0\0\0'
  cwbc check --repair c
  same "$(files)" "$before"
}

test_one_vouched_copy_of_the_tokens_restores_all_others() {
  animals | build_c --no-compress -
  cwb-huffcode -A c
  cwb-compress-rdx -A c
  local before=$(files)
  for kept in corpus huf corpus.rev crc; do
    for file in corpus huf corpus.rev crc; do
      [[ $file == "$kept" ]] || flip "data/c/word.$file" 1
    done
    cwbc check --repair c
    same "$(files)" "$before"
  done
}

test_repair_does_not_bless_a_changed_lexicon() {
  animals | build_c -
  touch -r data/c/word.lexicon time
  sed -i 's/Foxes/Foxe/' data/c/word.lexicon
  touch -r time data/c/word.lexicon
  local before=$(state)
  fails 'word\.lexicon' cwbc check --repair c
  exits 1 cwbc check c
  same "$(state)" "$before"
}

test_what_an_editor_has_added_at_the_end_is_taken_off() {
  animals | build_c -
  local before=$(files)
  for file in word.lexicon text_id.avs pos.crc; do echo >>data/c/$file; done
  says 'word\.lexicon is too long' cwbc check --repair c
  same "$(files)" "$before"
  echo >>data/c/word.lexicon
  poke data/c/word.lexicon 0 o
  exits 1 cwbc check --repair c
}

test_a_lexicon_that_was_edited_on_purpose_is_accepted_in_one_step() {
  animals | build_c -
  sleep 0.02
  sed -i s/Foxes/Zoxes/ data/c/word.lexicon
  exits 1 cwbc check c
  eval "$(sed -n 's/.*on purpose: //p' message)"
  cwbc check --full c
  same "$(words)" Owls,hoot,Zoxes,bark,Owls,flee,Moles,dig
}

test_regions_are_restored_from_a_tag_attribute() {
  animals | build_c -
  local before=$(files)
  flip data/c/text.rng 7
  rm data/c/text_id.rng
  says 'text\.rng has changed' cwbc check --repair c
  same "$(files)" "$before"
}

test_repaired_files_do_not_look_newer_than_what_is_made_from_them() {
  animals | build_c -
  rm data/c/word.corpus.cnt
  sleep 1.1
  cwbc check --repair c
  [[ ! data/c/word.corpus.cnt -nt data/c/word.huf ]]
}

test_a_repaired_file_keeps_its_place_in_the_order_of_making() {
  animals | encode "${DECLARED[@]}"
  cwb-makeall c >/dev/null
  cwb-huffcode -A c >/dev/null
  local year=2000 file
  for file in lexicon lexicon.idx corpus corpus.cnt corpus.rdx corpus.rev hcd huf huf.syn lexicon.srt; do
    touch -d "$((++year))-06-01" "data/word.$file"
  done
  for file in corpus.rev:2004 corpus.cnt:2003 lexicon.idx:2001; do
    rm "data/word.${file%:*}"
    cwbc check --repair c
    same "$(date -r "data/word.${file%:*}" +%Y)" "${file#*:}"
  done
}

# ---- Making something from a damaged corpus ----

test_append_and_merge_refuse_a_damaged_corpus() {
  animals >in.vrt
  build_c --no-compress in.vrt
  poke data/c/word.corpus 7 '\2'
  local before=$(state)
  fails 'word' cwbc build --append --name c in.vrt
  fails 'word' cwbc merge --name both c c
  same "$(state)" "$before"
}

test_append_refuses_damage_without_a_manifest_too() {
  animals >in.vrt
  mkdir -p data/c
  cwb-encode -d "$PWD/data/c" -R registry/c -f in.vrt "${DECLARED[@]}"
  cwb-makeall c
  poke data/c/word.corpus 0 '\0\0\0\1\0\0\0\0'
  fails 'word' cwbc build --append --name c in.vrt
}

test_nothing_is_derived_from_a_changed_file() {
  animals | build_c --no-compress --prefixes none -
  poke data/c/word.corpus 0 '\0\0\0\1\0\0\0\0'
  poke data/c/text_year.avs 1 8
  local before=$(state)
  fails 'word\.corpus: the file has changed' cwb-make c
  fails 'word\.corpus: the file has changed' cwb-huffcode -A c
  fails 'word\.corpus: the file has changed' cwb-compress-rdx -A c
  printf '0\t1\tx\n' | fails 'text_year\.avs' cwb-s-encode -d data/c -a -C c -V text_year
  same "$(state)" "$before"
}

test_no_prefix_index_is_made_from_a_changed_lexicon() {
  animals | build_c --prefixes none -
  poke data/c/lemma.lexicon 2 k
  fails 'lemma\.lexicon: the file has changed' cwbc index --prefixes lemma c
}
