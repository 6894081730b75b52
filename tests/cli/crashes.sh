# A writer is killed at each step, and its steps come in the order that a loss of power calls for.

. "$TOP/tests/cli/scenes.bash"

# Succeeds if each file that CWB's readers can see is in the state $1.
all_from() {
  local file
  while read -r file; do
    [[ $file == */.cwbc-* || $1$'\n' == *"$file"$'\n'* ]] || return 1
  done <<<"$now"
}

kill_at_each_call() {
  local name number line now outcomes=
  rehearse "$1" 'fsync|rename.*|unlink.*'
  while read -r name number line; do
    inject "$name" "signal=KILL:when=$number"
    ((status == 137)) || give_up 'it was not killed'
    now=$(state)
    all_from "$old" || all_from "$new" || give_up 'old and new files are mixed'
    message=$(cwb-decode C -P word 2>&1) || give_up 'the next command fails'
    case $(state) in
      "$old") outcomes+=o ;;
      "$new") outcomes+=n ;;
      *) give_up 'the corpus is neither old nor new' ;;
    esac
    # Within one outcome the bytes are the same.
    [[ $outcomes == *oo || $outcomes == *nn ]] || cwbc check c >/dev/null
    # A subfolder that was left empty would spare the next run a call.
    [[ $outcomes == *o && ! -e data/replaced-1 ]] || restore
  done < <(traced_calls)
  [[ $outcomes =~ ^o+n+$ ]]
}

test_kills_in_encode() { kill_at_each_call encode; }
test_kills_in_make() { kill_at_each_call make; }
test_kills_in_s_encode() { kill_at_each_call s_encode; }
test_kills_in_make_with_a_manifest() { kill_at_each_call sealed_make; }
test_kills_in_s_encode_with_a_manifest() { kill_at_each_call sealed_s_encode; }
test_kills_in_sealing() { kill_at_each_call seal; }
test_kills_in_build() { kill_at_each_call build; }
test_kills_in_setting_aside() { kill_at_each_call set_aside; }
test_kills_in_append() { kill_at_each_call append; }
test_kills_in_merge() { kill_at_each_call merge; }

test_a_first_build_that_was_killed_can_be_repeated() {
  local name number line
  rehearse first_build 'rename.*'
  while read -r name number line; do
    inject "$name" "signal=KILL:when=$number"
    message=$("${change[@]}" 2>&1) && [[ $(state) == "$new" ]] || give_up 'it cannot be repeated'
    restore
  done < <(traced_calls)
}

# Leaves the encoder's commit with its journal written and nothing else done.
kill_after_the_journal() {
  local name number line
  rehearse encode 'unlink.*'
  read -r name number line < <(traced_calls)
  inject "$name" "signal=KILL:when=$number"
  [[ -e data/.cwbc-commit ]]
}

test_recovery_may_be_killed_too() {
  local name number line
  kill_after_the_journal
  rm -r saved/* && cp -a data registry saved
  change=(cwb-decode -j1 C -P word)
  strace -o trace -y -e trace='/^(fsync|rename.*|unlink.*)$' "${change[@]}" >/dev/null
  while read -r name number line; do
    restore
    inject "$name" "signal=KILL:when=$number"
    "${change[@]}" >/dev/null
    [[ $status == 137 && $(state) == "$new" ]] || give_up 'the corpus is not the new one'
  done < <(traced_calls)
}

test_a_writer_finishes_the_commit_first() {
  kill_after_the_journal
  cwb-makeall C >/dev/null
  same "$(cwb-decode -C C -P word | xargs)" 'x y y z'
  [[ $(state) != *.cwbc-* ]]
}

test_diff_of_entry_files_finishes_a_commit_outside_home() {
  local name number line
  rehearse s_encode 'unlink.*'
  read -r name number line < <(traced_calls)
  inject "$name" "signal=KILL:when=$number"
  [[ -e data/.cwbc-commit ]]
  mkdir home
  printf 'NAME ""\nID moved\nHOME home\nSTRUCTURE s data\n' >moved
  cwbc diff ./moved ./moved
  same "$(state)" "$new"
}

test_a_reader_that_may_not_write_says_what_to_run() {
  kill_after_the_journal
  chmod 555 data
  refused "interrupted" without_privilege cwb-decode C -P word
  grep -q "Run 'cwbc check'" message
  chmod 755 data
  cwbc check c >/dev/null
  same "$(state)" "$new"
}

test_a_colleague_finishes_the_commit() {
  local name number line
  ((EUID == 0)) || skip 'it takes root to be two users'
  rehearse encode 'unlink.*'
  read -r name number line < <(traced_calls)
  cp "$BUILD/bin/cwbc" .
  chmod -R g+rwX . && chgrp -R 4321 .
  umask 077
  change=(setpriv --reuid 1234 --regid 1234 --groups 4321 ./cwbc encode "${change[@]:1}")
  inject "$name" "signal=KILL:when=$number"
  [[ -e data/.cwbc-commit ]]
  setpriv --reuid 2345 --regid 2345 --groups 4321 ./cwbc decode C -P word >/dev/null
  same "$(state)" "$new"
  same "$(stat -c %g data/* registry/* | sort -u)" 4321
}

test_cwb_never_reads_a_mix() {
  local name number line words
  needs_cwb
  rehearse encode 'rename.*|unlink.*'
  while read -r name number line; do
    inject "$name" "signal=KILL:when=$number"
    words=$("$CWB_BIN/cwb-decode" -C C -P word -P pos 2>/dev/null | xargs) || words=
    [[ $words =~ ^(|a\ A\ b\ B\ a\ A|x\ X\ y\ Y\ y\ X\ z\ Z)$ ]] || give_up "CWB reads '$words'"
    restore
  done < <(traced_calls)
}

# Each call becomes a letter: w writes a staged file, s syncs one, d and r sync the data and the
# registry folder, C puts the journal in place, u removes an old file, m moves a new one, X removes
# the journal. Any file that is moved must have been synced since it was last written.
check_order() {
  local letters
  rehearse "$1" 'pwrite64|write|fsync|fdatasync|rename.*|unlink.*'
  letters=$(traced_calls | awk '
    { staged = match($0, /\.cwbc-[0-9a-z]+-(new-[^">]*|commit)/) ? substr($0, RSTART, RLENGTH) : "" }
    $1 ~ /write/ { if (staged) { synced[staged] = 0; printf "w" } }
    $1 ~ /sync/ { synced[staged] = 1; printf staged ? "s" : /registry>/ ? "r" : "d" }
    $1 ~ /rename/ { printf !synced[staged] ? "!" : /-commit"/ ? "C" : "m" }
    $1 ~ /unlink/ { printf /cwbc-commit"/ ? "X" : /\.cwbc-/ ? "" : "u" }')
  [[ $letters =~ ^w+s+${2}dwsCdu*${2}dm+${2}dX$ ]] || { echo "the order is $letters"; return 1; }
}

test_order_in_encode() { check_order encode r; }
test_order_in_make() { check_order make ''; }
test_order_in_s_encode() { check_order s_encode ''; }
test_order_in_build() { check_order build r; }
test_order_in_append() { check_order append 'r?'; }
test_order_in_merge() { check_order merge r; }
