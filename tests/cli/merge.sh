# merge and build --append, and where they and build put a corpus. That both equal one build is
# tested on random text in tests/write.

# Builds standard input as the corpus NAME.
part() { cwbc build --name "$@" - >/dev/null; }
lines() { printf '%s\n' "$@"; }
spans() { cwb-s-decode "$1" -S "$2" | tr '\t\n' ' ;'; }
structures() { awk '$1 == "STRUCTURE" { print $2 }' "registry/$1" | xargs; }
snapshot() { find data registry -type f -exec cksum {} + | sort; }

# Encodes standard input as the corpus NAME, with an entry that has no comments.
bare() {
  mkdir "data/$1"
  cwb-encode -d "$PWD/data/$1" -R "registry/$1" -c utf8 "${@:2}"
  sed -i '/^##::/!s/ *#.*//' "registry/$1"
}

nested() { lines '<np h="1">' a '<np h="2">' b '</np>' c '</np>'; }

test_elements_are_recognised_without_declarations() {
  nested | bare a -S np:1+h
  lines '<np k="x">' d '</np>' | bare b -S np:0+k
  cwbc merge --name m a b >/dev/null
  { nested; lines '<np k="x">' d '</np>'; } | part whole
  diff -r -x cwbc.json data/whole data/m
  same "$(structures m)" 'np np1 np_h np_h1 np_k np_k1'
}

test_similar_names_make_no_element() {
  lines '<h>' a '</h>' '<h1>' b '</h1>' '<h_x y>' c '</h_x>' | bare a -S h -S h1 -V h_x
  lines '<h n="1">' d '</h>' | part b
  cwbc merge --name m a b >/dev/null
  same "$(structures m)" 'h h_n h1 h_x'
  same "$(spans m h_x)" '2 2 y;'
}

test_corpora_made_by_cwb() {
  needs_cwb
  mkdir data/a
  { echo '<np h="0">'; echo z; echo '</np>'; nested; } >1.vrt
  lines '<np>' '<q>' d '</q>' '</np>' >2.vrt
  "$CWB_BIN/cwb-encode" -d "$PWD/data/a" -R registry/a -c utf8 -f 1.vrt -S np:1+h
  "$CWB_BIN/cwb-makeall" A >/dev/null
  cwbc build --name whole --no-compress --prefixes none 1.vrt 2.vrt >/dev/null
  cp registry/a before
  cwbc build --append --name a 2.vrt >/dev/null
  diff -r -x cwbc.json data/whole data/a
  same "$({ diff before registry/a || (($? == 1)); } | sed -n '/^</p')" ''
  same "$(echo 'A; <q> []; size Last;' | "$CWB_BIN/cqp" -c | tail -n 1)" 1
}

test_a_lexicon_in_another_order_is_renumbered() {
  lines a b a | bare a
  printf 'b\0unused\0a\0' >data/a/word.lexicon
  printf '\0\0\0\0\0\0\0\2\0\0\0\11' >data/a/word.lexicon.idx
  printf '\0\0\0\2\0\0\0\0\0\0\0\2' >data/a/word.corpus
  warned 'word.corpus.*not numbered' cwbc merge --name m a
  lines a b a | part whole
  diff -r -x cwbc.json data/whole data/m
}

test_differences_are_named() {
  printf 'a\tA\n' | part a --columns word,pos
  printf 'a\tA\n' | part b --columns word,lemma
  printf 'a\tA\n' | part sets --columns word,pos/
  printf 'a\tA\n' | bare latin -P pos -c latin1
  lines '<s x>' $'a\tA' | bare valued -P pos -V s
  lines '<s id="1">' $'a\tA' '</s>' | part tagged --columns word,pos
  lines '<s_id>' $'a\tA' '</s_id>' | part rival --columns word,pos
  before=$(snapshot)
  refused "a has 'pos', but b has only word, lemma" cwbc merge --name m a b
  refused "'pos' holds feature sets in sets" cwbc merge --name m a sets
  refused 'a is in utf8, but latin is in latin1' cwbc merge --name m a latin
  refused "'s' has values in valued, but none in tagged" cwbc merge --name m tagged valued
  refused "both need the name 's_id'" cwbc merge --name m tagged rival
  refused "Did you mean 'tagged'" cwbc merge --name m a taged
  refused "data/a has 'pos', but registry/b has only" cwbc merge --name m data/a registry/b
  refused 'name the new corpus' cwbc merge a b
  same "$(snapshot)" "$before"
  not test -e data/m
}

