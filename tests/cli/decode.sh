# cwb-decode: what the recorded cases do not show.

# Six tokens; s has values and leaves gaps; the corpus is aligned to D.
small() {
  printf '%s\n' '<text id="a&amp;1">' '<s n="1">' 'a&b	A' '"q\	B' '</s>' 'c	C' '<s>' 'd	D' 'e	E' \
    '</s>' '</text>' 'f	F' | encode -c utf8 -P pos -S text:0+id -V s
  mkdir other
  seq 20 | cwb-encode -d "$PWD/other" -R registry/d
  echo 'ALIGNED d' >>registry/c
  printf 'C\ts\tD\ts\n0\t1\t5\t7\t1:1\n3\t5\t0\t1\t1:1\n' >beads
  cwb-align-encode -D beads >/dev/null
}

# Prints what cwb-decode does, with | for each line end and ~ for each tab.
flat() { cwb-decode "$@" | tr '\n\t' '|~'; }

test_regions_and_beads_in_each_form() {
  small
  local shown=(-n -s 1 -e 1 C -P word -A d -S s -P pos)
  same "$(flat "${shown[@]}")" '       1: word="q\~0-1==>d:5-7~<s>:0-1~pos=B~|'
  same "$(flat -L "${shown[@]}")" '(1 (word "\\\"q\\\\")(ALG 0 1 5 7)(STRUC s 0 1)(pos "B"))|'
  same "$(flat -C "${shown[@]}")" '1~"q\~B|</s>|</d 5 7>|'
  same "$(flat -Hx "${shown[@]}")" '       1: &quot;q\/B </s> </d 5 7> |'
  same "$(cwb-decode -X -e 0 C -P word -S s -S text+id -A d | tail -n +3)" \
    '<align type="start" target="d"/>
<tag type="start" name="text"> <attr name="id">a&amp;1</attr> </tag>
<tag type="start" name="s" value="n=&quot;1&quot;"/>
<token> <attr name="word">a&amp;b</attr> </token>
</corpus>'
}

test_matches_with_their_context_in_each_form() {
  small
  printf '2\n3 3\n' >matches
  local shown=(-f matches C -P word -c s -V text_id)
  same "$(flat "${shown[@]}")" \
    '<text_id a&1>|TARGET 2|word=c~||<text_id a&1>|INTERVAL 3 3|word=d~|word=e~||'
  same "$(flat -Hn "${shown[@]}")" '<text_id a&1>:        2: c |<text_id a&1>:        3: d e |'
  same "$(flat -L -f matches C -P word -c s)" \
    '(TARGET 2|((word "c"))|)||(TARGET 3|(INTERVAL 3 3)|(CONTEXT 3 4)|((word "d"))|((word "e"))|)||'
  same "$(echo 2 | cwb-decode -Xnp C -P word -c s -V text_id | tail -n +2)" '<matchlist corpus="C">
<match nr="1" start="2" end="2">
<element name="text_id" value="a&amp;1"/>
<context start="2" end="2"/>
<token cpos="2"> <attr name="word">c</attr> </token>
</match>
</matchlist>'
}

test_a_subcorpus_has_each_tag_once() {
  small
  printf '1\n4 4\n' >ranges
  local expected='<text>|<s n="1">|"q\|</s>|<s >|e|</s>|</text>|'
  same "$(flat -C -Sf ranges C -P word -S s -S text)" "$expected"
  same "$(flat -CSp C -P word -S s -S text <ranges)" "$expected"
  same "$(flat --compact --subcorpus C --file ranges --column word --structure s -S text)" "$expected"
  same "$(printf '0\n1\n4\n' | flat -C -Sp C -P pos -c s)" 'A|B|D|E|'
  printf '4\n1\n' | refused ':2: position 1 is not after' cwb-decode -Sp C -P word
}

test_ranges_are_read_as_people_and_cqp_write_them() {
  small
  printf '\xef\xbb\xbf 2\t3\t-1\t-1\r\n\r\n5' | gzip >ranges
  same "$(flat -H -f ranges C -P word)" 'c d |f |'
  same "$(flat -H -f '|echo 5' C -P word)" 'f |'
  printf '2\n2 x\n' >ranges
  refused "^ranges:2: 'x' is not a position" cwb-decode -f ranges C -P word
  same "$(not cwb-decode -C -f ranges C -P word 2>/dev/null)" c
  echo 2 6 | refused "'6' is not a position" cwb-decode -p C -P word
  echo 99999999999999999999999 | refused 'not a position' cwb-decode -p C -P word
  echo 3 2 | refused 'runs backwards' cwb-decode -p C -P word
}

