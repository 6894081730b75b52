# Today's library and commands keep what a release promised. `make check-release` runs these, with
# RELEASE naming the folder that mk/release.mk has prepared.

. "$TOP/tests/cli/scenes.bash"

RELEASED=${RELEASE:?run these with make check-release}/source

# Each runs a command or a function with one set of programs first on the path.
released() { PATH=$RELEASED/build/bin:$PATH "$@"; }
relinked() { PATH=$RELEASE/relinked:$PATH "$@"; }

# keeps COMMAND...: each line that the command prints with the release, it prints today too.
keeps() {
  released "$@" | sort -u >promised
  "$@" | sort -u >kept
  test -s promised
  same "$(comm -23 promised kept | sed 's/^/lost: /')" ''
}

# prints_alike COMMAND...: today's commands and library give the very output of the release.
prints_alike() {
  released "$@" >expected
  test -s expected
  "$@" | diff expected -
  relinked "$@" | diff expected -
}

# ---- The library ----

# The soname and the symbols of the library that was built with the first cwbc on the path.
exports() {
  local library
  library=$(dirname "$(command -v cwbc)")/../lib/libcwbc.so
  objdump -p "$library" | grep SONAME
  nm --dynamic --defined-only "$library" | cut -d' ' -f2-
}

test_the_library_keeps_its_soname_and_symbols() {
  keeps exports
  grep -qx 'T cwbc_version' promised
}

# Later cases may use later flags, so these are today's versions of the cases that the release had.
test_the_released_program_conforms_with_the_library_of_today() {
  local loaded cases
  loaded=$(ldd "$RELEASE/relinked/cwbc" | sed -nE 's/.*libcwbc.* => (.*) \(.*/\1/p')
  test "$loaded" -ef "$BUILD/lib/libcwbc.so"
  mapfile -t cases < <(cd "$RELEASED"; find testdata/conformance/cases -name '*.sh')
  ls "${cases[@]/#/$TOP/}" >/dev/null
  "$TOP/testdata/conformance/run" "$RELEASE/relinked" "${cases[@]/#/$TOP/}"
}

# ---- Commands and flags ----

# flags COMMAND...: prints each flag of its help and whether it takes a value, and each pair of a
# short and a long flag.
flags() {
  local line short long takes
  local option='^ +(-[^- ])?(, )?(--[^ ]+)?( [^a-z -][^ ]*)? '
  "$@" --help | sed '1,/^Options:/d; /^$/,$d' >options
  test -s options
  while IFS= read -r line; do
    [[ $line =~ $option ]]
    short=${BASH_REMATCH[1]} long=${BASH_REMATCH[3]} takes=${BASH_REMATCH[4]:+a value}
    if [[ $short ]]; then echo "$* $short takes ${takes:-nothing}"; fi
    if [[ $long ]]; then echo "$* $long takes ${takes:-nothing}"; fi
    if [[ $short && $long ]]; then echo "$* $short is $long"; fi
  done <options
}

test_every_command_keeps_its_flags() {
  local command
  released cwbc | awk '/^  [a-z]/ { print $1 }' >commands
  grep -qx build commands
  for command in $(<commands); do keeps flags cwbc "$command"; done
  says '^cwbc [0-9]' cwbc version
  says '^Usage: ' cwbc help build
}

test_every_link_keeps_its_flags() {
  local link
  for link in $(ls "$RELEASED/build/bin" | grep ^cwb-); do
    test -x "$BUILD/bin/$link" # and not an installed CWB's
    keeps flags "$link"
    keeps flags cwbc "${link#cwb-}"
  done
}

# ---- Texts ----

# vertical N: a document with nested elements and with feature sets that are not in order.
vertical() {
  echo '<!-- #vrt positional-attributes: word pos lemma feats/ -->'
  printf '%s\n' "<text id=\"t$1\" title=\"Salt &amp; Rope $1\" tags=\"|new|t$1|\">" '<s>' \
    '<np head="walker">' $'walkers\tN\twalker\tpl|nom' '<np head="café">' \
    "café$1"$'\tN\tcafé\tsg' '</np>' '</np>' $'walked\tV\twalk\tpast|act' '</s>' \
    '<s>' $'R&amp;D\tN\tR&amp;D\t|' "walking$1"$'\tV\twalk\tprog' '</s>' '</text>'
}