test_damage_is_refused() {
  lines '<s>' $'a\tA' $'b\tB' '</s>' | bare a -P pos -S s
  printf '1\t2\n' | cwb-s-encode -d data/a -S s
  refused 's.rng.*ends at position 2.*has 2 tokens' cwbc merge --name m a a
  printf '1\t1\n' | cwb-s-encode -d data/a -S s
  truncate -s 4 data/a/pos.corpus
  refused 'pos.corpus.*cut short' cwbc merge --name m a a
  printf '\0\0\0\11' >>data/a/pos.corpus
  refused 'pos.corpus' cwbc merge --name m a a
  not test -e data/m
}

test_what_cannot_be_derived_is_said() {
  lines '<pb/>' a | part a
  lines b '<pb/>' c | part b
  echo 'ALIGNED other' >>registry/b
  warned 'last <pb> of a' cwbc merge --name m a b
  grep -q "alignment to 'other'" message
  not grep -q ALIGNED registry/m
  nested | part deep
  lines '<np/>' d | part flat
  warned '<np> is flat in flat' cwbc merge --name m deep flat
  same "$(spans m np_h)" '0 0 1;1 1 2;3 3 ;'
}

test_sentences_from_empty_lines_cover_untagged_parts() {
  lines a '' b >1.vrt
  lines c d >2.vrt
  part a <1.vrt
  part b <2.vrt
  cwbc merge --name m b a >/dev/null
  cwbc build --name whole 2.vrt 1.vrt >/dev/null
  same_data data/whole data/m
}

test_a_merge_may_replace_an_input_and_read_other_registries() {
  lines a b | part a --language de
  lines c | part b -r other --language de
  cwbc merge --name a a other/b >/dev/null
  same "$(cwb-decode -C A -P word | xargs)" 'a b c'
  grep -q 'language = "de"' registry/a
  warned "other: this registry has no corpus 'a'" cwbc merge --name both -r other b a
  same "$(cwb-decode -r other -C BOTH -P word | xargs)" 'c a b c'
}

test_splitting() {
  for n in 1 2 3; do lines a '<doc>' b '<pb/>' c '</doc>'; done | part a
  warned '<pb> run across' cwbc merge --name m -d parts --split-at 3 a
  same "$(ls parts | xargs)" 'm_01 m_02 m_03'
  same "$(spans m_02 doc)" '1 2;'
  warned 'earlier split.*m_03' cwbc merge --name m -d parts --split-at 6 a
  refused 'the <doc> at position 1 has 2 tokens' cwbc merge --name n --split-at 1 a
  lines '<doc>' '<s>' a '</s>' '<doc>' '<s>' b '</s>' '<s>' c '</s>' | part unclosed 2>/dev/null
  cwbc merge --name u --split-at 2 unclosed >/dev/null
  same "$(spans u_01 doc) $(spans u_02 doc)" '0 0; 0 1;'
  echo a | part n_02 -d taken
  refused "'n_02' is registered" cwbc merge --name n --split-at 3 a
  not test -e data/n_01
}

test_append_keeps_what_the_owner_wrote() {
  lines '<text id="a">' a '</text>' | part c --title Mine
  sed -i -e 's/^ATTRIBUTE word/##:: owner = "me"\n& # the tokens/' -e '$s/$/ mine\n# the end/' registry/c
  echo notes >data/c/.info
  cp registry/c before
  lines '<text id="b">' b '</text>' | part c --append
  cmp before registry/c
  lines '<text year="1">' '<p>' c '</p>' '</text>' | part c --append
  same "$(not diff before registry/c | grep '^[<>] .')" "$(lines '< # declared as: -S text:0+id' \
    '> # declared as: -S text:0+id+year' '> STRUCTURE text_year  # [annotations]' \
    '> # declared as: -S p:0' '> STRUCTURE p')"
  same "$(cat data/c/.info)" notes
  same "$(spans c text_year)" '0 0 ;1 1 ;2 2 1;'
}

