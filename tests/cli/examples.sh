# The programs in examples/.

concordance() { "$BUILD/examples/concordance" "$@"; }

test_concordance_builds_a_corpus_and_finds_a_word() {
  printf '%s\n' to be or not to be that is the question >hamlet.vrt
  same "$(concordance hamlet.vrt be)" '1: to [be] or not to be
5: be or not to [be] that is the question'
  same "$(concordance hamlet.vrt ophelia)" ''
  cwbc check example
}

test_concordance_shows_the_error_of_the_library() {
  refused absent.vrt concordance absent.vrt be
}
