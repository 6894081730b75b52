# cwbc build --dry-run: its commands are called the same only where they give the same corpus.

plan() { cwbc build --dry-run --name planned -d planned "$@" >summary 2>message; }

# Runs the commands in `summary`, and compares their files with those of a build.
commands_agree_with_build() {
  rm -rf planned data registry/*
  eval "$(grep -E '^(mkdir|cwb-)' summary)" >/dev/null 2>message
  build "$@" 2>message
  diff -r -x cwbc.json data planned
}

is_same() {
  plan --no-compress "$@"
  grep -q 'the same is' summary
  not grep 'cannot' summary
  commands_agree_with_build "$@"
}

# cannot WHAT ARGUMENT...
cannot() {
  plan "${@:2}"
  grep -q "^Unlike build, these commands cannot $1" summary || { cat summary; return 1; }
  not grep 'the same' summary
}

# cannot_with WHAT TEXT ARGUMENT...
cannot_with() {
  printf -- "$2" >in.vrt
  cannot "$1" "${@:3}" in.vrt
}

ROW='1\ta&amp;\ta\tX\tX\t_\t0\troot\t_\t_\n'

test_each_difference_in_a_line_is_named() {
  cannot_with 'decode character' 'a\nb&#228;\n'
  cannot_with 'decode character' '<s n="&#xE4;">\na\n</s>\n'
  cannot_with 'skip a comment' '<!-- a\nb -->\nc\n'
  cannot_with 'read several tags' '<p><s>\na\n</s>\n</p>\n'
  cannot_with 'read several tags' '<!-- c --><s>\na\n</s>\n'
  cannot_with 'pass over tabs' '<p>\n\t<s>\na\n</s>\n</p>\n'
  cannot_with 'pass over tabs' '<s>\na\tA\n\t\nb\tB\n</s>\n'
  cannot_with 'read names' '<x:y>\na\n</x:y>\n' --ignore x:y
  cannot_with 'read names' '<s xml:id="1">\na\n</s>\n'
  cannot_with 'read a value' '<s n=1.5>\na\n</s>\n'
  cannot_with "keep a token that starts with" 'a\tA\n<?php\tB\n'
  cannot_with 'keep a token that starts like' '<s>\na\tA\n<s>\tB\n</s>\n'
  cannot_with 'keep a token that starts like' '<s n="1">\na\tA\n<s_n>\tB\n</s>\n'
  cannot_with 'keep the comments' "# newdoc\n$ROW" --ignore s
  cannot_with 'keep the tags' "<s>\n$ROW</s>\n"
  cannot_with 'skip XML comments' "<!-- c -->\n$ROW"
}

test_differences_of_later_inputs_and_of_options_are_named() {
  printf 'a\tA\n\nb\tB\n' >plain.vrt
  printf '<p>\na\tA\n</p>\n' >tags.vrt
  printf 'a&amp;,A\nb,B\n' >table.csv
  printf 'word\tpos\na\tA\n' >header.tsv
  printf "$ROW" >open.conllu
  cannot 'read such a table' tags.vrt table.csv
  cannot 'skip the header' --columns word,pos tags.vrt header.tsv
  cannot 'end a sentence' plain.vrt plain.vrt
  cannot 'end a sentence' open.conllu open.conllu
  cannot 'end sentences' plain.vrt tags.vrt
  cannot 'set the title' --title T plain.vrt
  cannot 'set the title or the language' --language de plain.vrt
}

test_what_makes_no_difference_is_not_named() {
  printf '<!-- c -->\n  <s n=1 m="&lt;">\n<unk>\t&#0;\n&amp;#228;\t&#\n</s>\n' >1.vrt
  printf 'a\tA\n\nb\tB\n\n' >2.vrt
  printf '# remark\n1\t&#228;&amp;\ta\tX\tX\t_\t0\troot\t_\t_\n\n' >3.conllu
  is_same 1.vrt
  is_same --ignore s_n 1.vrt
  is_same 2.vrt 2.vrt
  is_same 3.conllu 3.conllu
  is_same --columns id 3.conllu
  is_same --ignore 'a:b,a+b,word' 2.vrt
}

# Prints a few usual lines, and now and then an odd one. KIND is vertical, plain or conllu.
random_text() {
  local -n usual=USUAL_$1
  local line
  printf -- "${usual[0]}\n"
  for ((line = RANDOM % 8; line > 0; line--)); do
    if ((RANDOM % 5)); then
      printf -- "${usual[RANDOM % ${#usual[@]}]}\n"
    else
      printf -- "${ODD[RANDOM % ${#ODD[@]}]}\n"
    fi
  done
}

USUAL_plain=('a\tA' 'b&amp;\tB' '' 'é\t')
USUAL_vertical=("${USUAL_plain[@]}" '<s>' '</s>' '<p n="1">' '</p>')
USUAL_conllu=("${ROW%??}" '' '# remark' '1-2\tab\t_\t_\t_\t_\t_\t_\t_\t_')
ODD=('&#228;\tA' 'a\t&#x9;' '&#0;\t&amp;#228;' '<p n="&#228;">' '<p n="&lt; ">' '<!-- c -->'
  '<!-- c\nd -->' '<!-- c --><s>' '<?xml a="1"?>' '<!DOCTYPE a [\n]>' '<p><s>' '</s></p>' '\t<s>'
  '  <s>' '<s>\t' '\t' '  ' ' a \t A ' '\tA' '<a:b>' '<p a.b="1">' '<p n=1>' '<p n=1.5>' '<p n=>'
  '<p n="1" n="2">' "<p n='a>b'>" '<p n="1"m="2">' '<p n = "1" >' '<p\tn="1">' '<p n="1>' '<p n>'
  '<pb/>' '<pb n="1" />' '<p/ >' '</p n="1">' '<P>' '<word>' '<hi>' '<hi>\tA' '<s>\tA' '</s>\tA' '<s\tA'
  '<s>a</s>' '<s' '<p_n>\tA' '<unk>\tA' '<3\tA' '<!\tA' '<?php\tA' '<![CDATA[a]]>' '<\tA' '#\tA' 'a' 'a\tA\tB'
  'a\tA\t' 'a\tA\r' '\xef\xbb\xbf<s>' 'e\xcc\x81\t"' '# sent_id = 1' '# newpar' '# newdoc id = d'
  '1.1\ta' '2\t&#228;')

test_property_commands_without_a_caveat_give_the_same_files() {
  local kinds=(vertical vertical plain conllu) seed kind arguments compared=0
  local options=('' '' '' '--ignore=hi' '--ignore=s' '--columns=word,f/' '--columns=word,-')
  for seed in $(seq "${SEEDS:-150}"); do
    RANDOM=$seed
    kind=${kinds[RANDOM % 4]}
    arguments=(${options[RANDOM % ${#options[@]}]} 1.vrt)
    random_text "$kind" >1.vrt
    [[ $kind == conllu ]] || kind=${kinds[RANDOM % 3]}
    random_text "$kind" >2.vrt
    ((RANDOM % 3)) || arguments+=(2.vrt)
    if ! CWBC_BLOCK_SIZE=$((1 << seed % 10)) plan --no-compress -j 3 "${arguments[@]}"; then
      mentions '\.vrt'
    elif grep -q 'the same is' summary; then
      echo "seed $seed: ${arguments[*]}"
      commands_agree_with_build "${arguments[@]}"
      compared=$((compared + 1))
    fi
  done
  ((compared > ${SEEDS:-150} / 3))
}

test_storage_that_cwb_cannot_read_is_a_caveat() {
  printf 'a\nb\n' >plain.vrt
  gzip <plain.vrt | tee good.vrt.gz >gzip.vrt
  tr '\n' '\r' <plain.vrt >returns.vrt
  iconv -t utf-16 plain.vrt >wide.vrt
  gzip <wide.vrt >wide.vrt.gz
  for file in plain.vrt good.vrt.gz; do says 'the same is' cwbc build --dry-run $file; done
  for file in gzip.vrt returns.vrt wide.vrt wide.vrt.gz; do
    says 'cannot read UTF-16, CR line ends, or other compression' cwbc build --dry-run plain.vrt $file
  done
}
