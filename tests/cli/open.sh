# The three ways to name a corpus, and reading one while it is being rebuilt.

# Prints a text with a tag attribute, three columns, and words that are not ASCII.
text() { printf '<text id="a">\nKäse\tN\tkäse\nKäsebrot\tN\tbrot\nißt\tV\tessen\n</text>\n'; }

build_text() { text >c.vrt && build_c --columns word,pos,lemma c.vrt; }

# Leaves the files of C in data/c, without a registry entry or a manifest.
bare_folder() { rm -f registry/c data/c/cwbc.json; }

write_manifest() {
  local rest='"source_name": null, "holds_sets": false, "added_later": false'
  sign_manifest >data/c/cwbc.json <<END
{"format": "cwbc manifest", "version": 1, "tokens": 3, "charset": "$1", "entities_decoded": true,
 "columns": [{"name": "word", $rest}, {"name": "pos", $rest}], "elements": [],
 "inputs": [], "files": {},
END
}

# Prints what every command that reads says of the corpus $1.
readings() {
  cwbc check "$1"
  cwbc describe --json "$1" | jq -c 'del(.registry_file)'
  cwbc describe-corpus -s "$1" | grep ATT
  cwbc diff "$1" c
  cwbc decode -C "$1" -ALL
  cwbc lexdecode -f "$1"
  cwbc s-decode "$1" -S text_id
  cwbc align-decode "$1" -A c
  cwbc prefix "$1" Kä
  cwbc protostems "$1"
  cwbc dictionary --corpus "$1" -o dictionary
  cksum <dictionary
}

test_every_reader_takes_a_name_a_registry_file_or_a_data_folder() {
  build_text
  echo 'ALIGNED c' >>registry/c
  printf 'C\ts\tC\ts\n0\t1\t0\t2\t1:1\n' | cwb-align-encode -D -
  ln -s data/c link
  readings C >expected
  local given
  for given in registry/c "$PWD/registry/c" data/c data/c/ ./data//c/. link link/; do
    readings "$given" 2>&1 | diff expected -
  done
  same "$(cd data/c && cwbc decode -r ../../registry -C . -ALL)" "$(cwbc decode -C c -ALL)"
  same "$(cd registry && CORPUS_REGISTRY=none cwbc check c)" "$(cwbc check c)"
}

test_a_named_registry_is_the_only_one() {
  unset CORPUS_REGISTRY
  build_text
  mkdir backup
  cwbc check c
  exits 2 cwbc check -r backup c
  exits 1 cwbc make -r nowhere c
  same "$(cwbc describe --json -r backup | jq '.corpora | length')" 0
  local place command
  # In the last two, a file or a folder has the corpus's name.
  for place in . registry data; do
    for command in check describe describe-corpus lexdecode make index protostems; do
      (cd $place && refused "no corpus 'c'" cwbc $command -r "$OLDPWD/backup" c)
    done
  done
  refused "no corpus 'c'" cwbc diff -r backup c data/c
  refused "no corpus 'c'" cwbc build --append -r backup c.vrt
}

test_an_aligned_corpus_is_sought_in_the_named_registry_only() {
  unset CORPUS_REGISTRY
  build_text
  build_c --name d -r other c.vrt
  echo 'ALIGNED c' >>other/d
  printf 'D\ts\tC\ts\n0\t1\t0\t2\t1:1\n' >d.align
  refused "no corpus 'c'" cwbc align-encode -r other -D d.align
  cwbc align-encode -r other:registry -D d.align
}

test_every_writer_takes_them_too() {
  text | encode -c utf8 -P pos -P lemma -S text:0+id
  mv registry/c Entry
  cwbc index ./Entry >/dev/null
  [[ -e data/word.corpus.rev && -e data/word.lexicon.trie ]]
  cwbc huffcode -A data >/dev/null
  cwbc compress-rdx -A ./Entry >/dev/null
  cwbc make data/
  [[ -e data/pos.huf && -e data/pos.crc && ! -e data/pos.corpus ]]
  printf '0\t0\tö\n' | cwbc s-encode -C data -d data -V mark
  printf '1\t1\tü\n' | cwbc s-encode -C data -d data -a -V mark
  same "$(regions mark ./data)" '0-0-ö,1-1-ü'
  says 'ENTRY is sound' cwbc check Entry
}

test_a_registered_name_wins_over_a_file_or_folder() {
  build_text
  mkdir c
  echo other | cwb-encode -d c
  same "$(words c)" Käse,Käsebrot,ißt
  same "$(words ./c)" other
  same "$(words c/)" other
}

test_a_link_takes_a_path_only_with_a_slash() {
  mkdir c
  echo other | cwb-encode -d c
  for link in cwb-makeall cwb-make cwb-huffcode cwb-describe-corpus cwb-decode cwb-lexdecode; do
    refused "no corpus 'c' in the registry" "$link" c
  done
  refused "no corpus 'c' in the registry" cwb-s-encode -C c -d c -S s </dev/null
  cwb-makeall ./c >/dev/null
  same "$(cwb-decode -C c/ -P word)" other
}

test_a_folder_takes_the_one_entry_that_is_its_own() {
  build_text
  entry_of() { cwbc describe --json "$@" data/c | jq -r .registry_file | sed 's,.*/,,'; }
  cp registry/c registry/a
  same "$(entry_of)" c
  mv registry/c registry/b
  same "$(entry_of)" null
  rm registry/b
  echo 'no entry' >registry/broken
  same "$(entry_of -r "registry:$PWD/registry")" a
  sed -i 's,^HOME .*,HOME data/c/,' registry/a
  same "$(entry_of)" a
}

test_a_folder_without_an_entry_has_the_manifest_and_its_files() {
  build_text
  bare_folder
  same "$(cwbc describe --json data/c | jq -c '[.charset, .columns[].name, .structures[].name]')" \
    '["unknown","word","lemma","pos","text","text_id"]'
  write_manifest utf8
  same "$(cwbc describe --json data/c | jq -c '[.charset, .columns[].name, .structures[].name]')" \
    '["utf8","word","pos","lemma","text","text_id"]'
  same "$(cwbc check data/c | tail -n 1)" "$PWD/data/c is sound: 5 attributes, 3 tokens"
  rm data/c/pos.*
  exits 1 cwbc check data/c
  mentions "take it out of $PWD/data/c/cwbc.json"
}

test_an_unknown_charset_is_neither_damage_nor_stated_as_a_fact() {
  build_text
  bare_folder
  says 'the charset is not on record' cwbc check data/c
  says 'Käsebrot' cwbc describe data/c
  mentions 'charset +unknown'
  same "$(cwbc lexdecode -b -c -p 'KÄSE' data/c 2>&1)" Käse

  printf 'caf\351\ncaf\351s\n' | encode -c latin1
  cwbc index c >/dev/null
  mv registry/c entry
  says 'is sound' cwbc check data
  says $'caf\357\277\275s' cwbc describe data
  warned 'not UTF-8' cwbc decode -X data -ALL
}

# The protostems depend on the charset, which plain ASCII does not give away.
test_a_guessed_charset_leaves_the_protostems_alone() {
  printf 'walks\nwalked\n' | encode -c latin1
  cwbc index c >/dev/null
  mv registry/c entry
  says 'is sound' cwbc check data
  cwbc index data >/dev/null
  same "$(cwbc protostems data 2>&1)" "$(cwbc protostems entry)"
  says 'is sound' cwbc check entry
}

test_what_is_no_corpus_is_refused_with_a_remedy() {
  build_text
  mkdir empty
  ln -s nowhere dangling
  refused 'empty: the folder holds no corpus' cwbc describe ./empty
  mentions 'Name the folder that has word.lexicon'
  refused "no corpus 'empty' in the registry" cwbc describe empty
  mentions 'the folder holds no corpus'
  refused 'the folder holds no corpus' cwbc describe .
  refused 'c.vrt:1: ' cwbc describe ./c.vrt
  mentions 'cwbc build'
  refused 'data/d: there is no such registry file or data folder' cwbc describe data/d
  refused 'no such registry file' cwbc describe ./dangling
  refused 'no such registry file' cwbc describe registry/c/
  sed 's,^HOME .*,HOME data/c,' registry/c >relative
  says 'is sound' cwbc check ./relative
  (cd empty && refused 'HOME is the relative path data/c' cwbc check ../relative)
}

test_what_may_not_be_read_is_refused() {
  ((EUID != 0)) || skip 'root may read anything'
  build_text
  cp registry/c entry
  rm registry/c
  chmod 0 entry data/c
  refused 'entry: .*permission denied' cwbc check ./entry
  refused 'data/c: .*permission denied' cwbc check data/c
  chmod 700 data/c
}

test_advice_works_when_followed() {
  build_text
  mkdir 'odd: place'
  mv registry/c 'odd: place/Entry'
  local given
  for given in 'odd: place/Entry' data/c; do
    truncate -s -4 data/c/pos.corpus.cnt
    exits 1 cwbc check "$given"
    says 'Repaired' eval "$(sed -n 's/^  To repair: //p' message)"
    says 'is sound' cwbc check "$given"
    refused 'lists its attributes' cwbc align-decode "$given" -A other
    says 'Hapaxes' eval "$(sed -n 's/^ *This lists its attributes: //p' message)"
  done
}

test_diff_compares_the_files_of_a_folder_but_not_its_manifest() {
  build_text
  cp -r data/c copy
  write_manifest latin2
  cwbc diff --bytes data/c copy
  cwbc diff --bytes c copy
  printf '0\t0\n' | cwb-s-encode -d data/c -S unlisted
  exits 1 cwbc diff data/c copy
  mentions 'unlisted: this structure exists only here'
}

# ---- During a rebuild ----

# Builds C from the text $1, which is small or large. They differ in attributes, size and storage.
rebuild() {
  if [[ $1 == small ]]; then build_c --force --no-compress small.vrt; else build_c --force large.vrt; fi
}

# Makes C, encoded but not indexed and with an alignment declared, in the folder `original`.
original_project() {
  unset CORPUS_REGISTRY
  mkdir -p original/data/c original/registry
  cd original
  animals >in.vrt
  cwb-encode -d "$PWD/data/c" -R registry/c -f in.vrt -xsB -c utf8 -P pos -P lemma \
    -S text:0+id+year -S s:0
  printf 'C\ts\tC\ts\n0\t1\t0\t2\t1:1\n' >c.align
}

# As `fails`, but for check the status of trouble is 2.
stops() {
  local status=1
  if [[ $3 == check ]]; then status=2; fi
  exits $status "${@:2}" && mentions "$1"
}

test_a_copied_project_does_not_write_to_the_original() {
  original_project
  cwb-makeall -r registry c >/dev/null
  build_c --name d in.vrt
  echo 'ALIGNED c' >>registry/c
  rm data/d/word.corpus.cnt
  local before=$(state) command
  cp -a ../original ../copy
  cd ../copy
  while read -r command; do
    stops "original/data/[cd]" $command
    mentions "HOME /.*/copy/data/[cd]$"
  done <<'END'
cwbc build --append --name d in.vrt
cwbc build --name d in.vrt
cwbc build --name d -d ../original/data/d in.vrt
cwbc merge --name d c
cwbc make c
cwbc index c
cwb-makeall -r registry d
cwb-huffcode -r registry -A c
cwb-compress-rdx -r registry -A c
cwbc check --repair d
cwbc align-encode -D c.align
END
  cwbc decode -C c -ALL >/dev/null
  sed -i 's|/original/|/copy/|' registry/c
  cwbc make c
  [[ -e data/c/word.huf ]]
  cd ../original
  same "$(state)" "$before"
  cwbc make c
}

test_an_entry_may_lead_elsewhere_if_the_project_is_no_copy() {
  original_project
  # Only the entry is copied.
  mkdir ../other
  cp -a registry ../other
  (cd ../other && cwbc index c >/dev/null)
  # The data has gone to another disk, and the old files were left.
  mkdir ../disk
  cp -a data ../disk
  sed -i 's|/original/|/disk/|' registry/c
  cwbc make c
  [[ -e ../disk/data/c/word.huf && ! -e data/c/word.huf ]]
}

test_a_moved_project_is_told_where_its_data_is() {
  original_project
  cd ..
  mkdir deeper
  mv original deeper/moved
  cd deeper/moved
  local command
  while read -r command; do
    fails 'moved to .*/deeper/moved/data/c$' $command
    not grep -q 'leave it out' message
  done <<'END'
cwbc check c
cwbc describe c
cwbc decode -C registry/c -ALL
cwbc make c
cwbc build --name c in.vrt
cwbc build --append --name c in.vrt
cwbc merge --name d c
cwb-describe-corpus -r registry c
cwbc align-encode -D c.align
END
  sed -i 's|/original/|/deeper/moved/|' registry/c
  cwbc make c
  cwbc check c
}

# Prints the status and all the output of a command, on one line.
answer() {
  local status=0 output
  output=$(cwbc "$@" 2>&1) || status=$?
  echo "$status ${output//$'\n'/ }"
}

# Runs a command again and again while C is rebuilt, and allows only the two true answers.
sees_one_state() {
  local name round
  { echo '<s>'; skewed 3000; echo '</s>'; } >small.vrt
  skewed 40000 | awk '{ print "<p n=\"" NR % 7 "\">\n" $0 "\tx" NR % 11 "\n</p>" }' >large.vrt
  printf '<d%s>\nw\tt\tx\n</d>\n' "${more_attributes:-}" >>large.vrt
  cwbc build --name fixed large.vrt >/dev/null
  for name in small large; do
    rebuild $name
    answer "$@" >>true-answers
  done
  [[ $(sort -u true-answers | wc -l) == 2 ]]
  (
    trap 'touch finished' EXIT
    for round in {1..12}; do rebuild small; rebuild large; done
  ) &
  until [[ -e finished ]]; do answer "$@" >>answers; done
  wait $!
  grep -qxFf true-answers answers
  same "$(awk 'NR == FNR { ok[$0]; next }
    !($0 in ok) && !/^[12] [^ ]*: the corpus was changed while it was being read/' true-answers answers)" ''
}

test_check_sees_one_state_of_a_corpus() { sees_one_state check c; }
test_describe_sees_one_state_of_a_corpus() { sees_one_state describe c; }
test_diff_sees_one_state_of_a_corpus() { sees_one_state diff c fixed; }
test_diff_sees_one_state_of_a_folder() { sees_one_state diff --bytes fixed data/c; }

# It only lists the files, so it takes many of them for it to meet a commit.
test_describe_corpus_sees_one_state_of_a_corpus() {
  more_attributes=$(printf ' a%s="v"' {1..100}) sees_one_state describe-corpus -s c
}

test_check_sees_one_state_of_an_unregistered_folder() {
  mkdir away
  answer() {
    local status=0 output
    output=$(cd away && CORPUS_REGISTRY=none cwbc "$@" 2>&1) || status=$?
    echo "$status ${output//$'\n'/ }"
  }
  sees_one_state check ../data/c
}
