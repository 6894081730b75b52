# Encoding, for each kind of input.

ENCODE='cwb-encode -d data -R registry/z -xsB -c utf8'
ENCODE_ZIPF="$ENCODE -P pos -P lemma -S text:0+id+year+genre -S p:0 -S s:0"
ZIPF='"$INPUT/zipf"'

row_encode() {
  generate zipf "$TOKENS"
  race encode "encode $(spelled "$TOKENS") tokens" 20 "$ZIPF" "$ENCODE_ZIPF -f $ZIPF"
  peak encode encode 200
}

row_one_thread() {
  row encode
  ours one_thread "$ZIPF" "$ENCODE_ZIPF -f $ZIPF -j 1"
  same_files ours/encode ours/one_thread
  versus one_thread 'encode them with `-j 1`' 12 encode
  discard one_thread
}

row_gzip() {
  generate zipf "$TOKENS"
  gzip <input/zipf >input/zipf.gz
  race gzip 'encode them gzipped' 14 "$ZIPF.gz" "$ENCODE_ZIPF -f $ZIPF.gz"
  discard gzip zipf.gz
}

# encode_kind KIND TOKENS DESCRIPTION TARGET COMMAND
encode_kind() {
  local file="\"\$INPUT/$1\""
  generate "$1" "$2" "$1"
  race "$1" "encode $3, $(spelled "$2") tokens" "$4" "$file" "$5 -f $file"
  discard "$1"
}

row_cyrillic() { encode_kind cyrillic $((TOKENS * 3 / 5)) Cyrillic 20 "$ENCODE_ZIPF"; }
row_greek() { encode_kind greek $((TOKENS / 5)) Greek '' "$ENCODE_ZIPF"; }
row_hindi() { encode_kind hindi $((TOKENS / 5)) Hindi '' "$ENCODE_ZIPF"; }
row_thai() { encode_kind thai $((TOKENS / 5)) Thai '' "$ENCODE_ZIPF"; }

row_conllu() {
  encode_kind conllu $((TOKENS / 5)) CoNLL-U 20 \
    "$ENCODE -N id -L s $(printf -- '-P %s ' lemma upos xpos feats/ head deprel deps/ misc/)"
}

row_tags() {
  encode_kind tags $((TOKENS / 5)) 'short texts with 20 tag attributes' 12 \
    "$ENCODE -P pos -P lemma -S text:0$(printf '+a%d' {1..20}) -S s:0 -S ne:0+type"
}

row_files() {
  local count=$((TOKENS / 1000 + (TOKENS < 1000)))
  generate whole $((TOKENS / 5))
  mkdir input/files
  split -d -a 6 --additional-suffix .vrt -n "l/$count" input/whole input/files/
  race files "encode $(spelled $count) files of 200 tokens" 12 '"$INPUT/files"' \
    "$ENCODE_ZIPF -F \"\$INPUT/files\""
  discard files whole
}

row_threads() {
  local count
  row encode
  for count in 2 16; do
    alone "threads$count" "encode with \`-j $count\`" "$ZIPF" "$ENCODE_ZIPF -f $ZIPF -j $count"
    same_files ours/encode "ours/threads$count"
    discard "threads$count"
  done
  ratio 'encode with 16 threads, against 2' threads16 threads2 1.2
}

row_ordered() {
  local share
  generate zipf "$TOKENS"
  time_job ours/ordered 1 "$ENCODE_ZIPF -f $ZIPF -D"
  share=$(grep -oP 'ordered step: \K[0-9.]+' ours/ordered/messages)
  figure "The ordered step's share of encode's CPU time" "$share" % 5
  discard ordered
}