# conllu N: a document of CoNLL-U.
conllu() {
  printf '%s\n' "# newdoc id = d$1" "# sent_id = s$1" "# text = Owls hoot$1 often" \
    $'1\tOwls\towl\tNOUN\tNNS\tNumber=Plur\t2\tnsubj\t2:nsubj\t_' \
    $'2\thoot'"$1"$'\thoot\tVERB\tVBP\tMood=Ind|Tense=Pres\t0\troot\t0:root\t_' \
    $'3\toften\toften\tADV\tRB\t_\t2\tadvmod\t2:advmod\tSpaceAfter=No' ''
}

# Has the release build corpus C with an alignment, and with regions that have no data.
aligned_corpus() {
  vertical 1 | released cwbc build --name c --title 'Salt "and" rope' --language en - >/dev/null
  vertical 2 | released cwbc build --name other - >/dev/null
  printf '%s\n' 'STRUCTURE missing' 'ALIGNED other' >>registry/c
  printf 'C\ts\tOTHER\ts\n0\t2\t0\t2\t1:1\n' | released cwb-align-encode -D -
}

# ---- JSON ----

# keys COMMAND...: prints the path and the type of each value in the command's JSON.
keys() {
  "$@" | jq -r 'paths as $path
    | ($path | map(if type == "number" then "[]" else "." + . end) | join(""))
      + ": " + (getpath($path) | type)'
}

test_describe_keeps_its_keys() {
  aligned_corpus
  keeps keys cwbc describe --json c
  grep -qxF '.alignments[].beads: number' promised
  echo 'no entry' >registry/broken
  keeps keys cwbc describe --json -r registry
  grep -qxF '.corpora[].problem: string' promised
}

test_prefix_keeps_its_keys() {
  local flag
  aligned_corpus
  for flag in '' --list --top=1 --positions; do keeps keys cwbc prefix --json $flag c walk zebra; done
}

# stem_file NAME [OPTION]...: prints that file of a fresh folder of JSON.
stem_file() {
  rm -rf stems
  cwbc protostems c --json stems "${@:2}"
  cat "stems/$1"
}

test_protostems_keeps_its_files_and_their_keys() {
  local flag file
  aligned_corpus
  for flag in '' --prefixing; do
    released cwbc protostems c --json "old$flag" $flag
    for file in $(ls "old$flag" | grep .); do keeps keys stem_file "$file" $flag; done
  done
}

# The tests above must know of every command that writes JSON.
test_no_other_command_of_the_release_writes_json() {
  local command
  for command in $(released cwbc | awk '/^  [a-z]/ { print $1 }'); do
    released cwbc help "$command" | sed -n "s/^ *--json.*/$command/p"
  done >writers
  same "$(xargs <writers)" 'describe prefix protostems'
}

# ---- What the release stored ----

# Today's commands find the corpus sound, read what the release reads, and leave it as it is.
reads_whole() {
  local before
  before=$(find data registry -type f -exec cksum {} + | sort)
  says 'is sound' cwbc check "$1"
  says 'is sound' relinked cwbc check "$1"
  prints_alike cwb-decode -Cx "$1" -ALL
  prints_alike cwb-lexdecode -fs "$1"
  prints_alike cwb-describe-corpus -s "$1"
  same "$(find data registry -type f -exec cksum {} + | sort)" "$before"
}

# equals_a_build CORPUS FILE...: it holds what today's build makes of the files.
equals_a_build() {
  cwbc build --name whole "${@:2}" >/dev/null
  cwbc diff "$1" whole
  says 'is sound' cwbc check "$1"
}

# Each of these has the release store the files 1 and 2, and sets `stored` to the corpora.
store_built() {
  cwbc build --name c "$@" 1 2
  stored=(c)
}

store_merged() {
  cwbc build --name one "$@" 1
  cwbc build --name two "$@" 2
  cwbc merge --name c "$@" one two
  stored=(c)
}

store_appended() {
  cwbc build --name c "$@" 1
  cwbc build --name c --append 2
  stored=(c)
}

store_split() {
  cwbc build --name c --split-at 5 "$@" 1 2
  stored=(c_01 c_02)
}

# goes_on_from TEXT: the corpora that the release made of such text are read, merged and appended to.
goes_on_from() {
  local n way option corpus stored
  for n in 1 2 3; do "$1" $n >$n; done
  for way in built merged appended split; do
    for option in '' --no-compress; do
      echo "$way $option"
      rm -r data registry && mkdir data registry
      released "store_$way" $option >/dev/null
      for corpus in "${stored[@]}"; do reads_whole "$corpus"; done
      cwbc build --name third 3 >/dev/null
      cwbc merge --name merged "${stored[@]}" third >/dev/null
      equals_a_build merged 1 2 3
      cwbc build --name "${stored[-1]}" --append 3 >/dev/null
      if [[ $way == split ]]; then equals_a_build c_02 2 3; else equals_a_build c 1 2 3; fi
    done
  done
}