test_append_edits_an_entry_on_one_line() {
  nested | bare c -S np:1+h
  sed -i -e '/^##/d' registry/c
  { tr '\n' ' ' <registry/c; } >entry
  mv entry registry/c
  lines '<np k="1"/>' d | part c --append 2>/dev/null
  same "$(cwbc decode -Cx C -ALL | grep -o '<np[a-z0-9_]*' | sort -u | xargs)" '<np <np_h <np_k'
  not test -e data/c/np1.rng
  cwbc check c
}

test_append_keeps_the_form() {
  printf 'a\t|y|x|\nb\t_\n' | bare c -P feats/
  cwb-makeall C >/dev/null
  cwb-huffcode -P word C >/dev/null
  rm data/c/word.corpus
  { echo cwbc.json; ls data/c; } >before
  printf 'c\tx|y\n' | part c --append
  ls data/c | diff before -
  same "$(cwb-decode -C C -P feats | xargs)" '|x|y| | |x|y|'
  printf 'd\t_\n' | part c --append --no-compress --prefixes word
  test -e data/c/word.corpus -a -e data/c/word.lexicon.trie -a ! -e data/c/word.huf
  cwbc check c
}

test_append_normalises_declared_sets() {
  mkdir data/c
  lines '<s k="b|a">' a '</s>' | cwb-encode -d "$PWD/data/c" -R registry/c -c utf8 -S s:0+k/
  lines '<s k="d|c">' a '</s>' '<s>' a '</s>' | part c --append
  same "$(spans c s_k)" '0 0 |a|b|;1 1 |c|d|;2 2 |;'
}

test_append_refuses_what_the_text_cannot_supply() {
  lines '<s>' $'a\tA' '</s>' | part c --columns word,pos
  printf '0\t0\n' | cwb-s-encode -d data/c -S ne
  printf '0\t0\tx\n' | cwb-s-encode -d data/c -V s_n
  lines 'STRUCTURE ne' 'STRUCTURE s_n' 'ALIGNED other' >>registry/c
  lines '<s>' $'b\tB' '</s>' >new.vrt
  add() { cwbc build --append --name c "$@"; }
  refused "alignment 'other'" add new.vrt
  sed -i /ALIGNED/d registry/c
  before=$(snapshot)
  refused "supply 's_n', 'ne'" add new.vrt
  refused "supply 's_n', 'ne'" add --dry-run new.vrt
  echo b | refused 'pos' add -
  refused 'not in elsewhere' add -d elsewhere new.vrt
  refused 'title differs' add --title Other new.vrt
  refused 'cannot split' add --split-at 9 new.vrt
  refused 'leave it out to make one' add --name other new.vrt
  lines '<s n="y">' '<ne>' $'b\tB' '</ne>' '</s>' >new.vrt
  add --dry-run new.vrt >plan
  grep -q 'can be appended' plan
  same "$(snapshot)" "$before"
  add new.vrt >/dev/null
  same "$(spans c s_n)$(spans c ne)" '0 0 x;1 1 y;0 0;1 1;'
}

test_append_leaves_an_open_cqp_unharmed() {
  needs_cwb
  skewed 5000 | part c
  coproc "$CWB_BIN/cqp" -c -D C
  ask() { echo "$1 size Last;" >&"${COPROC[1]}"; read -r -t 20 answer <&"${COPROC[0]}"; }
  read -r -t 20 _ <&"${COPROC[0]}"
  ask '"w1" "w2";'
  before=$answer
  skewed 9000 | part c --append
  ask '"w1" "w2";'
  same "$answer" "$before"
  echo 'exit;' >&"${COPROC[1]}"
}

test_default_names() {
  for pair in 'Été 2020 (v2).VRT.gz=ete_2020_v2' '1984.vrt=corpus_1984' '中文.vrt=corpus' \
    'tab.tsv=corpus_tab' 'ud-test.v1.conllu=ud-test_v1'; do
    echo a >"${pair%=*}"
    cwbc build "${pair%=*}" >/dev/null
    test -f "registry/${pair#*=}" -a -d "data/${pair#*=}"
  done
}

