# What the rows are made of.
#
# A job has a name, such as cwb/encode or ours/encode, and runs in the folder of that name, which
# starts with an empty data/ and registry/. Its commands are given as shell text. They find the
# generated files in $INPUT, and their standard output goes to the file `output`.

declare -A finished seconds megabytes floor

# row NAME: runs a row, unless an earlier one has needed it.
row() {
  [[ -z ${finished[$1]:-} ]] || return 0
  finished[$1]=1
  echo "[$SECONDS s] $1" >&2
  "row_$1"
}

calculate() { awk "BEGIN { print $1 }"; }

# spelled NUMBER: as "20 million" or "20,000".
spelled() { sed -E -e 's/000000$/ million/' -e ':a; s/([0-9])([0-9]{3})\b/\1,\2/; ta' <<<"$1"; }

# generate FILE ZIPF_ARGUMENT...: makes an input, once.
generate() { [[ -e input/$1 ]] || zipf "${@:2}" >"input/$1"; }

# For preparing a job: starts from the corpus that another left.
from() { cp -a "../$1/data" "../$1/registry" .; }
export -f from

# time_job JOB RUNS COMMAND [PREPARATION]: sets seconds[JOB] and megabytes[JOB].
time_job() {
  local job=$1 runs=$2 path=$PATH run
  if [[ $job == cwb/* ]]; then path=$CWB_BIN:$PATH; fi
  if [[ $job == release/* ]]; then path=$RELEASE_BIN:$PATH; fi
  rm -f measured
  for ((run = 0; run < runs; run++)); do
    rm -rf "$job"
    mkdir -p "$job"/{data,registry}
    (
      cd "$job" && PATH=$path && bash -ec "${4:-}" >/dev/null && sync -f . && touch started &&
        measure "$work/measured" bash -ec "$3" >output
    ) </dev/null 2>"$job/messages" || { cat "$job/messages"; echo "$job failed: $3"; exit 1; } >&2
  done
  seconds[$job]=$(sort -n measured | awk -v middle=$((runs / 2 + 1)) 'NR == middle { print $1 }')
  megabytes[$job]=$(sort -nk2 measured | awk 'END { print $2 * 1024 / 1e6 }')
}

# ours NAME READS COMMAND [PREPARATION]: times our programs, and the machine's floor for the job:
# reading the files READS, and writing and syncing as many bytes as the command left in data/.
ours() {
  local job=ours/$1 written
  time_job "$job" "$RUNS" "$3" "${4:-}"
  written=$(find "$job/data" -type f ! -cnewer "$job/started" -o -type f -printf '%s\n' |
    awk '{ sum += $1 } END { printf "%.0f", sum }')
  time_job floor "$RUNS" "cd ../$job; find $2 -type f -exec cat {} + >/dev/null; cd ../../floor
    head -c $(wc -c <"$job/output") /dev/zero
    dd if=/dev/zero of=copy bs=1M count=$written iflag=count_bytes conv=fsync"
  floor[$1]=${seconds[floor]}
}

# same_files JOB JOB [DIFF_OPTION]...: both left the same data. Passes if the first never ran.
same_files() { [[ -z ${seconds[$1]:-} ]] || diff -rq -x cwbc.json "${@:3}" "$1/data" "$2/data" >&2; }

# Frees the disk of a row's jobs and inputs.
discard() {
  local name
  for name; do rm -rf "cwb/$name" "ours/$name" "input/$name"; done
}

record() { (IFS=$'\t' && echo "$*" >>records); }

# versus NAME LABEL TARGET CWB_NAME...: records our job against the sum of those of CWB.
versus() {
  local name sum=0
  for name in "${@:4}"; do sum=$(calculate "$sum + ${seconds[cwb/$name]:-0}"); done
  record versus "$2" "${seconds[ours/$1]}" "${floor[$1]}" "${megabytes[ours/$1]}" "$sum" "$3"
}

# race NAME LABEL TARGET READS COMMAND [PREPARATION]: gives both the same commands.
race() {
  if [[ $CWB_BIN ]]; then time_job "cwb/$1" 1 "${@:5}"; fi
  ours "$1" "${@:4}"
  same_files "cwb/$1" "ours/$1"
  versus "$1" "$2" "$3" "$1"
}

# alone NAME LABEL READS COMMAND [PREPARATION]: a job that CWB is not given.
alone() {
  ours "$1" "${@:3}"
  record alone "$2" "${seconds[ours/$1]}" "${floor[$1]}" "${megabytes[ours/$1]}"
}

# figure LABEL EXPRESSION UNIT [LIMIT]: records a figure that should be at most LIMIT.
figure() { record figure "$1" "$(calculate "$2")" "$3" "${4:-}"; }

# ratio LABEL NAME OTHER LIMIT: the time of one of our jobs over that of another.
ratio() { figure "$1" "${seconds[ours/$2]} / ${seconds[ours/$3]}" x "$4"; }

# against_release LABEL LIMIT COMMAND [PREPARATION]: today's time over the release's. The two take
# turns, and the median of the ratios counts, since the machine's speed drifts by more than they
# differ.
against_release() {
  local turn job turns=$((4 * RUNS + 1)) jobs=(release/turn ours/turn)
  for ((turn = 0; turn < turns; turn++)); do
    for job in "${jobs[turn % 2]}" "${jobs[1 - turn % 2]}"; do time_job "$job" 1 "${@:3}"; done
    calculate "${seconds[ours/turn]} / ${seconds[release/turn]}"
  done >ratios
  figure "$1, against the release" "$(sort -g ratios | sed -n "$((turns / 2 + 1))p")" x "$2"
  rm -r "${jobs[@]}"
}

# peak LABEL NAME LIMIT
peak() { figure "Peak memory of $1" "${megabytes[ours/$2]}" ' MB' "$3"; }