test_corpora_of_vertical_text_are_read_and_grown() {
  goes_on_from vertical
  same "$(column feats c_01) $(regions np_head1 c_01)" '|nom|pl|,|sg|,|act|past|,|,|prog| 1-1-café'
}

test_corpora_of_conllu_are_read_and_grown() {
  goes_on_from conllu
  same "$(regions s_id c_02)" 0-2-s2,3-5-s3
}

test_a_corpus_from_the_cwb_commands_is_read_and_grown() {
  vertical 1 >1
  vertical 2 | sed 's/|new|t2|/t2|new/' >2
  local declarations=(-xsB -c utf8 -P pos -P lemma -P feats/ -S text:0+id+title+tags/ -S s:0 -S np:1+head)
  mkdir data/c data/whole
  released cwb-encode -d "$PWD/data/c" -R registry/c -f 1 "${declarations[@]}"
  released cwb-make c
  reads_whole c
  build_c --append 2
  cwb-encode -d "$PWD/data/whole" -R registry/whole -f 1 -f 2 "${declarations[@]}"
  cwbc diff c whole
}

entry() { cwbc describe --json c | jq '{ name, title, registry_file, folder, charset, language }'; }

test_a_registry_entry_is_read_and_kept() {
  aligned_corpus
  sed -i '/^STRUCTURE missing/d' registry/c
  reads_whole c
  prints_alike cwb-align-decode c -A other
  prints_alike entry
  sed -i '/^ALIGNED/d' registry/c # which new text cannot supply
  grep -v '^# ' registry/c >before
  vertical 3 | build_c --append -
  grep -v '^# ' registry/c | diff before -
}

test_prefix_indexes_and_protostems_are_read() {
  released build_c "$RELEASED/testdata/demo/tales.vrt"
  ls data/c/{word,lemma}.lexicon.trie data/c/word.lexicon.stems >/dev/null
  reads_whole c
  same "$(cwbc describe --json c | jq -r '.columns[] | select(.prefixes).name' | xargs)" 'word lemma'
  prints_alike cwbc prefix c '' t th zebra
  prints_alike cwbc prefix --list -P lemma c t
  prints_alike cwbc prefix --positions c th
  prints_alike cwbc protostems c
  prints_alike cwbc protostems --suffixes --min-words 2 c
  released cwbc protostems c --json stems
  prints_alike cwbc protostems --words stems/suffix_sorted_words.json --stems stems/suffix_protostems.json
}

# Has the release compile the dictionary `french`, and lists its forms and an unknown one in `forms`.
dictionary() {
  released cwbc dictionary -o french "$RELEASED/testdata/lexicon/french.mlex"
  { cut -f1 "$RELEASED/testdata/lexicon/french.mlex"; echo zebra; } >forms
}

lemmas() { cwbc lemmatize "$@" <forms; }

test_a_dictionary_is_read() {
  dictionary
  prints_alike cwbc dictionary --dump french
  prints_alike lemmas french
  prints_alike lemmas --category v french
}

test_the_released_client_talks_to_the_server_of_today() {
  local address
  dictionary
  released lemmas french >expected
  mkfifo said
  cwbc serve --host 127.0.0.1 --port 0 french >said &
  server=$!
  trap 'kill $server 2>/dev/null || true' EXIT
  read -r _ _ address <said
  released lemmas --connect "$address" | diff expected -
  kill $server
  wait $server
  trap - EXIT
}

# The release is killed before each step of its commit. Today's reader must then find the old
# corpus (o) up to some step, and from there on the new one (n), which it has had to finish (f).
finishes_the_commit() {
  local name number line interrupted outcomes=
  released rehearse "$1" 'rename.*|unlink.*'
  while read -r name number line; do
    released inject "$name" "signal=KILL:when=$number"
    ((status == 137)) || give_up 'it was not killed'
    interrupted=$(state)
    cwb-decode C -P word >/dev/null
    case $(state) in
      "$old") outcomes+=o ;;
      "$new") if [[ $interrupted == "$new" ]]; then outcomes+=n; else outcomes+=f; fi ;;
      *) give_up 'the corpus is neither old nor new' ;;
    esac
    restore
  done < <(traced_calls)
  [[ $outcomes =~ ^o+f+n*$ ]] || give_up "the outcomes are $outcomes"
}

test_an_interrupted_encode_is_finished() { finishes_the_commit encode; }
test_an_interrupted_build_is_finished() { finishes_the_commit build; }
test_an_interrupted_append_is_finished() { finishes_the_commit append; }
test_an_interrupted_merge_is_finished() { finishes_the_commit merge; }
