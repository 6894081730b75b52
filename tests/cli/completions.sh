# Completion in bash and zsh, by pressing the key in a real shell on a terminal.

# completed SHELL: prints what each line of standard input becomes when Tab is pressed after it.
completed() { zsh -f "$TOP/tests/project/press-tab" "$1" "$TOP/utils/completions"; }

# Each line of standard input has what is typed, a bar, and what it should become.
completes() {
  cat >cases
  for shell in bash zsh; do
    cut -d'|' -f1 cases | completed $shell | diff <(cut -d'|' -f2 cases) - || { echo "in $shell"; return 1; }
  done
}

test_commands_flags_and_files() {
  touch novels.vrt
  completes <<'END'
cwbc bui|cwbc build
cwbc help lexd|cwbc help lexdecode
cwbc build --dry|cwbc build --dry-run
cwbc decode --round|cwbc decode --round-trip
cwbc build nov|cwbc build novels.vrt
cwbc encode -f nov|cwbc encode -f novels.vrt
cwbc build -d dat|cwbc build -d data/
cwbc build --name nov|cwbc build --name nov
cwbc no-such-command --he|cwbc no-such-command --he
END
}

test_corpora_and_their_attributes() {
  mkdir elsewhere
  printf 'ATTRIBUTE word\nATTRIBUTE lemma\n' | tee registry/novels >registry/novels~
  printf 'ATTRIBUTE word\nATTRIBUTE lexeme\nATTRIBUTE $(>ran)\n' >registry/poems
  touch elsewhere/plays
  completes <<'END'
cwbc decode nov|cwbc decode novels
cwbc check NOV|cwbc check NOVELS
cwbc diff novels po|cwbc diff novels poems
cwbc decode -r elsewhere pl|cwbc decode -r elsewhere plays
cwbc decode -r elsewhere nov|cwbc decode -r elsewhere nov
cwbc check elsewhere/pl|cwbc check elsewhere/plays
cwbc describe dat|cwbc describe data/
cwbc decode NOVELS -P le|cwbc decode NOVELS -P lemma
cwbc decode poems -P le|cwbc decode poems -P lexeme
cwbc prefix -P lex|cwbc prefix -P lexeme
END
  [[ ! -e ran ]]
}

test_every_command_completes_its_flags() {
  cwbc | awk '/^  [a-z]/ { print "cwbc " $1 " --hel|cwbc " $1 " --help" }' | completes
}
