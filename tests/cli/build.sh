# cwbc build: what it finds, and what it refuses to guess.

# The corpus as one line, with the given attributes.
shown() { cwb-decode -Cx C "$@" | sed '1,2d;$d' | tr '\t\n' '/ ' | sed 's/ $//'; }
declared() { awk '/^(ATTRIBUTE|STRUCTURE)/ { printf "%s%s", gap, $2; gap = " " }' registry/c; }

test_no_option_is_needed() {
  unset CORPUS_REGISTRY
  rm -r data registry
  gzip <"$TOP/testdata/demo/tales.vrt" >'My Tales.vrt.gz'
  cwbc build 'My Tales.vrt.gz' >summary 2>message
  same "$(cat message)" ''
  grep -q 'word pos lemma' summary
  grep -q 'text with id, title, genre' summary
  grep -q 'cqp ' summary
  cwbc check my_tales
}

test_columns_can_be_skipped_and_sets() {
  printf 'a\t1\ty|x\t\n' | build --columns 'Word, -,feats/' - 2>message
  same "$(cat message)" ''
  same "$(shown -P word -P feats)" 'a/|x|y|'
  printf 'a\t\xff\n' | refused ':1: .*--from' build --columns word,- -
  refused 'twice' build --columns word,word - <<<a
  refused 'no column' build --columns - - <<<a
  echo a | warned 'no column is called word' build --columns form -
}

test_several_tags_on_a_line_and_tags_left_out() {
  printf '<doc><p n="1"> <s>\n\t<hi>\na\n</hi></s></p><p><s>\nb\n</s></p></doc>\n' | build --ignore 'doc,<hi>' -
  same "$(declared)" 'word p p_n s'
  same "$(cwb-s-decode C -S p_n)" "$(printf '0\t0\t1\n1\t1\t')"
}

test_names_are_made_legal_and_distinct() {
  printf '%s\n' '<P a-b="1" a.b="2"><p><np><np><np1><sort><p_a_b>' a \
    '</p_a_b></sort></np1></np></np></p></P>' | cwbc build --name c -d data - >summary
  same "$(declared)" 'word p p_a_b_2 p_a_b_3 p_2 np np1 np1_2 sort_ p_a_b'
  grep -q 'the tag sort is stored as sort_' summary
  printf 'Form\tPOS\t\t2nd\tsize\na\tb\tc\td\te\n' | build -
  same "$(declared)" 'word pos col3 _2nd size_'
  printf 'word\thead\ts_id\n<head><s id="1"><keyword>\na\tb\tc\n</keyword></s></head>\n' >in.vrt
  build in.vrt
  build --append in.vrt
  same "$(declared)" 'word head s_id head_2 s s_id_2 keyword_'
}

test_comments_and_declarations_may_span_lines_and_blocks() {
  printf '%s\n' '<!DOCTYPE x [' '<!ENTITY a "b">' ']>' a '<!-- <b>' '' '<i x="' 'c -->' '<s><!--' '--> d' '</s>' >in.vrt
  for size in 1 9 9999; do
    CWBC_BLOCK_SIZE=$size build in.vrt
    same "$(shown -ALL)" 'a <s> d </s>'
  done
  printf 'a\n<!-- open\nb\n' >open.vrt
  refused 'open.vrt:2: .*never ends' build open.vrt
  refused 'open.vrt:2: .*never ends' build open.vrt in.vrt
}

test_sentences_end_with_their_file() {
  printf 'a\n\nb\n' >1.vrt
  printf '\nc\n' >2.vrt
  printf '<x>\nd\n\ne\n</x>\n' >3.vrt
  build 1.vrt 2.vrt 3.vrt
  same "$(shown -ALL)" '<s> a </s> <s> b </s> <s> c </s> <x> d e </x>'
  printf '\na\nb\n\n' | build -
  same "$(declared)" word
}

test_the_place_of_an_unbalanced_tag() {
  printf '%s\n' '<p>' a '</p>' '<p>' b '<p>' c '</p>' | warned ':4: the tags <p>.*never closed' build -
  printf '%s\n' '<p>' a '</p>' '</p>' | warned ':4: the tags <p>.*no start tag' build -
}