test_names_and_folders_of_other_corpora() {
  lines '<s>' $'a\tA' '</s>' | part a -d shared
  echo '<grammar/>     ' >shared/schema.rng
  echo notes >shared/mine.lexicon
  before=$(snapshot; ls shared)
  refused "'a' is registered to another folder" cwbc build --name a missing.vrt
  refused 'holds another corpus \(A\)' cwbc build --name b -d shared missing.vrt
  echo a | warned 'holds another corpus' cwbc build --dry-run --name b -d shared -
  echo junk >registry/junk
  refused 'cannot be read as a registry entry' cwbc build --name junk - <<<a
  rm registry/junk
  same "$(snapshot; ls shared)" "$before"
  echo b | warned 'data of A is replaced' cwbc build --name b -d shared --force -
  same "$(ls shared | grep -v '^word\.' | xargs)" 'cwbc.json mine.lexicon schema.rng'
  echo b | warned 'data of B is replaced' cwbc build --name a -d shared -
  echo c | warned 'stays in .*shared' cwbc build --name b --force -
  test -e shared/word.lexicon
}

test_folders_appear_only_with_a_corpus() {
  refused 'no tokens|empty' cwbc build -d new/deep/data -r other/registry -
  echo a | cwbc build --dry-run -d new/data -r other - >/dev/null
  same "$(ls | xargs)" 'data message registry'
  refused 'this is a file' cwbc build -d message/data - <<<a
  mkdir -p real/inner
  ln -s real/inner link
  echo a | cwbc build --name C -d link/../here/ -r "it's here" - >summary
  grep -qx "HOME $(pwd -P)/real/here" "it's here/c"
  eval "set -- $(grep 'cqp ' summary)"
  same "$4 $6" "$PWD/it's here C"
}

test_append_matches_tag_attributes_by_their_source_names() {
  printf '<doc автор="A" тема="T1">\nx\n</doc>\n<doc 作者="B" 标题="T2">\ny\n</doc>\n' >1.vrt
  printf '<doc 标题="T3">\nz\n</doc>\n' >2.vrt
  build_c 1.vrt
  build_c --append 2.vrt
  cwbc build --name whole 1.vrt 2.vrt
  cwbc diff c whole
}

test_merge_tells_names_apart_that_differ_in_case() {
  printf '<doc ID="upper" id="lower">\nx\n</doc>\n' >1.vrt
  printf '<doc id="second">\ny\n</doc>\n' >2.vrt
  cwbc build --name one 1.vrt
  cwbc build --name two 2.vrt
  cwbc merge --name c one two
  cwbc build --name whole 1.vrt 2.vrt
  cwbc diff c whole
}

test_appended_columns_may_come_in_another_order() {
  printf 'word\tpos\tlemma\nOwls\tN\towl\n' >1.tsv
  printf 'lemma,word,pos\nfox,Foxes,N\n' >2.csv
  build_c 1.tsv
  build_c --append 2.csv
  same "$(words) $(column lemma)" 'Owls,Foxes owl,fox'
  cwbc build --name whole 1.tsv 2.csv
  cwbc diff c whole
}

test_columns_with_foreign_names_are_not_mixed() {
  printf 'word\tpos\t读音\t释义\na\tN\tsound\tsense\n' >1.tsv
  printf 'word\tpos\t释义\t读音\nb\tN\tsense\tsound\n' >2.tsv
  build_c 1.tsv 2.tsv
  same "$(column "$(attributes | cut -d, -f3)")" sound,sound
}

test_append_continues_the_feature_sets_of_a_cwb_corpus() {
  printf '<text tags="b|a">\nx\tb|a\n</text>\n' >in.vrt
  as_cwb -c utf8 -f in.vrt -P f/ -S text:0+tags/
  build_c --append in.vrt
  same "$(column f) $(regions text_tags)" '|a|b|,|a|b| 0-0-|a|b|,1-1-|a|b|'
}

test_append_warns_when_the_corpus_has_kept_its_entities() {
  printf '<s>\nR&amp;D\nis\ngood\n</s>\n' >in.vrt
  as_cwb -c utf8 -f in.vrt -S s
  says 'entit' cwbc build --append --name c in.vrt
}

