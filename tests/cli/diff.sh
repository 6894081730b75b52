# cwbc diff

# Encodes standard input as corpus $1, in the folder data-$1.
corpus() {
  mkdir -p "data-$1"
  cwb-encode -d "data-$1" -R "registry/$1" "${@:2}"
}

# Succeeds if diff exits with status $1 and prints just $2, apart from its closing line.
tells() {
  local status=0
  cwbc diff "${@:3}" >told || status=$?
  same "$status: $(sed '$d' told)" "$1: $2"
}

test_plain_equals_compressed_but_not_in_bytes() {
  skewed 1000 | corpus a -P tag
  skewed 1000 | corpus b -P tag
  tells 0 '' --bytes a b
  cwb-make B >/dev/null
  tells 0 '' A B
  tells 0 '' data-a ./data-b/
  tells 0 '' registry/a data-b
  not cwbc diff --bytes a b >told
  grep -qx 'word: word.corpus exists only here' told
  grep -qx 'tag: tag.huf exists only there' told
}

test_tokens_are_compared_by_their_strings() {
  printf '%s\n' Das Haus a b c d e | corpus a
  printf '%s\n' Das Hause a b c d e | corpus b
  tells 1 'word: position 1 is `Haus` here and `Hause` there' a b
  same "$(tail -n 1 told)" 'a (here) and b (there) differ'
  tells 1 'word: word.lexicon has 19 bytes here and 20 there, and differs from byte 8 on
word: word.lexicon.idx differs at byte 11: 09 here and 0A there
word: position 1 is `Haus` here and `Hause` there' --bytes a b
  printf '%s\n' a Haus a b x y | corpus b
  tells 1 'word: position 0 is `Das` here and `a` there
word: 2 more positions differ
word: 7 tokens here and 6 there' --show 1 a b
}

test_long_values_are_shown_where_they_part() {
  echo "$(repeat x 300)one" | corpus a
  echo "$(repeat x 300)two" | corpus b
  tells 1 "word: position 0 is \`...$(repeat x 24)one\` here and \`...$(repeat x 24)two\` there" a b
}

test_structures() {
  printf '<s A>\na\n<s B>\nb\n<p>\nc\n<s C>\nd\n' | corpus a -V s -S p -S q
  printf '<s A>\na\n<s X>\n<p>\nb\nc\n</s>\nd\n' | corpus b -V s -V p -P q
  tells 1 's: the value of region 1 (1-2) is `B` here and `X` there
s: 3 regions here and 2 there
p: has values only there
p: region 0 is 2-3 here and 1-3 there
q: this structure exists only here
q: this column exists only there' a b
}

test_alignments() {
  local name
  for name in a b t; do seq 5 | corpus $name; done
  echo 'ALIGNED t' | tee -a registry/a >>registry/b
  printf 'A\ts\tT\ts\n0\t1\t0\t2\t1:1\n' >a.align
  printf 'B\ts\tT\ts\n0\t1\t0\t3\t1:1\n' >b.align
  cwb-align-encode -D a.align
  cwb-align-encode -D b.align
  tells 1 't: bead 0 joins 0-1 with 0-2 here, and 0-1 with 0-3 there' a b
}

test_charsets() {
  printf 'caf\351\n' | corpus a -c latin1
  printf 'caf\351\n' | corpus b -c iso-8859-1
  tells 0 '' a b
  printf 'caf\351\n' | corpus b -c greek
  tells 1 'the charset is latin1 here and greek there' a b
  printf 'caf\350\n' | corpus b
  tells 1 $'word: position 0 is `caf\303\251` here and `caf\303\250` there' a b
}

test_trouble_exits_2() {
  seq 3 | corpus a
  seq 3 | corpus b
  tells 2 '' a
  tells 2 '' a absent
  tells 2 '' a data
  truncate -s -1 data-b/word.corpus
  tells 2 '' a b
  tells 1 'word: word.corpus has 12 bytes here and 11 there, and differs from byte 11 on' --bytes a b
  rm -r data-a data-b
  tells 2 '' a b
}