test_headers() {
  printf 'word\tpos\na\tA\n' >in.tsv
  build --no-header in.tsv
  same "$(shown -P word -P col2)" 'word/pos a/A'
  build --columns word,tag in.tsv
  same "$(shown -P word -P tag)" 'a/A'
  printf 'Wort\tArt\na\tA\n' | build --header -
  same "$(shown -P word -P art)" 'a/A'
  printf 'word\tNN\tword\n' | build -
  same "$(declared)" 'word col2 col3'
  printf 'Token   POS\nwent    VBD\n' | build -
  same "$(shown -P word -P pos)" 'went/VBD'
}

test_csv_keeps_entities_as_text_even_beside_other_files() {
  printf 'Export,\nword,pos\n<s>,\n&lt;,"a,b"\n"</s>",\n' >1.csv
  printf '&lt;\tX\n' >2.vrt
  build 1.csv 2.vrt
  same "$(cwb-decode -C C -P word -P pos -S s | tr '\t\n' '/ ')" '<s> &lt;/a,b </s> </X '
  printf 'word,pos\n"two\nlines",X\n' | refused ':2: a quoted cell' build -
}

test_tables_without_a_header() {
  printf 'a;A\n1,5;B\n;\nc;C\n' | build -
  same "$(shown -ALL)" '<s> a/A 1,5/B </s> <s> c/C </s>'
  printf '"word"\t"pos"\n"a"\t"A"\n' | build -
  same "$(shown -P word -P pos)" 'a/A'
  printf 'a,A\n.,$.\n[,$(\n' | build -
  same "$(shown -ALL)" 'a/A ./$. [/$('
  printf '"""",Q\n&lt;-,X\n' >in.csv
  build in.csv
  same "$(cwb-lexdecode C | tr '\n' ' ')" '" &lt;- '
  printf 'a|A\n' | build --separator '|' -
  same "$(shown -ALL)" 'a/A'
  printf '%s\n' We paid 1,5 , '"' in 'New York' ';' | build -
  same "$(declared)" word
  refused 'not a separator' build --separator ab - <<<a
}

test_tables_from_r_and_pandas() {
  for table in '"word" "pos"\n"1" "New York" "N"\n"2" "\\"" "Q"\n' \
    '"word"\t"pos"\n"1"\t"New York"\t"N"\n"2"\t"\\""\t"Q"\n' \
    'word\tpos\n1\tNew York\tN\n2\t"\tQ\n' ',x,pos\n0,New York,N\n1,"""",Q\n'; do
    printf "$table" | build - 2>message
    same "$(cat message)" ''
    same "$(declared)" 'col1 word pos'
    same "$(shown -P word -P pos)" 'New York/N &quot;/Q'
  done
  printf '"a"\n","\n' | build -
  same "$(shown -ALL)" 'a ,'
  printf 'word|pos\na|A\n' | build -
  same "$(shown -P word -P pos)" 'a/A'
}

test_quotes_among_tabs_are_text_unless_a_spreadsheet_wrote_them() {
  printf '"<t n=""1"">"\t\r\n""""\tQ\r\n","\tC\r\n</t>\t\r\n' | build -
  same "$(shown -P word -P col2 -S t_n)" '<t_n 1> &quot;/Q ,/C </t_n>'
  printf '"\t"\t"\n""""\tQ\tq\n' | build -
  same "$(cwb-lexdecode C | tr '\n' ' ')" '" """" '
  printf '<t n="1">\n""""\tQ\n</t>\n' | build -
  same "$(cwb-lexdecode C)" '""""'
}

test_a_short_list_of_tokens_is_no_table() {
  for list in '1,5\n2,5\n' ';)\n;-)\n:)\n' 'a\n<_>\n<!wow\nb\n>\n<?php\nc\n?>\n' \
    'I\nlive\nin\nNew York City\nin spite of it\n'; do
    printf "$list" >in.txt
    build in.txt
    same "$(declared)" word
    cwb-decode -C C -P word | cmp - in.txt
  done
  printf '&amp;\n&lt;\n' | build -
  same "$(cwb-lexdecode C | tr '\n' ' ')" '& < '
  printf 'New York\nLos Angeles\n' | refused 'one token' build -
  printf 'New York\nLos Angeles\n' | build --columns word -
  same "$(cwb-lexdecode C | tr '\n' /)" 'New York/Los Angeles/'
}

