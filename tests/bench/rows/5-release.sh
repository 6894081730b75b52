# Today's programs beside those of an earlier release. Each works on a corpus of its own making.

row_release() {
  [[ $RELEASE_BIN ]] || return 0
  local encode="$ENCODE_ZIPF -f $ZIPF" built="$BUILD_ZIPF $ZIPF"
  generate zipf "$TOKENS"
  generate extra $((TOKENS / 100)) latin 2
  against_release encode 1 "$encode"
  against_release make 1 'cwb-make Z' "$encode"
  against_release build 1.05 "$built"
  against_release 'check of a built corpus' 1 'cwbc check Z' "$built"
  against_release 'check without checksums' 1 'cwbc check Z' "$encode; cwb-make Z"
  against_release 'append 1%' 1 "$BUILD_Z --append \"\$INPUT/extra\"" "$built"
  against_release merge 1 'cwbc merge --name m -d merged -r registry z' "$built"
}
