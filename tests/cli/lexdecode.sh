# cwb-lexdecode, cwb-s-decode and cwb-align-decode: what the recorded cases do not show.

words() { cwb-lexdecode "$@" C | tr '\n' ' '; }

test_case_and_accents_in_unicode() {
  printf '%s\n' é É e ë ee Σ ς ø o 한 | encode -c utf8
  same "$(words -p '.')" 'é É e ë Σ ς ø o 한 '
  same "$(words -p $'e\xcc\x81')" 'é '
  same "$(words -c -p 'é|σ')" 'é É Σ ς '
  same "$(words -d -p 'é|o|한')" 'é e ë o 한 '
  same "$(words --ignore-case --ignore-diacritics --pattern E)" 'é É e ë '
  same "$(words -p '(\w)\1')" 'ee '
}

test_case_and_accents_in_an_8_bit_charset() {
  latin2() { iconv -f UTF-8 -t ISO-8859-2; }
  printf '%s\n' ł Ł l ľ ś | latin2 | encode -c latin2
  same "$(words -c -p "$(echo ł | latin2)")" "$(echo 'ł Ł ' | latin2)"
  same "$(words -d -p l)" "$(echo 'ł l ľ ' | latin2)"
}

test_only_lf_is_a_line_end_to_a_pattern() {
  printf 'a\rb\na\f\na\n' | encode -c utf8
  same "$(words -p 'a.+')" $'a\rb a\f '
  same "$(words -p a)" 'a '
}

test_a_bad_pattern_is_an_error() {
  echo a | encode -c utf8
  refused 'backslash' cwb-lexdecode -p '(' C
  refused 'not valid UTF-8' cwb-lexdecode -p $'\xff' C
}

test_lists_of_strings_and_of_ids() {
  printf '%s\n' a b b | encode
  refused 'cwb-makeall' cwb-lexdecode -f C
  cwb-makeall C >/dev/null
  printf 'b\r\nx\r\ny\r\na' | gzip >list
  same "$(words -F list 2>message)" 'b a '
  grep -q 'not found in the lexicon: 2' message
  grep -q "list:3: 'y'" message
  same "$(echo x | cwb-lexdecode -nfl0 -F - C)" $'     -1\t      0\t      0\tx'
  same "$(printf '      1\tb\n\n0\n' | words -N -F -)" 'b a '
  printf '0\n2\n' | refused ":2: '2' is not the id" cwb-lexdecode -N -F - C
}

test_sizes_need_the_tokens() {
  printf '%s\n' a b b | encode
  same "$(cwbc lexdecode --sizes C)" $'Tokens:\t3\nTypes:\t2'
  rm data/word.corpus
  same "$(words)" 'a b '
  refused 'word.corpus: .* missing' cwb-lexdecode -S C
}

test_mistakes_name_the_remedy() {
  sample
  refused "Did you mean 'lemma'" cwb-lexdecode -P lema C
  refused 'without a flag' cwb-lexdecode C lemma
  refused 'no corpus is named' cwb-lexdecode -f
  refused "Did you mean 'text_id'" cwb-s-decode C -S textid
  refused 'named with -S' cwb-s-decode C
  refused 'nothing to print' cwb-s-decode -nv C -S s_n
  refused 'no values' cwb-s-decode -n C -S s
  warned "only 's' is printed" cwb-s-decode C -S s -S p
  refused 'named with -A' cwb-align-decode C
  refused "no alignment 'de'" cwb-align-decode C -A DE
}