test_each_match_is_answered_before_the_next_is_read() {
  small
  coproc cwb-decode -H -p C -P pos
  local answer position
  for position in 2 5; do
    echo "$position" >&"${COPROC[1]}"
    read -r -t 60 answer <&"${COPROC[0]}"
  done
  same "$answer" F
  exec {COPROC[1]}>&-
  wait
}

test_bounds_outside_the_corpus_are_no_bounds() {
  small
  same "$(flat -C -s 4 -e 99 C -P word)" 'e|f|'
  same "$(flat -C -s -1 -e 0 C -P pos)" 'A|'
  same "$(flat -C -s 5 -e -1 C -P pos)" 'F|'
  same "$(flat -C -s 5 -- C -P pos)" 'F|'
  warned '-s 6 is ignored' cwb-decode -s 6 C -P word
  refused 'no positions from 3 to 2' cwb-decode -s 3 -e 2 C -P word
  refused 'whole number' cwb-decode -s x C -P word
}

test_mistakes_name_the_remedy() {
  small
  refused "Did you mean 'pos'" cwb-decode C -P poss
  refused "Did you mean 'text_id'" cwb-decode C -P word -S text+idd
  refused 'with -ALL' cwb-decode C -S s
  refused 'no corpus is named' cwb-decode -C
  refused 'without a flag' cwb-decode C word
  local declaration
  for declaration in text+id:1 text+id+id text:x text:256 text+id/ =text t= +id; do
    refused 'not a valid declaration' cwb-decode C -P word -S "$declaration"
  done
  refused 'no values' cwb-decode C -P word -V text
  warned 'printed once' cwb-decode C -ALL -P pos
  echo x | cwb-encode -d data -p pos
  refused "'pos' has 1 tokens, but 'word' has 6" cwb-decode C -ALL
}

test_tag_attributes_must_belong_to_their_tags() {
  small
  printf 'STRUCTURE text_two\nSTRUCTURE text_late\n' >>registry/c
  printf '0\t0\ta\n1\t1\tb\n' | cwb-s-encode -d data -V text_two
  printf '2\t3\ta\n' | cwb-s-encode -d data -V text_late
  refused 'do not make one tag' cwb-decode -C C -P word -S text+two
  refused 'has no value for the region' cwb-decode -C C -P word -S text+late
}

test_a_structure_without_files_is_left_out_unless_it_is_named() {
  echo a | encode
  echo 'STRUCTURE ne' >>registry/c
  same "$(cwb-decode -C C -ALL 2>message)" a
  grep -q "'ne' is left out" message
  warned "'ne' is left out" cwbc decode --round-trip C
  refused 'ne.rng: .* missing' cwb-decode -C C -P word -S ne
}

test_an_empty_corpus_has_no_text() {
  encode -S s </dev/null
  same "$(cwb-decode -C C -ALL)" ''
  same "$(cwb-decode -Cx C -ALL | tail -n 2)" $'<corpus name="C">\n</corpus>'
}

test_a_closed_pipe_ends_the_readers_quietly_and_a_full_disk_does_not() {
  seq 200000 | sed 's/^/<s>\n/' | encode -S s
  local command
  for command in 'cwb-decode -C C -ALL' 'cwb-lexdecode C' 'cwb-s-decode C -S s'; do
    { $command 2>message || (($? == 141)); } | head -n 1 >/dev/null
    (trap '' PIPE; $command 2>>message) | head -n 1 >/dev/null
    same "$(cat message)" ''
    not $command >/dev/full 2>message
    grep -q 'cannot write' message
  done
}

# Encodes the text in FILE into the folder again, with the flags in its first line.
encode_again() {
  mkdir again
  eval "$(sed -n '1s/^<!-- \(.*\) -->$/\1/p' "$1") -d again -f $1"
}

test_round_trip_by_its_flags_by_the_first_flags_and_by_build() {
  sample
  compress
  cwbc decode --round-trip C >text.vrt
  cwbc decode --round-trip C -ALL | cmp - text.vrt
  encode_again text.vrt
  cwbc diff C again
  cwb-encode -d again -f text.vrt -xsB -c utf8 -P pos -P lemma -S text:0+id+title -S p:0 -S s:0+n
  cwbc diff C again
  cwbc build --name built -d built text.vrt >/dev/null
  cwbc diff C built
}

