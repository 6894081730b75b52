# cwbc build reading what cwbc decode --round-trip has printed.

test_a_round_trip_keeps_values_of_a_structure() {
  printf '<ne PER>\nAda\n</ne>\nwrote\n' | as_cwb -c utf8 -V ne
  cwbc decode --round-trip c -ALL >again.vrt
  cwbc build --name again again.vrt
  same "$(regions ne again)" 0-0-PER
}

test_a_round_trip_keeps_feature_sets() {
  printf '<!-- #vrt positional-attributes: word feats/ -->\nx\t|a|b|\ny\t|b|\n' | build_c -
  cwbc decode --round-trip c -ALL >again.vrt
  cwbc build --name again again.vrt
  cwbc merge --name both c again
  same "$(column feats both)" '|a|b|,|b|,|a|b|,|b|'
}

test_a_numbered_tag_is_no_nesting_level() {
  printf '<div n="a">\n<div1 n="b">\nx\n</div1>\ny\n</div>\n' | as_cwb -c utf8 -S div:0+n -S div1:0+n
  cwbc decode --round-trip c -ALL >again.vrt
  build_c --append again.vrt
  same "$(regions div_n) $(regions div1_n)" '0-1-a,2-3-a 0-0-b,2-2-b'
}

foreign() { printf 'Token\tpos\t读音\n<Doc 作者="A" 标题="T" xml:id="d--1">\na\tN\tsound\n</Doc>\n'; }

test_source_names_come_back() {
  foreign | build_c -
  cwbc decode --round-trip c >again.vrt
  cwbc build --name again again.vrt >/dev/null 2>message
  same "$(cat message)" ''
  same_data data/c data/again
  printf 'word\tpos\t读音\n<Doc 标题="U">\nb\tN\tnoise\n</Doc>\n' >new.vrt
  cwbc build --name other new.vrt >/dev/null
  cwbc build --append --name other again.vrt >/dev/null
  same "$(regions doc___ other)" 0-0-U,1-1-T
  cwbc build --name both again.vrt new.vrt >/dev/null
  same "$(regions doc____2 both) $(column __ both)" '0-0-T,1-1-U sound,noise'
}

test_names_that_build_would_change_stay() {
  printf '<Text ID="a">\n<__>\nx\tN\n</__>\n</Text>\n' | as_cwb -c utf8 -p form -P POS-tag -S Text:2+ID+empty -S __ -S never
  cwbc decode --round-trip c | cwbc build --name again - >/dev/null
  same "$(attributes again)" "$(attributes)"
  cwbc diff c again
}

test_an_8_bit_corpus_stays_so_unless_its_text_is_converted() {
  printf 'caf\351\n' | as_cwb -c latin1
  cwbc decode --round-trip c >again.vrt
  cwbc build --name kept again.vrt >/dev/null
  cwbc merge --name both c kept >/dev/null
  cwbc build --name told --from latin1 again.vrt >/dev/null
  iconv -f latin1 -t utf8 again.vrt | cwbc build --name converted - >/dev/null
  for name in told converted; do
    same "$(words $name)" café
    grep -q '"utf8"' registry/$name
  done
}

test_what_was_added_to_the_text_is_found() {
  printf '<s>\nx\n</s>\n' | as_cwb -S s
  cwbc decode --round-trip c |
    sed 's/: word -->/: word POS -->/; s/^<s>/<s n="1">\n<np>\n<np>/; s/^x/&\tÑ \n<\/np>\n<\/np>/' | build_c -
  same "$(attributes) $(column pos)" 'word,pos,s,s_n,np,np1 Ñ'
  grep -q '"utf8"' registry/c
}

test_ignore_and_columns_overrule_the_comments() {
  printf '<ne A>B>\nx\tN\n</ne>\n' | as_cwb -c utf8 -P pos -V ne
  cwbc decode --round-trip c | build_c --ignore ne --columns word,tag -
  same "$(attributes) $(words)" 'word,tag x'
}

