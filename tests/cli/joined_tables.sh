# Tables that were saved one by one, and then joined with cat.

test_a_header_that_recurs_is_no_token() {
  for gap in '\t' ';'; do
    printf "\xef\xbb\xbfword${gap}pos\r\nwords${gap}N\r\n" >one
    cat one one one | build -
    same "$(cwb-decode -C C -P word | tr '\n' ' ')" 'words words words '
  done
}

test_entities_are_decoded_between_tabs_even_in_quotes() {
  printf '"word"\t"pos"\n"&amp;"\t"X"\n' | build -
  same "$(cwb-decode -C C -P word)" '&'
}
