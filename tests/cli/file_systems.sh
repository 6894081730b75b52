# File systems that lack a call, or refuse it, as CIFS, FUSE, exFAT and WSL do. strace plays them.

. "$TOP/tests/cli/scenes.bash"

REFUSALS=(EPERM EACCES EOPNOTSUPP ENOSYS EINVAL)

# lacking FAULT COMMAND...: runs the command with a fault such as fchmod:error=EPERM, in the calls
# on the files in the array `only`, if that has any. The calls are added to `trace`.
lacking() {
  strace -f --seccomp-bpf -A -o trace "${only[@]/#/-P}" -e trace="${1%%:*}" -e inject="$1" "${@:2}"
}

# Runs each kind of command after the given words, and prints what they say and write.
work() {
  rm -rf data/* registry/*
  "$@" cwbc build --name c in.vrt >/dev/null
  "$@" cwbc build --append --name c more.vrt >/dev/null
  "$@" cwbc check c
  mkdir data/e
  "$@" cwb-encode -d "$PWD/data/e" -R registry/e -c utf8 -f in.vrt -P pos -P lemma -S text:0+id+year -S s
  "$@" cwbc make -V e
  "$@" cwbc check e
  "$@" cwb-decode -C c -ALL
  md5sum data/*/[!c]* registry/*
}

prepare() {
  needs_strace
  { animals a b; printf '<text id="z" year="1">\n<s>\n'; } >in.vrt
  skewed 5000 | sed 's/.*/&\tN\t&/' >>in.vrt
  printf '</s>\n</text>\n' >>in.vrt
  animals c >more.vrt
  work >expected 2>&1
}

# The fault occurs, and changes neither a message nor a file.
is_harmless() {
  rm -f trace
  work lacking "$1" >got 2>&1 || { cat got; return 1; }
  diff expected got
  grep -q INJECTED trace
}

# ---- Times ----

test_a_file_system_that_sets_no_times_can_hold_a_corpus() {
  needs_strace
  animals >in.vrt
  for error in "${REFUSALS[@]}"; do
    strace -f -o /dev/null -e inject=utimensat:error=$error cwbc build --name c in.vrt
    cwbc check c
  done
}

test_times_may_be_refused_or_ignored() {
  prepare
  is_harmless utimensat:error=EACCES
  is_harmless utimensat:retval=0
  fails 'cannot set the time' lacking utimensat:error=EIO cwbc build --name c in.vrt
}

# Succeeds if none of the column's files is older than one that CWB makes before it.
in_order() {
  local suffixes file earlier=() source
  for suffixes in 'corpus lexicon lexicon.idx' 'corpus.cnt lexicon.srt lexicon.trie lexicon.stems' \
    'huf hcd huf.syn' 'corpus.rev corpus.rdx' 'crc crx'; do
    for file in $(printf "$1.%s " $suffixes); do
      for source in "${earlier[@]}"; do
        [[ ! -e $file || ! $source -nt $file ]] || { echo "$file is older than $source"; return 1; }
      done
    done
    earlier+=($(printf "$1.%s " $suffixes))
  done
}

test_without_times_nothing_looks_outdated() {
  local fault
  needs_strace
  skewed 300000 >in.vrt
  for fault in utimensat:error=EPERM utimensat:retval=0; do
    lacking $fault cwbc build --name c in.vrt
    in_order data/c/word
    cwbc make -D c 2>message
    not grep -v 'was current' message
    lacking $fault cwbc build --name c --no-compress in.vrt
    in_order data/c/word
    lacking $fault cwbc make c
    in_order data/c/word
  done
}

# ---- Permissions ----

test_modes_owners_and_access_lists_may_be_refused() {
  local error
  prepare
  for error in "${REFUSALS[@]}"; do is_harmless fchmod,fchown,getxattr,fsetxattr:error=$error; done
}

modes() { stat -c %a "$@" | sort -u | xargs; }