test_columns_among_blanks() {
  echo 'The DT' | build -
  same "$(shown -ALL)" 'The/DT'
  printf 'the det the\ncat noun cat\n' | build -
  same "$(shown -ALL)" 'the/det/the cat/noun/cat'
  printf '<s>\n\ta\tA\n\t<np>\n\t\tb\tB\n\t</np>\n</s>\n' | build -
  same "$(shown -P word -P col2)" 'a/A b/B'
  printf '\tNew York\tN\n' | refused 'empty in most rows' build -
}

test_doubts_about_the_columns_are_told() {
  printf '1\ta\tA\n2\tb\tB\n' | warned 'holds numbers' build -
  printf 'Wort;Lemma\nist;sein\n' | cwbc build --dry-run --name c -d data - >plan
  grep -q 'add --header' plan
  printf '1990\ta\tb\tc\td\te\tf\tg\th\ti\n' | build -
  same "$(shown -P word -P col10)" '1990/i'
}

test_flags_of_other_programs_are_explained() {
  refused 'no option -P; .*--columns' build -P pos -
  refused 'did you mean --name' build -name x -
  refused 'cqp' cwbc query
}

test_titles_and_comments_as_headers() {
  for head in 'My corpus, version 1\nword,pos' 'Tales,2024\n\nword,pos' '#word,pos' '# word,pos'; do
    printf "$head\na,A\n" | build -
    same "$(shown -P word -P pos)" 'a/A'
  done
  printf 'New York\tNP\nform\tid\n' | build -
  same "$(shown -ALL)" 'New York/NP form/id'
  printf 'word\tpos\tlemma\na\tA\tx\n' | warned 'puts lemma in another place' build --columns word,lemma,pos -
  printf '<!-- #vrt positional-attributes: word -->\nNew York\n' | build -
  same "$(shown -ALL)" 'New York'
}

test_conllu_rows_within_sentence_tags() {
  printf '<s id="%s">\n1\tw\t_\t_\t_\t_\t0\troot\t_\t_\n</s>\n%b' a '' b '\n' c '' | build -
  same "$(cwb-s-decode C -S s_id | tr '\t\n' '/ ')" '0/0/a 1/1/b 2/2/c '
  printf '<s>\n1\t&lt;\t_\t_\t_\t_\t0\troot\t_\t_\n</s>\n' | build -
  same "$(cwb-lexdecode C)" '<'
}

test_a_decoded_treebank_builds_to_the_same_files() {
  printf '# newdoc id = a\n# text = <&amp;\n1\t<&amp;\t"\t_\t_\tA=b\t0\troot\t_\t_\n' | cwbc build --name a - >/dev/null
  cwbc decode --round-trip a | cwbc build --name b - >/dev/null
  cwbc diff --bytes a b
}

test_conllu_comments() {
  row() { printf '1\t%s\t_\t_\t_\t_\t0\troot\t_\t_\n\n' "$1"; }
  { printf '# newdoc id = a\n# newdoc title = T\n# newpar\n# just a remark\n# text = &lt;\n'; row '&amp;'
    printf '# newdoc\n# text_en = x\n# text_en = y\n'; row b; } >in.conllu
  for size in 1 9999; do
    CWBC_BLOCK_SIZE=$size warned 'in.conllu:10: .*twice' build in.conllu in.conllu
    same "$(declared | cut -d' ' -f11-)" 'text text_id text_title p s s_text s_text_en'
    same "$(shown -P word -S text -S p | cut -d' ' -f1-8)" '<text> <p> &amp;amp; </p> </text> <text> b </text>'
    same "$(cwb-s-decode C -S text_title | cut -f3 | tr '\n' ' ')" 'T  T  '
    same "$(cwb-s-decode C -S s_text | cut -f3 | tr '\n' ' ')" '&lt;  &lt;  '
    same "$(cwb-s-decode C -S s_text_en | cut -f3 | tr '\n' ' ')" ' x  x '
  done
  sed 's/_$/_ /' in.conllu | build - 2>/dev/null
  same "$(cwb-lexdecode -P misc C)" '|'
  tr '\t' ' ' <in.conllu | build - 2>/dev/null
  same "$(cwb-decode -C C -P deprel | tr '\n' ' ')" 'root root '
}

