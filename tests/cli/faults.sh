# Each system call on a corpus's files fails in turn.

. "$TOP/tests/cli/scenes.bash"

fail_each_call() {
  local name number line fault cause now count=0
  rehearse "$1" 'openat|read|pread64|pwrite64|fsync|rename.*|unlink.*|close'
  while read -r name number line; do
    fault=EIO cause='Input/output error'
    [[ $name != pwrite64 && $line != *O_CREAT* ]] || fault=ENOSPC cause='No space left on device'
    inject "$name" "error=$fault:when=$number"
    now=$(state)
    count=$((count + 1))
    if ((status == 0)); then
      [[ $name == openat || $name == close || $name == unlink* ]] || give_up 'it went unnoticed'
      [[ $fault == EIO ]] || give_up 'the full disk went unnoticed'
      # One of our own files that could not be removed may stay.
      [[ $now == "$new" || $(grep -v /.cwbc- <<<"$now") == "$new" && $name == unlink* ]] ||
        give_up 'it claims success, but the corpus is not the new one'
    else
      [[ $status == "${failure_status:-1}" && $message == *?': '*"$cause"* ]] || give_up 'file or cause is not named'
      [[ $now == "$old" || $now == "$new" ]] || give_up 'the corpus is neither old nor new'
    fi
    [[ $now == "$old" ]] || restore
  done < <(traced_calls)
  ((count > 30))
}

test_faults_in_encode() { fail_each_call encode; }
test_faults_in_make() { fail_each_call make; }
test_faults_in_s_encode() { fail_each_call s_encode; }
test_faults_in_make_with_a_manifest() { fail_each_call sealed_make; }
test_faults_in_s_encode_with_a_manifest() { fail_each_call sealed_s_encode; }
test_faults_in_sealing() { fail_each_call seal; }
test_faults_in_build() { fail_each_call build; }
test_faults_in_setting_aside() { fail_each_call set_aside; }
test_faults_in_append() { fail_each_call append; }
test_faults_in_merge() { fail_each_call merge; }

test_interrupted_calls_are_repeated() {
  local name number line
  rehearse encode 'openat|read|pread64|pwrite64|fsync'
  while read -r name number line; do
    inject "$name" "error=EINTR:when=$number"
    [[ $status == 0 && $(state) == "$new" ]] || give_up 'it was not repeated'
    restore
  done < <(traced_calls)
}

test_a_disk_that_stays_broken_leaves_the_rest_to_the_next_command() {
  local name number line
  rehearse encode 'renameat2?'
  read -r name number line < <(traced_calls | tail -n 1)
  inject "$name" "error=EIO:when=$number+"
  [[ $status == 1 && $message == *'next cwbc command'* ]] || give_up 'it does not say what follows'
  cwb-decode C -P word >/dev/null
  same "$(state)" "$new"
}

test_a_fault_that_only_the_early_sync_sees_is_reported() {
  rehearse encode fsync
  skewed 1100000 >new.vrt
  # Only that thread opens the staged file by name, and only its first sync fails.
  refused 'word.corpus: cannot sync: Input/output error' strace -o /dev/null -f \
    -P "$PWD/data/.cwbc-staged-new-word.corpus" -e inject=fsync:error=EIO:when=1 "${change[@]}"
  same "$(state)" "$old"
}

test_a_file_system_without_locks_is_named() {
  local name number line
  rehearse encode fcntl
  read -r name number line < <(traced_calls | grep F_OFD_SETLK)
  inject fcntl "error=ENOLCK:when=$number"
  [[ $status == 1 && $message == *'cannot lock'*NFS* ]] || give_up 'the cause is not named'
  same "$(state)" "$old"
}