test_without_chmod_public_files_stay_public_and_private_ones_private() {
  local mode
  needs_strace
  umask 022
  animals >in.vrt
  build_c in.vrt
  for mode in 644 600; do
    chmod $mode data/c/*
    lacking fchmod:error=EACCES cwbc build --name c in.vrt 2>message
    not grep access message
    same "$(modes data/c/*)" $mode
  done
  chmod 640 data/c/*
  says 'warning: .*less access' lacking fchmod:error=EACCES cwbc build --name c in.vrt
  same "$(modes data/c/*)" 600
  chmod 640 data/c/*
  fails 'cannot set the permissions' lacking fchmod:error=EIO cwbc build --name c in.vrt
}

test_a_file_that_cannot_be_restricted_earns_a_warning() {
  local fault
  needs_strace
  for fault in fchmod:error=EPERM fchmod:retval=0; do
    echo a | encode
    says 'warning: .*more access' lacking $fault cwbc make -p 444 c
    not grep -Eiq 'error|fail' message
    cwbc check c
  done
}

test_a_group_or_an_owner_that_cannot_be_set_earns_a_warning() {
  needs_strace
  ((EUID == 0)) || skip 'only root can give files away'
  animals >in.vrt
  build_c in.vrt
  chown 1:1 data/c/*
  says 'warning: .*intended group' lacking fchown:error=ENOSYS cwbc build --name c in.vrt
  mentions 'warning: .*owner of the old'
  build_c --no-compress in.vrt
  says 'warning: .*intended group' lacking fchown:error=EOPNOTSUPP cwbc make -g 1 c
  cwbc check c
}

test_the_mask_of_a_lost_access_list_is_not_given_to_the_group() {
  needs_strace
  animals >in.vrt
  build_c in.vrt
  chmod 600 data/c/word.huf
  setfacl -m u:1:rw data/c/word.huf || skip 'setfacl is missing, or there are no access lists'
  says 'warning: .*access list' lacking fsetxattr:error=EACCES cwbc build --name c in.vrt
  same "$(modes data/c/word.huf)" 600
}

# ---- Syncing ----

test_a_folder_need_not_be_synced() {
  local error only=("$PWD" "$PWD"/{data,data/c,data/e,registry})
  prepare
  for error in EINVAL ENOSYS EBADF EOPNOTSUPP; do is_harmless fsync:error=$error; done
  fails 'cannot sync' lacking fsync:error=EIO cwbc build --name c in.vrt
}

test_a_file_must_be_synced() {
  local error only=("$PWD/data/c/.cwbc-staged-new-word.huf")
  needs_strace
  animals >in.vrt
  for error in EINVAL ENOSYS EBADF; do
    fails 'word.huf: cannot sync' lacking fsync:error=$error cwbc build --name c in.vrt
    [[ ! -e registry/c ]]
  done
}

test_early_write_back_may_be_refused() {
  prepare
  is_harmless /^sync_file_range:error=ENOSYS
}

# ---- Locks ----

test_locks_of_the_open_file_may_be_missing() {
  prepare
  is_harmless fcntl:error=EINVAL
  is_harmless fcntl:error=ENOSYS
  fails 'cannot lock' lacking fcntl,flock:error=ENOSYS cwbc build --name c in.vrt
}

test_without_them_writers_are_still_kept_apart() {
  local writer old_system=(lacking fcntl:error=EINVAL)
  needs_strace
  echo a | encode
  mkfifo pipe
  "${old_system[@]}" cwb-encode -d "$PWD/data" -R registry/c -f pipe &
  writer=$!
  exec 3>pipe
  echo x >&3
  until [[ -e data/.cwbc-staged-new-word.corpus ]]; do sleep 0.01; done
  fails 'another process is writing' "${old_system[@]}" cwb-makeall C
  same "$("${old_system[@]}" cwb-decode -C C -P word)" a
  exec 3>&-
  wait $writer
  same "$(words)" x
}

test_without_them_a_reader_still_finishes_a_commit() {
  needs_strace
  echo a | encode
  echo x >in.vrt
  fails 'next cwbc command' lacking '/^renameat:error=EIO:when=2+' \
    cwb-encode -d "$PWD/data" -R registry/c -f in.vrt
  same "$(lacking fcntl:error=EINVAL cwb-decode -C C -P word)" x
}

# ---- Mappings ----

test_files_need_not_be_mapped() {
  local file only=()
  prepare
  for file in data/{c,e}/* data/e/{word,pos,lemma}.corpus; do
    only+=("$PWD/$file" "$PWD/${file%/*}/.cwbc-staged-new-${file##*/}")
  done
  is_harmless mmap:error=ENODEV
  grep -q 'MAP_PRIVATE.*INJECTED' trace
  # Every other call fails, so each file gets its private mapping.
  is_harmless mmap:error=ENODEV:when=1+2
  not grep -q 'MAP_PRIVATE.*INJECTED' trace
}

