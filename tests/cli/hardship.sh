# Signals, rivals, scarce resources and permissions: the old corpus stands, and nothing is left.

. "$TOP/tests/cli/scenes.bash"

old_corpus() {
  printf 'a\nb\n' | encode
  old=$(state)
}

# Starts an encoder that has staged its first file, and waits for input on descriptor 3.
start_waiting_writer() {
  mkfifo pipe
  set -m # otherwise the shell starts it with SIGINT ignored
  "$@" -f pipe 2>message &
  writer=$!
  set +m
  exec 3>pipe
  rm pipe
  echo x >&3
  until [[ -e data/.cwbc-staged-new-word.corpus ]]; do sleep 0.01; done
}

writing=(cwb-encode -d data -R registry/c)

test_signals_clean_up_while_input_is_awaited() {
  local signal status
  old_corpus
  for signal in INT TERM HUP; do
    start_waiting_writer "${writing[@]}"
    kill -s $signal $writer
    status=0
    wait $writer || status=$?
    same "$(kill -l $status)" $signal
    same "$(state)" "$old"
  done
}

test_a_signal_cleans_up_in_the_midst_of_work() {
  local command
  old_corpus
  for command in "${writing[*]} -f -" 'cwbc build --force --name c -d data -r registry -'; do
    $command < <(yes) 2>message &
    until [[ -e data/.cwbc-lock ]]; do sleep 0.01; done
    kill $!
    exits 143 wait $!
    same "$(state)" "$old"
  done
}

test_a_signal_at_any_step_of_the_commit_leaves_a_whole_corpus() {
  local name number line
  rehearse encode 'fsync|rename.*|unlink.*'
  while read -r name number line; do
    inject "$name" "signal=TERM:when=$number"
    case $status$(state) in
      "143$old") ;;
      "0$new") restore ;;
      *) give_up 'status and corpus do not agree' ;;
    esac
  done < <(traced_calls)
}

test_a_second_signal_does_not_stop_the_clean_up() {
  local status=0
  needs_strace
  old_corpus
  ulimit -c 0
  # Only the clean-up looks for the journal with faccessat().
  timeout -s KILL 60 env --default-signal=QUIT,XCPU strace -o trace -P "$PWD/data" \
    -e inject=fsync:signal=QUIT:when=1 -e inject='/^faccessat:signal=XCPU:when=1' \
    "${writing[@]}" -j1 <<<x || status=$?
  grep -q faccessat trace
  [[ $(kill -l $status) =~ QUIT|XCPU ]]
  same "$(state)" "$old"
}

test_closed_streams_and_a_broken_pipe_do_no_harm() {
  printf 'a\tsurplus\n' >in.vrt
  encode -f in.vrt 2>/dev/null
  old=$(state)
  encode -f in.vrt <&- >&- 2>&-
  same "$(state)" "$old"
  refused 'standard input: cannot read' encode <&-
  start_waiting_writer env --default-signal=PIPE "${writing[@]}"
  kill -PIPE $writer
  exits 141 wait $writer
  same "$(state)" "$old"
}

# Opens a pipe that nobody reads, as descriptor 4.
open_broken_pipe() {
  mkfifo pipe
  exec 3<>pipe 4>pipe 3<&-
}

test_a_closed_error_stream_does_not_stop_the_encoder() {
  mkdir d
  open_broken_pipe
  printf 'Bär\n' | env --default-signal=PIPE cwb-encode -d d -c latin1 2>&4
  [[ -s d/word.corpus ]]
}

