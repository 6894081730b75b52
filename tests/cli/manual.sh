# The manual pages agree with the program and the header.

commands() { cwbc | awk '/^  [a-z]/ { print $1 }'; }

rendered() { groff -man -t -Tascii -P-cbou -rLL=2000n -rHY=0 "$TOP/man/$1"; }

# lacking PAGE: prints those words of standard input that the page does not have.
lacking() {
  local word
  rendered "$1" >page || return
  while read -r word; do grep -qE -- "(^|[^[:alnum:]_-])$word([^[:alnum:]_-]|$)" page || echo "$1: $word"; done
}

pages_named() { grep -oE '\bcwbc[a-z-]*\([0-9]\)' | sed -E 's/\((.)\)/.\1/' | sort -u; }

flags() {
  cwbc help "$1" | sed -nE '/^Options:/,$ s/^ {2,6}(-[^- ])?(, )?(--[^ ]+)? .*/\1\n\3/p' | grep .
}

test_every_flag_is_in_its_page() {
  common=(-j --threads -h --help --version)
  printf '%s\n' "${common[@]}" | tee common | lacking cwbc.1 >lacks
  for command in $(commands); do
    flags "$command" >flags
    grep -qx -- --help flags
    { grep -vxFf common flags || (($? == 1)); } | lacking "cwbc-$command.1" >>lacks
  done
  same "$(<lacks)" ''
}

test_the_overview_names_every_page() {
  rendered cwbc.1 | pages_named >named
  same "$(ls "$TOP/man" | comm -23 - named)" cwbc.1
}

test_no_page_refers_to_one_of_ours_that_does_not_exist() {
  for page in $(ls "$TOP/man"); do rendered "$page"; done | pages_named >named
  same "$(ls "$TOP/man" | comm -13 - named)" ''
}

test_the_library_page_and_the_header_have_the_same_functions() {
  grep -oP '\bcwbc_\w+(?=\()' "$TOP/src/cwbc.h" | sort -u >declared
  grep -qx cwbc_version declared
  rendered cwbc.3 | grep -oP '\bcwbc_\w+(?=\()' | sort -u | diff declared -
}

test_the_prototypes_of_the_library_page_fit_the_header() {
  sed -n '/^\.SH DESCRIPTION/,$ { /^\.nf/,/^\.fi/ { /^\./d; s/\\f[BP]//g; p } }' "$TOP/man/cwbc.3" >page.c
  grep -q cwbc_version page.c
  cc -fsyntax-only $(pkg-config --cflags glib-2.0) -include "$TOP/src/cwbc.h" page.c
}

test_the_pages_render_without_warnings() {
  for page in "$TOP"/man/*; do groff -man -t -ww -z -Tutf8 "$page"; done 2>warnings
  same "$(<warnings)" ''
}
