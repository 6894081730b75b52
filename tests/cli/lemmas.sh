# cwbc dictionary and cwbc lemmatize

SOURCES=$TOP/testdata/lexicon

rows() { printf '%s\n' "$@" | tr ' ' '\t'; }
french() { cwbc dictionary -o french "$SOURCES/french.mlex"; }
dump_of() { cwbc dictionary -o compiled "$@" && cwbc dictionary --dump compiled; }

test_analyses() {
  french
  same "$(cwbc lemmatize french portes chantaient yeux port 2>&1)" \
    "$(rows 'portes porte nc' 'portes porter v' 'chantaient chanter v' 'yeux œil nc' \
      'port __UNDEF__ __UNDEF__')"
  same "$(printf 'pommes de terre\r\ne\xCC\x81te\xCC\x81\n\n' | cwbc lemmatize french | cut -f2)" \
    $'pomme de terre\nété\nêtre\n__UNDEF__'
  printf 'la\n\xE9t\xE9\n' | refused ':2: .*not UTF-8' cwbc lemmatize french
}

test_categories() {
  french
  same "$(cwbc lemmatize --category v french portes yeux)" \
    "$(rows 'portes porter v' 'yeux __UNDEF__ __UNDEF__')"
  same "$(cwbc lemmatize --category det,v --category cla french la | cut -f3)" "$(rows cla det)"
  warned "no category 'dte'" cwbc lemmatize --category dte french la
  printf ',\t$,\t,\n' | cwbc dictionary -o comma -
  same "$(cwbc lemmatize --category '$,' comma ,)" "$(rows ', , $,')"
}

test_a_pipe_gets_each_answer_at_once() {
  local form answer
  french
  coproc cwbc lemmatize french
  for form in yeux chanter; do
    echo $form >&"${COPROC[1]}"
    read -r -t 60 answer <&"${COPROC[0]}"
    same "${answer%%$'\t'*}" $form
  done
}

test_a_terminal_gets_a_prompt() {
  command -v script >/dev/null || skip 'script(1) is not installed'
  french
  echo yeux | script -qec 'cwbc lemmatize french' /dev/null >screen
  grep -q 'form> ' screen
  grep -q œil screen
}

test_the_file_depends_on_the_entries_alone() {
  french
  cat "$SOURCES/french.mlex"{,} | sort -r | xz | cwbc dictionary -o other -
  cmp french other
  cwbc dictionary --dump french | cwbc dictionary -j 1 -o other -
  cmp french other
}

test_version_1_is_read_and_is_what_we_write() {
  cwbc dictionary --dump "$TOP/testdata/formats/v1/french.dict" | sort |
    cmp - <(cut -f1-3 "$SOURCES/french.mlex" | sort -u)
  french
  cmp french "$TOP/testdata/formats/v1/french.dict"
}

test_the_whole_lefff_comes_back() {
  needs_real
  cwbc dictionary -o lefff "$REAL/lefff-3.4.mlex.xz"
  (($(wc -c <lefff) <= 8000000))
  xzcat "$REAL/lefff-3.4.mlex.xz" | cut -f1-3 | sort -u >expected
  same "$(wc -l <expected)" 507897
  cwbc dictionary --dump lefff | sort | cmp - expected
  cut -f1 expected | uniq | cwbc lemmatize lefff | awk -F '\t' -v OFS='\t' '{ print $1, $3, $2 }' |
    sort | cmp - expected
}

test_elex() {
  local expected
  expected=$(rows 'A4 nc A4' 'B52 nc B52' '_ ponctw _' 'abonde v abonder' 'mot_clé nc mot_clé')
  same "$(dump_of "$SOURCES/french.elex")" "$expected"
  same "$(iconv -f utf8 -t latin1 "$SOURCES/french.elex" | gzip | dump_of --from latin1 -)" "$expected"
}

test_tables() {
  same "$(printf '1\tgo\twent\tV\tx\n' | dump_of --columns -,lemma,form,category -)" "$(rows 'went V go')"
  same "$(printf '1\tgo\twent\tV\tx\n' | dump_of --columns 3,4,2 -)" "$(rows 'went V go')"
  same "$(printf 'go   went\n\nbe was\n' | dump_of --columns lemma,word -)" "$(rows 'was _ be' 'went _ go')"
  same "$(printf 'Form,POS,Lemma\r\n"1,5",NUM,"x""y"\r\n' | dump_of --columns form,pos,lemma -)" \
    "$(rows '1,5 NUM x"y')"
  printf 'go went\ngo on went on\n' | refused ':2: the line has 4 fields' dump_of --columns lemma,form -
  same "$(printf 'form ; lemma\n;\nwent ; go\n' | dump_of --columns form,lemma -)" "$(rows 'went _ go')"
  refused ':1: the header puts' dump_of - <<<$'lemma\tpos\tform\ngo\tV\twent'
  refused 'one form and one lemma' dump_of --columns form,lema /dev/null
}

