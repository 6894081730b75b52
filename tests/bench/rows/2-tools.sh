# The other tools, each on what the one before it left.

BUILD_Z='cwbc build --name z -d data -r registry'
BUILD_ZIPF="$BUILD_Z --columns word,pos,lemma"

row_makeall() {
  row encode
  race makeall makeall 5 '../encode/data/*.{corpus,lexicon}' 'cwb-makeall Z' 'from encode'
  peak makeall makeall 400
}

row_compress() {
  row makeall
  race compress '`huffcode -T` and `compress-rdx -T`' 8 '../makeall/data/*.corpus*' \
    'cwb-huffcode -T -A Z; cwb-compress-rdx -T -A Z' 'from makeall'
  rm ./*/compress/data/*.corpus{,.rev,.rdx}
}

row_build() {
  row compress
  ours build "$ZIPF" "$BUILD_ZIPF --prefixes none $ZIPF"
  same_files ours/compress ours/build
  versus build '`build --prefixes none`, against those four tools' 20 encode makeall compress
}

row_decode() {
  row compress
  race decode '`decode -Cx -ALL`, compressed' 20 data 'cwb-decode -Cx Z -ALL' 'from compress'
  if [[ $CWB_BIN ]]; then cmp {cwb,ours}/decode/output >&2; fi
  discard decode
}

row_check() {
  row compress
  alone make make '../encode/data/*.{corpus,lexicon}' 'cwb-make Z' 'from encode'
  same_files ours/compress ours/make
  alone check check data 'cwbc check Z' 'from make'
  figure 'check, against encode and make' \
    "${seconds[ours/check]} / (${seconds[ours/encode]} + ${seconds[ours/make]})" x 1
  discard make check
}

row_checksums() {
  row build
  figure 'Checksums on one thread, against the time of `build --prefixes none`' \
    "100 * $(checksums ours/build/data/*) / ${seconds[ours/build]}" % 5
  alone sealed 'check with checksums' data 'cwbc check Z' 'from build'
  discard sealed
}

row_low_memory() {
  row makeall
  alone low_memory '`makeall -M 64`' '../encode/data/*.{corpus,lexicon}' 'cwb-makeall -M 64 Z' \
    'from encode'
  same_files ours/makeall ours/low_memory
  ratio '`makeall -M 64`, against makeall' low_memory makeall 2
  discard low_memory
}