test_round_trip_of_a_part_closes_what_it_opens() {
  small
  same "$(flat --round-trip -s 1 -e 3 C -P pos -S text+id -S s | cut -d '|' -f 3-)" \
    '<text id="a&amp;1">|<s n="1">|B|</s>|C|<s>|D|</s>|</text>|'
  warned "cannot hold the alignment 'd'" cwbc decode --round-trip C
  refused 'Leave out -n' cwbc decode --round-trip -n C
}

test_round_trip_declares_what_it_prints() {
  printf '<s t="b|a">\na\tb|a\n\nb\t_\n</s>\n' | encode -c utf8 -P f/ -S s+t/ -L line
  cwbc decode --round-trip C >text.vrt
  same "$(head -n 2 text.vrt)" '<!-- cwb-encode -x -c utf8 -P f/ -S s+t/ -S line:0 -->
<!-- #vrt positional-attributes: word f/ -->'
  encode_again text.vrt
  diff -r data again
  same "$(cwbc decode --round-trip C -P f -S p=s++t | head -n 1)" \
    '<!-- cwb-encode -x -c utf8 -p f/ -S p+t/ -->'
  same "$(cwbc decode --round-trip C -P word -S s_t | head -n 1)" \
    '<!-- cwb-encode -x -c utf8 -V s_t/:0 -->'
}

test_round_trip_goes_on_without_a_damaged_manifest() {
  echo a | encode
  echo '{' >data/cwbc.json
  same "$(cwbc decode --round-trip C 2>message | tail -n 1)" a
  grep -q 'manifest is damaged' message
}

test_round_trip_of_what_cwb_encoded_by_cwb() {
  needs_cwb
  printf '%s\n' '<div n="b|a">' '<div1 n="c">' '<x b|a>' 'a	b|a' '</x>' '</div1>' 'b	_' '</div>' >in.vrt
  "$CWB_BIN/cwb-encode" -d "$PWD/data" -R registry/c -f in.vrt -P f/ -S div+n/ -S div1:0+n -V x/
  cwbc decode --round-trip C >text.vrt
  same "$(head -n 1 text.vrt)" \
    '<!-- cwb-encode -x -c latin1 -P f/ -S div:0+n/ -S div1:0+n -V x/:0 -->'
  mkdir again
  "$CWB_BIN/cwb-encode" -d again -f text.vrt $(head -n 1 text.vrt | sed 's/.*encode//; s/-->//')
  diff -r data again
}

test_round_trip_of_a_published_corpus() {
  needs_real
  tar -xzf "$REAL/germaparl1386.tar.gz"
  cwbc decode --round-trip GERMAPARL1386 >text.vrt
  encode_again text.vrt
  local file
  for file in again/*; do [[ $file == *.corpus ]] || cmp "$file" "data/${file#*/}"; done
}

test_cwb_prints_the_same_in_every_form() {
  needs_cwb
  small
  printf '0\n2 4\n5 5\n' >matches
  local form range shown
  for form in '' -C -Cxn -H -Hn -L -Ln -X -Xn; do
    for range in '' '-s 1 -e 3 -b s' '-f matches'; do
      for shown in -ALL '-A d -S s -P pos -S t=text+id -P word' '-P word -S text -c s -V text_id'; do
        cmp <(cwb-decode $form $range C $shown) <("$CWB_BIN/cwb-decode" $form $range C $shown)
      done
    done
  done
}

test_cqp_answers_alike_from_our_compressed_corpus_and_from_its_own() {
  needs_cwb
  skewed 30000 | awk 'NR % 17 == 1 { print "<s n=\"" NR % 5 "\">" } 1' >in.vrt
  encode -f in.vrt -P tag -S s+n
  cwb-make C >/dev/null
  mkdir theirs
  "$CWB_BIN/cwb-encode" -d "$PWD/theirs" -R registry/t -f in.vrt -P tag -S s+n
  { "$CWB_BIN/cwb-makeall" T && "$CWB_BIN/cwb-huffcode" -A T && "$CWB_BIN/cwb-compress-rdx" -A T; } >/dev/null
  rm theirs/*.corpus theirs/*.rev theirs/*.rdx
  answers() {
    "$CWB_BIN/cqp" -c <<<"$1; show +tag +s_n; A = \"w1.+\" [tag = \"t[12]\"] within s; cat A;
      B = <s_n = \"3\"> []{2}; count B by word; group B matchend tag; dump B;"
  }
  answers C >ours
  (($(wc -l <ours) > 1000))
  answers T | cmp - ours
}