test_rows_of_another_width_are_counted() {
  printf 'a\tA\nb\nc\tC\nd\tD\tx\ne\nf\tF\n' >in.vrt
  build in.vrt 2>message
  grep -A1 'in.vrt:2: fewer fields' message | grep -q '2 times'
  grep -q 'in.vrt:4: more fields' message
}

test_inputs_with_different_columns() {
  printf 'a\tA\n' >two.vrt
  printf 'a\tA\tx\n' >three.vrt
  printf 'word\tpos\na\tA\n' >pos.tsv
  printf 'word\tlemma\na\tA\n' >lemma.tsv
  printf '<!-- nothing -->\n' >none.vrt
  refused 'three.vrt.*different columns.*3 columns.*two.vrt' build none.vrt two.vrt three.vrt
  refused 'word, lemma.*word, pos' build pos.tsv lemma.tsv
  warned 'fewer fields' build --columns word,pos,lemma two.vrt three.vrt
  build none.vrt pos.tsv none.vrt two.vrt
  same "$(shown -P word -P pos)" 'a/A a/A'
}

test_what_is_not_vertical_text() {
  printf '%%PDF-1.4\n' | refused 'PDF' build -
  printf 'PK\3\4\0\0xl/workbook' | refused 'spreadsheet' build -
  echo a >a.vrt
  tar czf a.tgz a.vrt
  refused 'archive' build a.tgz
  echo 'One sentence without an end' | refused 'one token' build -
  printf 'Well, we left.\nYes, they saw us.\n' | refused 'one token' build -
  printf 'the cat sat .\na dog ran .\n' | refused 'one token' build -
  printf '我们明天去北京。\n他们不去。\n' | refused 'one token' build -
  printf '<w p="N">cat</w>\n<w p="V">sat</w>\n' | refused 'XML' build -
  printf 'The cat sat on the mat.\tgood\n' | refused 'one token' build -
  printf 'Then I left\nAnd I came\n' | refused 'one token' build -
  printf 'Call me Ishmael\nSome years Ago\n' | refused 'one token' build -
  printf 'when we left, it rained\nand then, we came back\n' | refused 'one token' build -
  printf 'Hello, world\nGoodbye, moon\n' | refused 'one token' build -
  printf 'id,text\n1,"The cat sat on the mat."\n' | refused ':2: .*one token' build -
  printf '{"word":"a"}\n' | refused 'JSON' build -
  printf '<text id="a"\n  year="1">\na\n' | refused ':1: a start tag does not end' build -
  printf 'a\tb\n' | iconv -t UTF-16LE | refused 'utf-16le' build -
  printf '\xef\xf0\xe8\xe2\xe5\xf2\n' | refused 'windows-1251' build -
  printf '<s>\n</s>\n' | refused 'no tokens' build -
  same "$(ls -A data registry | tr '\n' ' ')" 'data:  registry: '
  echo 'One token with spaces' | build --separator tab -
  printf 'in spite of that\tADV\n' | build --columns word,pos -
}

test_a_folder_is_read_without_its_notes() {
  mkdir -p in/old
  echo b >in/2.vrt
  echo a | gzip >in/1.VRT.gz
  echo 'These are the texts of our project.' | tee in/README.txt >in/._1.vrt
  warned '2 other files.*README.txt' build in
  same "$(shown -ALL)" 'a b'
  refused 'no file' build in/old
}

