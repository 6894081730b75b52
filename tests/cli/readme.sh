# The commands that README.md shows.

# The lines of its `sh` blocks and those after a `$ `, with continued lines joined.
readme_commands() {
  awk '/^```/ { in_shell = $0 == "```sh"; next } sub(/^ *\$ /, "") || in_shell || continued {
    continued = sub(/\\$/, ""); printf "%s%s", $0, continued ? "" : "\n" }' "$TOP/README.md"
}

test_the_commands_work_in_their_order() {
  local not_run='make|sudo|git|man|cd|\./configure'
  [[ -x ${CWB_BIN:-}/cqp ]] || not_run+='|(.*\| *)?cqp'
  readme_commands | grep -vE "^($not_run)( |$)" >script
  grep -q '^cwbc build ' script
  ln -s "$TOP/testdata" "$TOP/examples" .
  ln -s "$BUILD" build
  rmdir data registry
  env -u CORPUS_REGISTRY PATH="$PATH${CWB_BIN:+:$CWB_BIN}" bash -ex -o pipefail script >/dev/null
}

test_the_make_targets_exist() {
  readme_commands | sed -nE 's/ *#.*//; s/^(sudo )?make //p' | tr -s ' ' '\n' | grep -x '[a-z][a-z0-9-]*' |
    sort -u >shown
  grep -qx check shown
  sed -n 's/^\.PHONY://p' "$TOP/Makefile" "$TOP"/mk/*.mk | tr ' ' '\n' | sort -u >targets
  same "$(comm -23 shown targets)" ''
}