test_declarations_that_cannot_be_heeded_are_reported() {
  printf '<ne PER>\nAda\n</ne>\n' | as_cwb -c utf8 -V ne
  cwbc decode --round-trip c >again.vrt
  cat again.vrt again.vrt | cwbc build --name twice - again.vrt >/dev/null 2>message
  same "$(cat message)$(regions ne twice)" 0-0-PER,1-1-PER,2-2-PER
  echo x | warned 'again.vrt:1: decoded text declares' cwbc build --name late - again.vrt
  sed '1s/-V ne/-V ..\/ne/' again.vrt | warned ':1: the cwb-encode comment is passed over' cwbc build --name bad -
  printf '<d ID="a" id="b">\nx\n</d>\n' | tee raw.vrt | build_c -
  cwbc decode --round-trip c | refused "means something else by 'id'" cwbc build --name clash - raw.vrt
}

test_a_dry_run_shows_flags_that_give_the_same() {
  printf '<ne a b >\n x\n\ncaf\351\n</ne>\n' | as_cwb -U '' -V ne 2>/dev/null
  cwbc decode --round-trip c >again.vrt
  cwbc build --dry-run --name again again.vrt >summary
  grep -q 'the same is' summary
  eval "$(grep -E '^(mkdir|cwb-)' summary)" 2>/dev/null
  cwbc diff c again
}

# Corpora of random text, each built by the real CWB.
test_corpora_of_cwb_come_back() {
  needs_cwb
  mkdir data/c
  for seed in $(seq 25); do
    awk -v seed="$seed" 'BEGIN { srand(seed)
      n = split("<div n=\"a\">,</div>,<div1 n=\"b|a\">,</div1>,<ne PER>,<ne a>b>,</ne>,<pb/>,<np>,</np>", tags, ",")
      m = split("x,caf\303\251,&amp;, y,&lt;s&gt;", words, ",")
      for (i = 0; i < 60; i++) {
        if (rand() < .4) print tags[1 + int(rand() * n)]
        print words[1 + int(rand() * m)] "\t" (rand() < .5 ? "b|a" : "_") } }' >in.vrt
    rm -f data/c/*
    "$CWB_BIN/cwb-encode" -d "$PWD/data/c" -R registry/c -f in.vrt -x -P feats/ -S div:0+n -S "np:$((seed % 3))" \
      -S div1:0+n/ -V ne -S pb -c "$( ((seed % 2)) && echo utf8 || echo latin1)" 2>/dev/null
    "$CWB_BIN/cwb-makeall" C >/dev/null
    cwbc decode --round-trip c | cwbc build --name again --no-compress --prefixes none - >/dev/null 2>&1
    cwbc diff --bytes c again
    same "$(attributes again)" "$(attributes)"
  done
}

test_original_text_may_be_pasted_into_decoded_text() {
  printf '<Text ID="1">\na\n</Text>\n' | tee in.vrt | build_c -
  cwbc decode --round-trip c | cat - in.vrt | cwbc build --name again - >/dev/null
  same "$(attributes again) $(regions text_id again)" 'word,text,text_id 0-0-1,1-1-1'
}

test_the_advice_for_8_bit_text_works() {
  echo łąka | iconv -f utf8 -t latin2 | as_cwb -c latin2
  cwbc decode --round-trip c >again.vrt
  echo a | cwbc build --name utf - >/dev/null
  refused 'Add --from ISO-8859-2' cwbc build --append --name utf again.vrt
  refused '\-\-from' cwbc build --append --name c again.vrt
  for name in utf c; do cwbc build --append --name $name --from ISO-8859-2 again.vrt >/dev/null; done
  same "$(words utf) $(words | iconv -f latin2 -t utf8)" 'a,łąka łąka,łąka'
}

test_ignore_takes_a_source_name() {
  foreign | build_c -
  cwbc decode --round-trip c | cwbc build --name again --ignore Doc - >/dev/null
  same "$(attributes again)" word,pos,__
}