test_named_columns_come_in_any_order() {
  printf 'word\tpos\tlemma\nOwls\tN\towl\n' >1.tsv
  printf 'lemma,word,pos\nfox,Foxes,N\nlemma,word,pos\n"a,b",AB,X\n' >2.csv
  printf 'P.O.S.\tLEMMA\tToken\tid\n' >wider.tsv
  printf 'P.O.S.\tLEMMA\tToken\nV\tbe\tis\nP.O.S.\tLEMMA\tToken\nA\told\n' >3.tsv
  printf '<!-- #vrt positional-attributes: lemma pos word -->\ngo\tV\twent\n' >4.vrt
  printf 'ran\tV\trun\n' >5.vrt
  for size in 1 20 65536; do
    CWBC_BLOCK_SIZE=$size warned '3.tsv:4: fewer' build -j 4 1.tsv 2.csv 3.tsv 4.vrt 5.vrt
    same "$(shown -P word -P pos -P lemma)" \
      'Owls/N/owl Foxes/N/fox AB/X/a,b is/V/be __UNDEF__/A/old went/V/go ran/V/run'
  done
  refused 'different columns' build 1.tsv wider.tsv
  refused 'Without --columns' build --columns word,-,lemma 1.tsv 2.csv
  says 'cannot reorder columns' cwbc build --dry-run --name c -d data 1.tsv 4.vrt
}

test_a_long_file_in_another_order() {
  { printf 'word\tpos\n'; skewed 30000; } >usual.tsv
  awk '{ print $2 "\t" $1 }' usual.tsv >turned.tsv
  cwbc build --name usual usual.tsv usual.tsv usual.tsv >/dev/null
  CWBC_BLOCK_SIZE=4096 build_c -j 4 usual.tsv turned.tsv usual.tsv
  cwbc diff c usual
}

test_conllu_plus_columns_come_in_any_order() {
  printf '# global.columns = ID FORM UPOS FEATS\n1\ta\tX\tB=1|A=1\n' >1.conllu
  printf '# global.columns = ID FEATS FORM UPOS\n1-2\t_\tbc\t_\n1\tD=1|C=1\tb\tY\n' >2.conllu
  build 1.conllu 2.conllu
  same "$(shown -P id -P word -P upos -P feats)" '1/a/X/|A=1|B=1| 1/b/Y/|C=1|D=1|'
}

test_foreign_column_names_match_only_themselves() {
  printf 'word\tpos\t读音\t释义\na\tN\tsound\tsense\n' >1.tsv
  printf 'word\tpos\t释义\t读音\nb\tN\tsense\tsound\n' >2.tsv
  printf 'word\tpos\t读音\t词性\nb\tN\tsound\tclass\n' >3.tsv
  build 1.tsv 2.tsv
  same "$(column "$(attributes | cut -d, -f3)")" sound,sound
  refused 'different columns' build 1.tsv 3.tsv
}

test_empty_lines_among_tags_make_no_sentences_in_the_next_file() {
  printf 'a\n\n<p>\nb\n</p>\n' >1.vrt
  echo c >2.vrt
  build 1.vrt 2.vrt
  same "$(declared)" 'word p'
}

test_limits() {
  seq -s '	' 1025 | refused 'limit of 1024' build -
  { seq 5000 | sed 's|.*|<t&/>|'; echo a; } | refused ':4097: .*limit of 4096' build -
  { repeat '<np>\n' 257; echo a; repeat '</np>\n' 257; } | refused ':257: .*limit of 255' build -
  { echo "<t $(printf 'a%d="" ' $(seq 2100))><t>"; echo a; echo '</t></t>'; } | refused 'limit is 4096' build -
}

test_a_dry_run_writes_nothing_and_shows_commands_that_work() {
  cp "$TOP/testdata/demo/tales.vrt" "it's \$a.vrt"
  cwbc build --dry-run --name c -d 'new data' -r new "it's \$a.vrt" >summary
  not test -e 'new data' -o -e new
  eval "$(grep -E '^(mkdir|cwb-)' summary)"
  cwbc build --name c -d data --prefixes none "it's \$a.vrt" >/dev/null
  diff -r -x cwbc.json data 'new data'
  cwbc build --dry-run "$INPUTS/sample.conllu" >plan
  grep -q 'cannot keep the comments' plan
}