# ---- Names ----

test_a_rename_need_not_replace_a_file() {
  needs_strace
  animals >in.vrt
  build_c in.vrt
  # The first rename is that of the journal, and the second that of the entry.
  lacking '/^renameat:error=EEXIST:when=2' cwbc build --name c --title Beasts in.vrt
  grep -q '"c".*INJECTED' trace
  grep -q Beasts registry/c
  cwbc check c
}

test_the_lock_file_goes_even_if_an_open_file_cannot_be_removed() {
  local only=("$PWD/data/.cwbc-lock")
  needs_strace
  echo a | lacking '/^unlink:error=EBUSY:when=1' cwb-encode -d "$PWD/data"
  grep -q INJECTED trace
  [[ ! -e data/.cwbc-lock ]]
}

test_names_that_differ_only_in_case_do_not_overwrite_each_other() {
  local only=("$PWD/data/.cwbc-staged-new-pos.corpus")
  needs_strace
  printf 'a\tb\tc\n' >in.vrt
  fails 'pos.corpus: .*another case' lacking openat:error=EEXIST \
    cwb-encode -d "$PWD/data" -f in.vrt -P Pos -P pos
  same "$(ls -A data)" ''
}

# Windows removes and renames no file that is open or mapped. O_PATH opens nothing on a server.
test_no_file_is_in_use_when_it_is_replaced() {
  prepare
  watched() {
    strace -y -o calls -e trace='/^(openat|close|mmap|munmap|unlinkat|renameat2?)$' "$@" -j1
    awk -F '[<>"]' '
      function address(text) { match(text, /0x[0-9a-f]+/); return substr(text, RSTART, RLENGTH) }
      /^openat.*>$/ && !/O_PATH/ { number = $(NF - 2); sub(/.* /, "", number); used[number] = $(NF - 1) }
      /^close/ { delete used[substr($1, 7)] }
      /^mmap.*MAP_SHARED/ { used[address($NF)] = $2 }
      /^munmap/ { delete used[address($0)] }
      /^(unlink|rename)at/ { for (key in used) if (used[key] == $2 "/" $4) print used[key] }
    ' calls >>in_use
  }
  work watched >/dev/null 2>&1
  watched cwbc merge --name c c c
  poke data/e/word.crc 2 xxxx
  watched cwbc check --repair e
  same "$(<in_use)" ''
}

# ---- A real one ----

test_exfat_holds_a_corpus() {
  local writer
  prepare
  truncate -s 32M image
  mkdir disk
  { mkfs.exfat image && mount -o loop -t exfat-fuse image disk; } ||
    skip 'exfatprogs or exfat-fuse is missing, or may not mount'
  trap "umount -l '$PWD/disk'" EXIT
  cp in.vrt more.vrt disk
  cd disk
  mkdir data registry
  export CORPUS_REGISTRY=$PWD/registry
  work >got 2>&1
  diff <(grep -v registry/ ../expected) <(grep -v registry/ got)
  # Mounting again empties the cache, and so changes the inode numbers under the writer.
  touch -d '1 hour ago' data/c/*
  mkfifo ../pipe
  cwbc build --append --name c ../pipe &
  writer=$!
  exec 3>../pipe
  mount -i -o remount "$PWD"
  animals a | sed 's/"a"/"d"/' >&3
  exec 3>&-
  wait $writer
  cwbc check c
  fails 'another case' cwb-encode -d "$PWD/data/e" -f more.vrt -P Pos -P pos
  cwbc check e
}
