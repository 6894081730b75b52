# For a build without the optional libraries.

test_zlib_reads_gzip() {
  gzip <"$INPUTS/sample.vrt" >sample.vrt.gz
  cwbc build --name packed sample.vrt.gz >/dev/null
  cwbc build --name plain "$INPUTS/sample.vrt" >/dev/null
  cwbc diff --bytes packed plain
}

test_a_missing_format_is_refused_by_name() {
  for format in bzip2:bz2 xz:xz zstd:zst; do
    "${format%:*}" <"$INPUTS/sample.vrt" >"sample.${format#*:}"
    refused "${format%:*}" cwbc build "sample.${format#*:}"
    refused "${format%:*}" encode -f "sample.${format#*:}"
  done
}