test_building_again_leaves_nothing_of_the_old_corpus() {
  printf '<t a="1">\na\tA\n</t>\n' | cwbc build --name c -d data - >/dev/null
  echo b | build -
  same "$(ls data | cut -d. -f1 | uniq | xargs)" 'cwbc word'
}

test_a_split_is_cut_between_documents() {
  text() { printf '<text id="%s">\n' "$1"; printf '%s\n' "${@:2}"; echo '</text>'; }
  { echo '<all>'; text 1 a b; text 2 c; text 3 d b; text 4 a; echo '</all>'; } >in.vrt
  cwbc build --name c --split-at 4 in.vrt >/dev/null
  { echo '<all>'; text 3 d b; text 4 a; echo '</all>'; } | cwbc build --name second - >/dev/null
  cwbc diff --bytes c_02 second
  not test -e registry/c_03
  refused 'no document ends' cwbc build --name d --split-at 1 in.vrt
}

test_published_corpora_need_no_option() {
  needs_real
  for file in empirist.vrt.gz en_ewt-ud-test.conllu.gz zh_gsd-ud-test.conllu.gz; do
    cwbc build --name "${file:0:2}" "$REAL/$file" >/dev/null 2>&1
    cwbc check "${file:0:2}"
  done
  needs_cwb
  count() { echo "$1; A = $2; size A;" | "$CWB_BIN/cqp" -c | tail -n 1; }
  same "$(count EM '<text> [] :: match.text_set = "train"')" "$(gzip -dc "$REAL/empirist.vrt.gz" | grep -c '^<text .*set="train"')"
  same "$(count EN '<s> [] :: match.text_id = "email.*"')" "$(gzip -dc "$REAL"/en_ewt* | grep -c '^# sent_id = email')"
  same "$(count ZH '<s> [] :: match.s_id = "test-s1.*"')" "$(gzip -dc "$REAL"/zh_gsd* | grep -c '^# sent_id = test-s1')"
}

test_a_later_comment_with_other_columns_is_reported() {
  named() { echo "<!-- #vrt positional-attributes: $1 -->"; printf 'a\tb\n'; }
  { named 'word pos'; named ' word  pos'; } | cwbc build --name c - >/dev/null 2>message
  same "$(cat message)" ''
  for other in 'pos word' wordpos word 'word pos2' 'word pos lemma'; do
    { named 'word pos'; named "$other"; } | warned ':3: this comment names other columns' cwbc build --name c -
  done
}

test_bgzf_without_its_last_block_is_cut_short() {
  # One block that holds "a\n", and then the empty block that ends every such file.
  printf '\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1d\0\x4b\xe4\x02\0\x07\xa1\xea\xdd\x02\0\0\0' >cut.gz
  { cat cut.gz; printf '\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0'; } >whole.gz
  build_c whole.gz
  fails 'cut|truncat' cwbc build --name c cut.gz
  gzip -d cut.gz
  build_c cut
}

# ---- Building again ----

# Succeeds if the command does, and prints nothing on standard error.
no_warning() { "$@" >message 2>warnings && same "$(<warnings)" ''; }

add_structure() {
  printf '0\t0\t%s\n' "$2" | cwb-s-encode -d data/c -V "$1"
  echo "STRUCTURE $1" >>registry/c
}

test_a_rebuild_says_what_it_replaces() {
  mkdir 2023 2024
  animals a b >2023/news.vrt
  animals c >2024/news.vrt
  no_warning cwbc build 2023/news.vrt
  not grep -q Replace message
  says '^Replaces +NEWS of 6 tokens, built from 2023/news.vrt$' cwbc build --dry-run 2024/news.vrt
  mentions 'warning: .*would be replaced .*other inputs: 2023/news.vrt$'
  says 'replace.*\b6\b' cwbc build 2024/news.vrt
  mentions 'warning: .*other inputs: 2023/news.vrt$'
  no_warning cwbc build 2024/news.vrt
  mentions '^Replaced +NEWS of 2 tokens, built from 2024/news.vrt$'
}

