# cwbc describe and cwb-describe-corpus. The members of the JSON are tested in tests/describe.

test_the_figures_of_a_corpus() {
  printf '<s n="x">\na\nb\na\n</s>\nc\n<s n="x">\na\n</s>\n' | encode -S s+n
  echo 'STRUCTURE later' >>registry/c
  cwb-makeall C >/dev/null
  same "$(cwbc describe c 2>&1 | sed "s|$PWD/||")" 'C
  size      5 tokens, 144 B on disk
  charset   latin1
  data      data
  registry  registry/c

Column  Tokens  Types  Hapaxes  On disk  Stored
word         5      3        2     94 B  indexed, plain

Structure  Regions  Mean length  Coverage  Values  On disk
s                2          2.0     80.0%             16 B
s_n              2          2.0     80.0%       1     34 B
later      no data

Attribute  Commonest values (tokens)
word       a (3)  b (1)  c (1)
s_n        x (4)'
}

test_the_list_shows_a_broken_entry_among_the_others() {
  cwbc describe >list
  grep -q 'There is no corpus in the registry' list
  seq 1200 | encode
  echo nonsense >registry/broken
  cwbc describe >list
  grep -Eq '^C +1,200 +1 +0 ' list
  grep -Eq '^BROKEN +\? .*registry/broken:1:' list
}

test_control_characters_do_not_reach_the_terminal() {
  printf '\033[2J\n' | encode
  cwbc describe c >shown
  grep -qF '\x1B[2J (1)' shown
}

test_the_report_has_four_plots_and_needs_no_other_file() {
  sample
  cwbc describe --report c.html c >/dev/null
  local plot
  for plot in 'Rank against frequency' 'Vocabulary growth' 'Region lengths of s' 'Tokens by the values of '; do
    grep -q "<svg .*aria-label=\"$plot" c.html
  done
  not grep -Eiq 'href|src=|url\(|@import|<script|nan|inf\b' c.html
}

test_hostile_text_stays_text_in_the_report() {
  printf '<t n="</svg><b>">\n</script>\n<img>\n<t n="&quot;&amp;lt;">\n<!--\n' | encode -S t+n 2>/dev/null
  sed -i 's|^NAME .*|NAME "</title><i>"|' registry/c
  cwbc describe --report c.html c >/dev/null
  not grep -Eq '</script>|<img|<b>|<i>|<!--' c.html
  grep -qF '&lt;/script&gt;' c.html
  grep -qF '&quot;&amp;lt;' c.html
}

test_reports_of_the_smallest_corpora() {
  encode -V s </dev/null
  cwbc describe --report c.html c >/dev/null
  grep -q 'No column has tokens' c.html
  printf '<s>\na\n' | encode -V s
  cwbc describe --report c.html c >/dev/null
  same "$(grep -c '<svg' c.html)" 4
  not grep -Eiq 'nan|inf\b' c.html
}

test_refusals() {
  sample
  refused "no corpus 'd'" cwbc describe d
  refused 'needs a file and a corpus' cwbc describe --report c.html
  refused 'absent' cwbc describe --report absent/c.html c
  head -c 4 /dev/zero | dd of=data/word.corpus.cnt conv=notrunc status=none
  refused 'word.corpus.cnt' cwbc describe c
  sed -i '/^ATTRIBUTE word/d' registry/c
  refused "no attribute 'word'" cwb-describe-corpus C
}

test_odd_entries_are_described_as_by_cwb() {
  needs_cwb
  sample
  compress
  rm data/pos.hcd data/text_id.avs
  head -c 32 /dev/zero | tee data/new.alx >data/old.alg
  {
    printf 'NAME "a \\"title\\""\nHOME data/\n##:: charset = "ISO-8859-7"\n'
    printf 'STRUCTURE %s\n' "$(repeat x 70)" text_id "$(repeat y 33)" exactly_16_chars s 'p elsewhere'
    printf 'ALIGNED %s\n' new old lost
    printf 'ATTRIBUTE %s\n' pos word 'lemma { DIR data LEXICON $DIR/word.lexicon }'
  } >registry/c
  local flags
  for flags in '' -s -d '-sd -r registry/'; do
    diff <(cwb-describe-corpus $flags c C) <("$CWB_BIN/cwb-describe-corpus" $flags c C)
  done
}

# Encodes a corpus with sets, levels, and a tag that only looks like a level.
nested_corpus() {
  printf '<div1>\n<np head="a">\n<np head="b">\nx\t|a|\n</np>\n</np>\n</div1>\n' |
    encode -c utf8 -P feats/ -S div1:0 -S np:1+head
}

test_the_schema_is_shown_where_names_do_not_tell_it() {
  nested_corpus
  local rest='"holds_sets": false, "added_later": false'
  sign_manifest >data/cwbc.json <<END
{"format": "cwbc manifest", "version": 1, "tokens": 1, "charset": "utf8", "entities_decoded": true,
 "columns": [{"name": "word", "source_name": "Wört", $rest}],
 "elements": [{"name": "div1", "source_name": "div1", $rest, "depth": 0, "flat": false,
               "has_values": false, "by_empty_lines": false, "attributes": []}],
 "inputs": [], "files": {},
END
  same "$(cwbc describe c 2>&1 | sed -n '/In the source/,/^$/p')" \
    'Attribute  In the source  Sets  Element  Tag attribute  Level
word       Wört
feats                     yes
div1                            div1                        0
np1                             np                          1
np_head1                        np       head               1'
  cwbc describe --json c >json
  same "$(jq -c '[.columns[] | [.source_name, .holds_sets]]' json)" '[["Wört",false],[null,true]]'
  same "$(jq -c '[.structures[] | [.element, .tag_attribute, .level]]' json)" \
    '[["div1",null,0],["np",null,0],["np",null,1],["np","head",0],["np","head",1]]'
}

test_a_damaged_manifest_is_only_a_warning() {
  nested_corpus
  cwbc describe c >expected
  echo '[' >data/cwbc.json
  cwbc describe c 2>message | diff expected -
  mentions 'warning: .*cwbc.json.*damaged'
  cwb-describe-corpus -s c 2>message >/dev/null
  cwbc describe 2>>message >/dev/null
  [[ ! -s message ]]
}

test_a_report_replaces_only_a_report() {
  animals >in.vrt
  build_c in.vrt
  ln -s in.vrt link.html
  printf '<!DOCTYPE html>\n<p>My page</p>\n' >mine.html
  fails 'in\.vrt' cwbc describe c --report in.vrt
  fails 'link\.html' cwbc describe c --report link.html
  fails 'mine\.html' cwbc describe c --report mine.html
  animals | cmp - in.vrt
  grep -q 'My page' mine.html
  touch c.html
  cwbc describe c --report c.html
  cwbc describe c --report c.html
  cwbc describe c --report /dev/null
}