test_merged_columns_are_matched_by_their_source_names() {
  printf 'word\tpos\t读音\t释义\na\tN\tsound\tsense\n' >1.tsv
  printf '释义\ttoken\t读音\tPOS\nsense\tb\tsound\tV\n' >2.tsv
  printf 'word\tpos\t读音\t词源\nc\tN\tsound\troot\n' >3.tsv
  for n in 1 2 3; do cwbc build --name "p$n" "$n.tsv" >/dev/null; done
  cwbc merge --name c p1 p2 >/dev/null
  same "$(words) $(column pos) $(column __) $(column ___2)" 'a,b N,V sound,sound sense,sense'
  build_c --append 2.tsv
  same "$(words) $(column __)" 'a,b,b sound,sound,sound'
  refused "p1 has '释义', but p3 has only word, pos, 读音, 词源" cwbc merge --name m p1 p3
  refused 'the text has the columns word, pos, 读音, 词源' cwbc build --append --name c 3.tsv
}

test_new_attributes_get_the_names_of_one_build() {
  lines '<doc 日期="1">' '<div>' '<div>' a '</div>' '</div>' '</doc>' >1.vrt
  lines '<doc 作者="A" 标题="T">' '<div1 n="x">' b '</div1>' '</doc>' >2.vrt
  part one <1.vrt
  part two <2.vrt
  cwbc build --name whole 1.vrt 2.vrt >/dev/null
  says '标题 is stored as doc____3' cwbc merge --name m one two
  same_data data/whole data/m
  says 'div1 is stored as div1_2' cwbc build --append --name one 2.vrt
  same_data data/whole data/one
}

test_a_name_in_another_spelling_is_kept_apart_with_a_warning() {
  lines '<doc ID="upper">' a '</doc>' | part c
  lines '<doc id="lower">' b '</doc>' | warned "'id' is kept apart from 'ID'" cwbc build --append --name c -
  same "$(regions doc_id) $(regions doc_id_2)" '0-0-upper,1-1- 0-0-,1-1-lower'
}

test_without_a_manifest_a_doubtful_match_is_not_made_in_silence() {
  lines '<Doc 作者="A" 标题="T">' a '</Doc>' | part c
  rm data/c/cwbc.json
  before=$(snapshot)
  lines '<Doc 标题="U">' b '</Doc>' | refused "'标题' may be .*'__' or .*'___2'" cwbc build --append --name c -
  same "$(snapshot)" "$before"
  lines '<Doc ___2="U">' b '</Doc>' | cwbc build --append --name c - >/dev/null 2>message
  same "$(cat message)" ''
  lines '<Doc 作者="B" 标题="V">' c '</Doc>' | warned "'作者' is taken for" cwbc build --append --name c -
  same "$(attributes) $(regions doc____2)" 'word,doc,doc___,doc____2 0-0-T,1-1-U,2-2-V'
}

test_a_value_that_is_no_feature_set_is_reported() {
  lines '<s k="b|a">' a '</s>' | as_cwb -c utf8 -S s:0+k/
  lines '<s k="|d">' b '</s>' | warned "'s_k' holds feature sets, but '.d'" cwbc build --append --name c -
}

test_decoded_entities_earn_no_warning() {
  lines 'R&amp;D' is good | as_cwb -c utf8 -x
  lines '&amp;amp;' is odd | part own
  for corpus in c own; do
    lines 'R&amp;D' is good | cwbc build --append --name $corpus - >/dev/null 2>message
    same "$(cat message)" ''
  done
}

test_a_structure_with_regions_of_its_own_joins_the_tag_attribute_of_its_name() {
  lines '<s>' a b '</s>' | part c
  printf '1\t1\tx\n' | cwb-s-encode -d data/c -V s_n
  echo 'STRUCTURE s_n' >>registry/c
  lines '<s n="y">' c '</s>' | part other
  cwbc merge --name m other c >/dev/null
  same "$(regions s_n m)" '0-0-y,2-2-x'
  lines '<s n="y">' c '</s>' | part c --append
  same "$(attributes) $(regions s_n)" 'word,s,s_n 1-1-x,2-2-y'
}

