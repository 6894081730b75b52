# cwbc build on tables that were joined with cat, have quotes, or describe themselves loosely.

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

test_a_conllu_division_needs_no_id() {
  for title in A B; do
    printf '# newdoc title = %s\n# newpar kind = x\n# newpar n = 1\n' $title
    printf '1\ta\t_\t_\t_\t_\t0\troot\t_\t_\n\n'
  done >in.conllu
  for size in 1 9999; do
    CWBC_BLOCK_SIZE=$size build in.conllu
    same "$(cwb-s-decode C -S text_title | tr '\t\n' '  ')" '0 0 A 1 1 B '
    same "$(cwb-s-decode C -S p_kind | tr '\t\n' '  ')" '0 0 x 1 1 x '
    same "$(cwb-s-decode C -S p_n | tr '\t\n' '  ')" '0 0 1 1 1 1 '
  done
}