test_the_same_inputs_are_known_however_they_are_named() {
  unset CORPUS_REGISTRY
  mkdir -p project/texts
  cd project
  animals a >texts/a.vrt
  animals b >texts/$'\xe4.vrt'
  build_c texts/a.vrt
  no_warning cwbc build --name c "$PWD/texts/../texts/a.vrt" texts/$'\xe4.vrt'
  (cd texts && no_warning cwbc build --name c -d ../data/c -r ../registry ./*.vrt)
  rm texts/{message,warnings}
  no_warning cwbc build --name c texts
  mv ../project ../moved
  cd ../moved
  sed -i 's|/project/|/moved/|' registry/c
  no_warning cwbc build --name c texts/
  mentions 'built from texts$'
  build_c <(animals) 2>/dev/null
  animals | no_warning cwbc build --name c -
  mentions 'built from standard input$'
}

test_appended_inputs_are_on_record_too() {
  animals a >a.vrt
  animals b >b.vrt
  build_c a.vrt
  build_c --append b.vrt
  no_warning cwbc build --dry-run --name c a.vrt b.vrt
  says 'of 6 tokens, built from a.vrt, b.vrt$' cwbc build --name c a.vrt
  mentions 'other inputs: b.vrt$'
  rm data/c/cwbc.json
  no_warning cwbc build --name c b.vrt
  mentions 'of 2 tokens, built from inputs that are not on record$'
  rm data/c/cwbc.json
  build_c --append a.vrt
  no_warning cwbc build --name c a.vrt
  mentions 'built from inputs that are not on record, a.vrt$'
}

test_a_rebuild_keeps_the_title_and_properties() {
  animals >in.vrt
  build_c --title 'Beasts "A"' --language en in.vrt
  sed -i 's|^INFO .*|INFO /notes/c.txt|; /language/a ##:: licence = "CC BY"' registry/c
  cp registry/c before
  no_warning cwbc build --name c in.vrt
  cmp before registry/c
  build_c --title '' --language de in.vrt
  same "$(joined grep -E '^NAME|^##::' registry/c)" \
    'NAME "",##:: charset  = "utf8",##:: language = "de",##:: licence = "CC BY"'
  sed -i 's/^NAME.*/NAME "B\xe4ren"/; s/"utf8"/"latin1"/' registry/c
  build_c in.vrt
  same "$(joined grep -E '^NAME|charset' registry/c)" 'NAME "Bären",##:: charset  = "utf8"'
}

test_a_rebuild_sets_aside_what_was_added_later() {
  animals >in.vrt
  build_c --title Beasts --language en in.vrt
  printf '0\t0\tBIRD\n' | cwb-s-encode -d data/c -V ne
  echo 'STRUCTURE ne' >>registry/c
  says '\bne\b' cwbc build --name c in.vrt
  grep -rqa BIRD data
  grep -q 'NAME "Beasts"' registry/c
  grep -q 'language = "en"' registry/c
  cwbc check c
  no_warning cwbc build --name c in.vrt
  same "$(echo data/c/replaced-* data/c/ne.*)" 'data/c/replaced-1 data/c/ne.*'
}

test_what_is_set_aside_can_be_put_back() {
  animals >in.vrt
  build_c in.vrt
  add_structure ne BIRD
  printf '%s\n' {1..8} | cwb-encode -c utf8 -d data/c -p - -P rank
  printf 'ATTRIBUTE rank\nALIGNED c\n' >>registry/c
  printf 'C\ts\tC\ts\n0\t1\t0\t1\t1:1\n' | cwb-align-encode -D -
  cwb-make c
  chmod 600 data/c/ne.avs
  cwbc decode -C c -ALL >before
  cp registry/c entry
  local before=$(state)
  says 'replaced-1: .*would be set aside here: rank, ne, the alignment to c$' \
    cwbc build --dry-run --name c in.vrt
  same "$(state)" "$before"
  says 'replaced-1: .*is set aside here: rank, ne, the alignment to c$' cwbc build --name c in.vrt
  cmp entry data/c/replaced-1/c
  same "$(stat -c %a data/c/replaced-1/ne.avs)" 600
  same "$(stat -c %a data/c/word.lexicon)" "$(stat -c %a in.vrt)"
  mv data/c/replaced-1/*.* data/c
  grep -E ' (rank|ne|c)$' entry | grep -v '^ID\|^#' >>registry/c
  cwbc decode -C c -ALL | cmp - before
  cwbc check c
}

test_an_earlier_subfolder_is_never_overwritten() {
  animals >in.vrt
  build_c in.vrt
  local value
  for value in ONE TWO; do
    add_structure ne $value
    says "set aside" cwbc build --name c in.vrt
  done
  same "$(cat data/c/replaced-{1,2}/ne.avs | tr '\0' ,)" ONE,TWO,
  add_structure ne THREE
  local before=$(state)
  echo '<s>' | fails 'no tokens' cwbc build --name c -
  same "$(state)" "$before"
  [[ ! -e data/c/replaced-3 ]]
}

test_an_annotation_is_set_aside_when_the_text_has_its_name() {
  animals >in.vrt
  build_c in.vrt
  add_structure ne LISTED
  printf '0\t0\tUNLISTED\n' | cwb-s-encode -d data/c -V np
  printf '<ne>\n<np>\nOwls\tN\towl\n</np>\n</ne>\n' >>in.vrt
  says 'here: np, ne$' cwbc build --name c in.vrt
  same "$(cat data/c/replaced-1/n[ep].avs | tr '\0' ,)" LISTED,UNLISTED,
}

test_a_column_that_was_tagged_anew_is_set_aside() {
  animals >in.vrt
  build_c in.vrt
  printf 'TAG%s\n' {1..8} | cwb-encode -c utf8 -d data/c -p - -P pos
  says 'here: pos$' cwbc build --name c in.vrt
  grep -qa TAG8 data/c/replaced-1/pos.lexicon
}

test_an_empty_subfolder_is_used_again() {
  animals >in.vrt
  build_c in.vrt
  add_structure ne BIRD
  mkdir data/c/replaced-1
  says 'replaced-1: ' cwbc build --name c in.vrt
}

test_without_records_whatever_would_be_lost_is_set_aside() {
  animals | as_cwb -xsB -c utf8 -P pos -P lemma -S text:0+id+year -S s:0
  animals | cut -f1,2 | sed 's/ lemma -->/ -->/; s/ year="[0-9]*"//' >less.vrt
  says 'here: lemma, text_year$' cwbc build --name c less.vrt
  mentions 'C of 8 tokens'
}

test_a_damaged_corpus_can_be_rebuilt() {
  animals >in.vrt
  build_c --title Beasts in.vrt
  add_structure ne BIRD
  echo '{' >data/c/cwbc.json
  rm data/c/{word,pos,lemma}.lexicon data/c/ne.rng
  says '^Replaced +C, built from inputs that are not on record' cwbc build --name c in.vrt
  grep -qa BIRD data/c/replaced-1/ne.avs
  cwbc check c
}

test_each_part_of_a_split_is_replaced_alike() {
  animals a b >two.vrt
  animals >three.vrt
  build_c --title Beasts --split-at 4 two.vrt
  printf '0\t0\tBIRD\n' | cwb-s-encode -d data/c_02 -V ne
  echo 'STRUCTURE ne' >>registry/c_02
  local dry_run
  for dry_run in --dry-run ''; do
    says 'C_01 of 2 tokens' cwbc build $dry_run --name c --split-at 4 three.vrt
    mentions 'C_02 of 4 tokens'
    mentions 'c_02/replaced-1: .*here: ne$'
    same "$(grep -c 'other inputs' message)" 1
  done
  same "$(grep -l Beasts registry/* | wc -l)" 3
}

test_a_forced_rebuild_in_a_copy_keeps_as_much() {
  unset CORPUS_REGISTRY
  mkdir original
  cd original
  animals >in.vrt
  build_c --title Beasts in.vrt
  add_structure ne BIRD
  local before=$(state)
  cp -a ../original ../copy
  (
    cd ../copy
    says 'here: ne$' cwbc build --force --name c in.vrt
    not grep -q 'other inputs' message
    grep -qa BIRD data/c/replaced-1/ne.avs
    grep -q Beasts registry/c
    not grep -q /original/ registry/c
  )
  same "$(state)" "$before"
}