test_source_names_of_an_8_bit_corpus() {
  echo a | as_cwb -c latin1
  lines '<doc größe="1" grüße="2">' b '</doc>' | part c --append
  lines '<doc grüße="3">' c '</doc>' | part c --append
  same "$(regions doc_gr__e) $(regions doc_gr__e_2)" '1-1-1,2-2- 1-1-2,2-2-3'
  grep -q '"grüße"' data/c/cwbc.json
}

test_a_corpus_may_be_given_by_its_entry_or_its_folder() {
  lines '<doc 标题="T">' a '</doc>' | tee in.vrt | part c
  cwbc build --append --name registry/c in.vrt >/dev/null
  cwbc build --append --name data/c in.vrt >/dev/null
  cp -r data/c copy
  refused 'no registry entry is known' cwbc build --append --name ./copy in.vrt
  cwbc merge --name m copy registry/c >/dev/null
  cwbc build --name whole in.vrt in.vrt in.vrt in.vrt in.vrt in.vrt >/dev/null
  same_data data/whole data/m
  mkdir latin
  printf 'caf\351\n' | cwb-encode -d latin
  refused 'charset is not on record' cwbc merge --name n latin/
}

test_merge_warns_when_only_one_corpus_has_kept_its_entities() {
  lines 'R&amp;D' is good >in.vrt
  bare kept -f in.vrt
  bare decoded -f in.vrt -x
  part built <in.vrt
  lines no sign here | bare plain
  warned "kept has undecoded entities, as in 'R&amp;D', but those of built" cwbc merge --name m built kept
  warned 'but those of decoded' cwbc merge --name m kept decoded
  cwbc merge --name quiet kept plain kept >/dev/null 2>message
  same "$(cat message)" ''
}

test_append_does_not_replace_a_structure_that_the_entry_lacks() {
  lines Ann runs | part c
  printf '0\t0\tPER\n' | cwb-s-encode -d data/c -V ne
  before=$(snapshot)
  lines '<ne>' Rome '</ne>' | refused "ne.rng: the new structure 'ne' would replace" cwbc build --append --name c -
  same "$(snapshot)" "$before"
}

test_append_does_not_mix_two_encodings() {
  lines Bär | tee in.vrt | as_cwb 2>/dev/null
  refused "says latin1, but the corpus's text looks like UTF-8" cwbc build --append --name c in.vrt
  lines plain | part c --append
  sed -i s/latin1/utf8/ registry/c
  cwbc build --append --name c in.vrt >/dev/null
  same "$(words)" Bär,plain,Bär
}

test_append_knows_the_corpus_s_own_header() {
  printf 'слово\tлемма\tчасть\nA\ta\tN\n' | part c --header
  printf 'слово\tчасть\tлемма\nB\tV\tb\n' | part c --append
  same "$(words) $(column "$(attributes | cut -d, -f2)")" 'A,B a,b'
}

test_append_to_a_corpus_that_has_moved() {
  lines a | part c
  mv data/c moved
  refused 'correct HOME' cwbc build --append --name c - <<<b
}

test_without_a_manifest_numbered_names_are_matched_in_order() {
  printf 'word\tPOS\tpos\n<doc ID="A" id="a">\nx\tN\tn\n</doc>\n' | tee in.vrt | part c --header
  rm data/c/cwbc.json
  warned "'id' is taken for the attribute stored as 'id_2'" cwbc build --append --header --name c in.vrt
  same "$(attributes)" word,pos,pos_2,doc,doc_id,doc_id_2
  same "$(column pos) $(regions doc_id) $(regions doc_id_2)" 'N,N 0-0-A,1-1-A 0-0-a,1-1-a'
}

test_a_vague_name_is_taken_for_one_attribute_only() {
  lines '<doc 作者="A">' a '</doc>' | tee in.vrt | part old
  rm data/old/cwbc.json
  part authors <in.vrt
  lines '<doc 标题="T">' a '</doc>' | part titles
  warned "'作者' is taken for" cwbc merge --name c old authors titles
  same "$(regions doc___) $(regions doc____2)" '0-0-A,1-1-A,2-2- 0-0-,1-1-,2-2-T'
}

