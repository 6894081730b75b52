# Functions that every command-line test may call, beside those of the conformance cases.

# ---- Noticing failures ----

# The runner's trap for ERR: note_failure STATUS..., with a status for each part of a pipeline.
# `set -e` ends only the subshell in which a command fails, so that `same "$(cmd)" ''` would pass
# after a crash. This writes the failure to the file $failure_log, and the runner fails the test
# for it. Status 141 is a writer's end by SIGPIPE, as in `cmd | head`, which is a matter of timing.
note_failure() {
  local status line_in_test=${BASH_LINENO[*]: -2:1}
  for status; do
    case $status in
      0 | 141 | "${expected_failure:-}") ;;
      *) echo "line $line_in_test: status $*: $BASH_COMMAND" >>"$failure_log"; return ;;
    esac
  done
}

# Succeeds if the two arguments are equal.
same() { [[ $1 == "$2" ]] || { printf 'got:\n%s\nexpected:\n%s\n' "$1" "$2"; return 1; }; }

# Succeeds if the command answers no, with status 1. Any other status is a crash, a timeout, a
# missing program or, from grep, a missing file. The command is not run as a condition, because
# bash would then hide what fails inside a function from note_failure.
not() {
  local - expected_failure=1 status
  set +e
  (set -e; "$@")
  status=$?
  ((status == 1)) || { echo "status $status, not 1: $*" >&2; return 2; }
}

# exits STATUS COMMAND...: both output streams go to the file `message`.
exits() {
  local status=0
  "${@:2}" >message 2>&1 || status=$?
  ((status == $1)) || { echo "exit $status, not $1: $(head -n 2 message)"; return 1; }
}

mentions() { grep -aEiq -- "$1" message || { echo "no '$1' in: $(head -n 2 message)"; return 1; }; }

# says PATTERN COMMAND...: the command succeeds and prints a match on either stream.
says() { exits 0 "${@:2}" && mentions "$1"; }

# ---- Skipping ----

# Ends the test as skipped, for the given reason.
skip() { echo "$*"; exit 77; }
needs_cwb() { [[ -x ${CWB_BIN:-}/cqp ]] || skip 'CWB_BIN does not name a folder with CWB'; }
# Sanitizers work neither under `ulimit -v` nor under strace.
needs_no_sanitizer() { [[ -z ${SANITIZER:-} ]] || skip 'the programs are sanitized'; }
needs_real() { [[ -d $REAL ]] || skip 'REAL does not name the folder of published corpora'; }

# ---- Making and reading a corpus, which is C unless another is named ----

# Builds in data/c with every default; `build` of the conformance cases leaves only CWB's files.
build_c() { cwbc build --name c "$@" >/dev/null; }

# Makes the corpus in data/c as CWB would leave it: only CWB's files, and no comments of ours.
as_cwb() {
  mkdir -p data/c
  cwb-encode -d "$PWD/data/c" -R registry/c "$@"
  cwb-make c
  sed -i '/^# /d' registry/c
}

# Succeeds if two data folders differ only in what their manifests say that they were built from.
same_data() {
  diff -r -x cwbc.json "$1" "$2"
  diff <(jq 'del(.inputs, .crc32)' "$1/cwbc.json") <(jq 'del(.inputs, .crc32)' "$2/cwbc.json")
}

# These print one line, with commas between the items.
joined() { "$@" | paste -sd, -; }
column() { joined cwb-decode -C "${2:-c}" -P "$1"; }
words() { column word "$@"; }
regions() { joined cwb-s-decode "${2:-c}" -S "$1" | tr '\t' -; }
attributes() { joined awk '/^(ATTRIBUTE|STRUCTURE|ALIGNED)/ { print $2 }' "registry/${1:-c}"; }

# ---- Damage and refusals ----

# fails PATTERN COMMAND...: the command exits with 1 and prints a match on either stream.
fails() { exits 1 "${@:2}" && mentions "$1"; }

# The state of all corpora, to show that a refusal has changed nothing.
state() { find data registry -type f -print0 | sort -z | xargs -0 sha256sum | sha256sum; }

# poke FILE OFFSET BYTES: overwrites them as a failing disk would, with the file's time unchanged.
poke() {
  touch -r "$1" .time
  printf "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
  touch -r .time "$1"
}

# The CRC-32 of standard input, as gzip computes it.
crc32() { gzip | tail -c 8 | od -An -tx4 -N4 --endian=little | tr -d ' '; }

# Copies a manifest that has been edited, and gives it its right checksum. The last member's line
# and the closing one may be left out.
sign_manifest() {
  local text
  text=$(sed '/^  "crc32"/,$d')$'\n  "crc32": "'
  printf '%s%s"\n}\n' "$text" "$(printf %s "$text" | crc32)"
}

# Three texts, four sentences, eight tokens; or just the texts named.
animals() {
  echo '<!-- #vrt positional-attributes: word pos lemma -->'
  for text in ${*:-a b c}; do
    case $text in
      a) printf '<text id="a" year="1990">\n<s>\nOwls\tN\towl\nhoot\tV\thoot\n</s>\n</text>\n' ;;
      b) printf '<text id="b" year="2001">\n<s>\nFoxes\tN\tfox\nbark\tV\tbark\n</s>\n<s>\nOwls\tN\towl\nflee\tV\tflee\n</s>\n</text>\n' ;;
      c) printf '<text id="c" year="2002">\n<s>\nMoles\tN\tmole\ndig\tV\tdig\n</s>\n</text>\n' ;;
    esac
  done
}