test_a_writer_that_nobody_hears_writes_the_same_files() {
  local streams signal
  # With so many columns, the index tools print more than a buffer holds.
  seq -s $'\t' 101 >in.vrt
  write_all() {
    rm -f data/* registry/*
    env "$1" cwb-encode -v -d "$PWD/data" -R registry/c -f in.vrt $(seq -f '-P p%g' 99)
    env "$1" cwb-makeall C
    env "$1" cwb-compress-rdx -d -A C
    env "$1" cwbc make -D C
    env "$1" cwbc build --append --name c <(seq -s $'\t' 100)
    rm data/word.crc
    env "$1" cwbc check --repair c
  }
  write_all --default-signal=PIPE >/dev/null 2>&1
  old=$(md5sum data/*.*.* data/*.huf data/*.crc registry/c)
  open_broken_pipe
  for signal in --default-signal=PIPE --ignore-signal=PIPE; do
    for streams in '>&4 2>&4' '<&- >&- 2>&-'; do
      eval "write_all $signal $streams"
      same "$(md5sum data/*.*.* data/*.huf data/*.crc registry/c)" "$old"
    done
  done
}

test_a_reader_that_nobody_hears_ends_quietly() {
  local command status
  skewed 100000 | build_c -
  open_broken_pipe
  for command in 'cwb-decode c -P word' 'cwbc check c' 'cwbc describe c' 'cwbc build --help'; do
    status=0
    $command >&4 2>message || status=$?
    same "$status $(<message)" '141 '
    env --ignore-signal=PIPE $command >&4 2>message
    same "$(<message)" ''
  done
}

test_a_full_output_is_reported_even_by_a_writer() {
  old_corpus
  refused 'standard output: cannot write' sh -c 'cwb-makeall C >/dev/full'
}

test_a_second_writer_is_refused_and_readers_go_on() {
  old_corpus
  start_waiting_writer "${writing[@]}"
  refused 'data: .*another process is writing' encode
  refused 'another process is writing' cwb-makeall C
  same "$(cwb-decode -C C -P word | xargs)" 'a b'
  exec 3>&-
  wait $writer
  same "$(cwb-decode -C C -P word | xargs)" x
  [[ $(state) != *.cwbc-* ]]
}

test_racing_writers_leave_the_corpus_of_one() {
  local i
  for i in {1..16}; do
    printf 'w%s\tp%s\n' $i $i | { encode -P pos 2>"message$i" || grep -q 'another process' "message$i" ||
      touch unexpected; } &
  done
  wait
  [[ ! -e unexpected && $(state) != *.cwbc-* ]]
  [[ $(cwb-decode -C C -P word -P pos | xargs) =~ ^w([0-9]+)\ p([0-9]+)$ ]]
  same "${BASH_REMATCH[1]}" "${BASH_REMATCH[2]}"
}

test_a_read_only_folder_or_registry_is_named() {
  local folder
  old_corpus
  for folder in data registry; do
    chmod 555 $folder
    refused "$folder.*Permission denied" without_privilege "${writing[@]}" <<<x
    chmod 755 $folder
    same "$(state)" "$old"
  done
}

test_a_limit_on_file_size_is_a_full_disk() {
  old_corpus
  skewed 100000 >in.vrt
  (ulimit -f 100 && refused 'word.corpus: cannot write' "${writing[@]}" -f in.vrt)
  same "$(state)" "$old"
}

test_exhausted_memory_is_an_ordinary_failure() {
  local command kilobytes least=4000 failures=0
  needs_no_sanitizer
  until (ulimit -v $least && cwbc --version) &>/dev/null; do least=$((least + 500)); done
  seq 60000 | sed 's/.*/<s n="&">\n&\n<\/s>/' >in.vrt
  for command in "${writing[*]} -j4 -S s:0+n -f" 'cwbc build -j4 --force --name c -d data -r registry'; do
    old_corpus
    for ((kilobytes = least; ; kilobytes += 100 + (kilobytes - least) / 8)); do
      line="ulimit -v $kilobytes" status=0
      message=$($line && $command in.vrt 2>&1) && break || status=$?
      [[ $status == 1 && $message == *memory* ]] || give_up 'it did not say so and exit with 1'
      [[ $(state) == "$old" ]] || give_up 'the folder has changed'
      failures=$((failures + 1))
    done
  done
  ((failures > 4))
}

test_work_goes_on_without_threads() {
  needs_strace
  skewed 1100000 >in.vrt
  "${writing[@]}" -j4 -f in.vrt -P pos
  new=$(state)
  rm data/*
  strace -o trace -e trace='/^clone' -e inject='/^clone:error=EAGAIN' \
    "${writing[@]}" -j4 -f in.vrt -P pos
  grep -q INJECTED trace
  same "$(state)" "$new"
}

# Runs a command, stops it after its first call $1 on the file $2, cuts that file short, and lets the
# command go on. Succeeds if it then exits with 1.
fails_if_cut() {
  local status=0
  rm -f trace # the strace of an earlier call may still write to it
  : >trace
  strace -D -o trace -P "$PWD/$2" -e inject="$1:signal=STOP:when=1" "${@:3}" >/dev/null 2>message &
  until grep -q 'stopped by\|exited' trace; do sleep 0.01; done
  truncate -s 5000 "$2"
  kill -CONT $!
  wait $! || status=$?
  same $status 1
}

test_an_input_that_shrinks_is_refused() {
  local file
  needs_strace
  old_corpus
  skewed 200000 >in.vrt
  gzip -1k in.vrt
  for file in in.vrt in.vrt.gz; do
    fails_if_cut read $file "${writing[@]}" -j1 -f $file
    grep -q "$file: the file became shorter" message
    same "$(state)" "$old"
  done
}

test_a_corpus_file_that_shrinks_is_no_crash() {
  needs_strace
  skewed 200000 | encode -P pos
  fails_if_cut mmap data/word.corpus cwb-makeall -j1 C
  grep -q 'became shorter' message
  [[ $(state) != *.cwbc-* ]]
}

test_the_registry_may_be_on_another_file_system() {
  elsewhere=$(mktemp -d -p /dev/shm) || skip 'there is no /dev/shm'
  trap 'rm -rf "$elsewhere"' EXIT
  [[ $(stat -c %d .) != $(stat -c %d "$elsewhere") ]] || skip 'there is only one file system'
  echo a | cwb-encode -d data -R "$elsewhere/c"
  echo b >in.vrt
  cwbc build --name c -d data -r "$elsewhere" in.vrt >/dev/null
  same "$(cwb-decode -r "$elsewhere" -C C -P word)" b
  same "$(ls -A "$elsewhere")" c
}

test_rebuilding_keeps_groups_permissions_and_foreign_files() {
  local group before
  group=$(id -G | awk '{ print $NF }')
  ((EUID != 0)) || group=4321
  chgrp "$group" data
  chmod 2770 data
  cwbc build --name c -d data -r registry "$INPUTS/sample.vrt" >/dev/null
  echo mine | tee data/.info data/notes.txt >data/word.corpus.bak
  mkdir data/sub
  chgrp "$group" registry/c
  chmod 640 registry/c data/word.*
  before=$(stat -c '%n %a %g' data data/* registry/*)
  (umask 077 && cwbc build --name c -d data -r registry "$INPUTS/sample.vrt" >/dev/null)
  same "$(stat -c '%n %a %g' data data/* registry/*)" "$before"
  same "$(cat data/.info data/notes.txt data/word.corpus.bak | xargs)" 'mine mine mine'
}

test_a_group_that_cannot_be_kept_is_a_warning() {
  ((EUID == 0)) || skip 'it takes root to give a file a foreign group'
  old_corpus
  chgrp 4321 data/*
  warned 'group of the old ones' without_privilege "${writing[@]}" <<<x
}

test_names_cannot_leave_the_folders() {
  local name before
  old_corpus
  cwb-makeall C >/dev/null
  printf '0\t1\n' >regions
  echo a >in.vrt
  touch message
  before=$(find .)
  for name in ../out "$PWD/out" .. a/../../out; do
    refused name encode -f in.vrt -P "$name"
    refused name encode -f in.vrt -S "$name"
    refused name encode -f in.vrt -S "s:0+x/$name"
    refused name cwb-s-encode -d data -f regions -S "$name"
    refused name cwbc build --name "$name" in.vrt
    refused name cwbc build --name d --columns "$name" in.vrt
    refused name cwbc merge --name "$name" c c
  done
  cp registry/c entry
  echo 'ATTRIBUTE ../out' >>registry/c
  cwb-makeall C &>/dev/null || (($? == 1))
  mv entry registry/c
  same "$(find . | sort)" "$(sort <<<"$before")"
  # Names from the text itself are made harmless.
  printf '<../out>\n<s ../../out="1" a/b="2">\na\n</s>\n' >in.vrt
  cwbc build --name d -d built -r registry in.vrt &>/dev/null || (($? == 1))
  same "$(find . | grep -v '^./built\|^./registry/d$' | sort)" "$(sort <<<"$before")"
}