test_appended_text_without_names_has_the_order_of_the_first_input() {
  printf 'word\tlemma\tpos\nOwls\towl\tN\n' | part c
  printf 'word\tpos\tlemma\ncats\tN\tcat\n' >1.tsv
  printf 'dogs\tN\tdog\n' >2.tsv
  cwbc build --append --name c 1.tsv 2.tsv >/dev/null
  same "$(column lemma)" owl,cat,dog
}

test_a_bar_alone_makes_no_feature_sets() {
  lines '<d sep="|">' $'a\t|' '</d>' | as_cwb -c utf8 -P pos -S d:0+sep
  lines '<d sep="b|a">' $'b\tNN' '</d>' | part c --append
  same "$(column pos) $(regions d_sep)" '|,NN 0-0-|,1-1-b|a'
}

test_declared_sets_stay_beside_a_column_without_a_record() {
  printf 'a\tx\n' | part sets --columns word,f/
  printf 'b\t_\n' | bare plain -P f
  cwbc merge --name c sets plain >/dev/null
  printf 'c\tb|a\n' | part c --append
  same "$(column f)" '|x|,_,|a|b|'
}

test_append_after_a_tag_attribute_was_encoded_anew() {
  lines '<t y="1">' a '<t y="2">' b '</t>' '</t>' | tee in.vrt | part c
  printf '1\t1\t9\n' | cwb-s-encode -d data/c -V t_y
  lines '<t>' c '</t>' | part c --append
  part c --append <in.vrt
  same "$(attributes) $(regions t_y) $(regions t_y1)" 'word,t,t1,t_y,t_y1 1-1-9,3-4-1 1-1-2,4-4-2'
  cwbc merge --name m registry/C >/dev/null
}

test_appending_the_same_ids_again_is_noticed() {
  animals >in.vrt
  build_c in.vrt
  says 'has 3 .*text_id' cwbc build --append --dry-run --name c in.vrt
  says 'text_id.*\b3\b|\b3\b.*text_id' cwbc build --append --name c in.vrt
  animals a b | sed 's/id="a"/id="new"/' >more.vrt
  says "has 1 .*text_id, such as 'b'" cwbc build --append --name c more.vrt
}

test_only_the_ids_of_documents_count() {
  letter() {
    printf '%s\n' '<corpus id="all">' "<Letter xml:id=\"$1\">" '<s id="1">' '<name id="n">' a \
      '</name>' b c '</s>' '</Letter>' '<Letter>' d '</Letter>' '</corpus>'
  }
  letter one | build_c -
  same "$(letter two | build_c --append - 2>&1)" ''
  letter two | says "has 1 .*letter_xml_id, such as 'two'" build_c --append -
}

test_a_merge_says_what_it_replaces_and_keeps_the_title() {
  local name
  for name in a b c; do animals $name | build_c --name $name -; done
  cwbc merge --name all --title Beasts --language en a b >/dev/null
  says '^Replaced +ALL of 6 tokens, built from data/a, data/b$' cwbc merge --name all registry/a data/b
  not grep -q warning message
  says 'warning: .*other inputs: data/b$' cwbc merge --name all a c
  same "$(grep -cE 'NAME "Beasts"|language = "en"' registry/all)" 2
  says 'of 4 tokens' cwbc merge --name all all b
  not grep -q warning message
  says 'built from data/a, data/c, data/b$' cwbc merge --name all a b c
  not grep -q warning message
}

test_a_merge_sets_aside_only_what_it_does_not_carry() {
  local name
  for name in a b; do
    animals $name | build_c --name $name -
    printf '0\t0\tX\n' | cwb-s-encode -d data/$name -V ne
    echo 'STRUCTURE ne' >>registry/$name
  done
  cwbc merge --name all a b >/dev/null
  same "$(cwbc merge --name all a b 2>&1 >/dev/null)" ''
  printf '0\t0\tY\n' | cwb-s-encode -d data/all -V own
  echo 'STRUCTURE own' >>registry/all
  says 'set aside here: own$' cwbc merge --name all a b
  echo 'ALIGNED b' >>registry/a
  printf 'A\ts\tB\ts\n0\t1\t0\t1\t1:1\n' | cwb-align-encode -D -
  says 'set aside here: the alignment to b$' cwbc merge --name a a b
  same "$(joined ls data/a/replaced-1)" a,b.alx
  same "$(regions ne a)" 0-0-X,2-2-X
}