test_bad_lines_are_named_and_the_old_file_stays() {
  french
  cp french before
  printf 'a\tb\tc\td\nbad line\n' >source
  refused 'source:2: the line has 1 field,' cwbc dictionary -o french source
  printf 'a\tb\tc\td\n\na\tb\t\td\n' >source
  refused 'source:3: the lemma .* is empty' cwbc dictionary -o french source
  printf '\xE9\tb\tc\td\n' >source
  refused '--from latin1' cwbc dictionary -o french source
  printf '%s\tb\tc\td\n' "$(repeat x 4096)" >source
  refused 'source:1: .*limit of 4095' cwbc dictionary -o french source
  printf 'a\tb\tc\td\n' >source.elex
  refused 'source.elex:1: .*9 are expected' cwbc dictionary -o french source.elex
  refused 'no entries' cwbc dictionary -o french /dev/null
  refused 'its own source' cwbc dictionary -o french ./french
  cmp french before
}

test_a_damaged_dictionary_is_refused() {
  french
  refused 'not a dictionary' cwbc lemmatize "$SOURCES/french.mlex" la
  printf x | dd of=french bs=1 seek=500 conv=notrunc status=none
  refused 'french: the dictionary is damaged' cwbc lemmatize french la
  refused damaged cwbc dictionary --dump french
  refused damaged cwbc serve --port 0 french
}

test_from_a_corpus() {
  printf 'est\tV\t\xEAtre\nest\tN\test\nest\tV\t\xEAtre\nxyz\tN\n' | encode -P pos -P lemma
  warned 'left out: 1, the first at position 3' cwbc dictionary -o compiled --corpus c
  same "$(cwbc dictionary --dump compiled)" "$(rows 'est N est' 'est V être')"
  printf 'portes\t|porter|porte|\tX\n' | encode -c utf8 -P base/ -P tag
  refused "no .*'pos'" dump_of --corpus c
  same "$(dump_of --corpus c --columns word,tag,base)" "$(rows 'portes X porte' 'portes X porter')"
}

test_vertical_text_passes_through() {
  french
  printf '%s\n' '<!-- #vrt positional-attributes: id word -->' '<!-- la' 'porte -->' '<s n="1">' \
    $'1\tla' $'2\tportes' $'3\t&amp;' $'4\t&lt;' '' $'<s>\tyeux' $'5\tx' '</s>' | gzip >in.gz
  same "$(cwbc lemmatize --vrt french in.gz)" "$(printf '%s\n' \
    '<!-- #vrt positional-attributes: id word lemma/ -->' '<!-- la' 'porte -->' '<s n="1">' \
    $'1\tla\t|la|le|' $'2\tportes\t|porte|porter|' $'3\t&amp;\tet' $'4\t&lt;\t&lt;' '' \
    $'<s>\tyeux\tœil' $'5\tx\t__UNDEF__' '</s>')"
  same "$(echo la | cwbc lemmatize --vrt --category det,cla french)" "$(rows 'la le')"
  printf 'a\tX\tb|c\n' | cwbc dictionary -o bar -
  echo a | warned 'separator' cwbc lemmatize --vrt bar
}

test_vertical_text_is_ready_for_build() {
  french
  printf '%s\n' '<!-- #vrt positional-attributes: word -->' '<s>' portes yeux '&lt;' '</s>' |
    cwbc lemmatize --vrt french | build -
  same "$(cwb-decode -C C -P lemma)" "$(rows '|porte|porter|' '|œil|' '|<|')"
}

test_a_dictionary_replaces_only_a_dictionary() {
  animals >in.vrt
  build_c in.vrt
  fails 'in\.vrt' cwbc dictionary --corpus c -o in.vrt
  animals | cmp - in.vrt
  touch c.dict
  cwbc dictionary --corpus c -o c.dict
  truncate -s 20 c.dict
  cwbc dictionary --corpus c -o c.dict
  cwbc dictionary --dump c.dict >dump
  grep -q Foxes dump
}
