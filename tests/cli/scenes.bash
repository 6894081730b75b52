# What the tests of faults and crashes share. Each scene makes the old corpus C, and puts a command
# that changes it into the array `change`.

shopt -s dotglob nullglob

needs_strace() {
  needs_no_sanitizer
  strace -o /dev/null true || skip 'strace is missing, or may not trace'
}

scene_encode() {
  encode -f old.vrt -P pos -V s
  cwb-makeall C
  change=(cwb-encode -j1 -d "$PWD/data" -R registry/c -f new.vrt -c utf8 -P pos -V s)
}

scene_make() {
  encode -f old.vrt
  change=(cwb-make -j1 C)
}

scene_s_encode() {
  encode -f old.vrt -V s
  cwb-makeall C
  printf '0\t0\tone\n1\t2\ttwo\n' >regions
  change=(cwb-s-encode -j1 -d data -f regions -V s)
}

scene_build() {
  cut -f1 new.vrt >words.vrt
  cwbc build --name c -d data -r registry --no-compress old.vrt
  change=(cwbc build -j1 --name c -d data -r registry words.vrt)
}

scene_set_aside() {
  scene_build
  printf '0\t0\tone\n' | cwb-s-encode -d data -V ne
  echo 'STRUCTURE ne' >>registry/c
  # This one looks into the subfolder too.
  state() { find data registry -type f -exec md5sum {} + | sort -k2; }
}

scene_sealed_make() {
  cut -f1 old.vrt | cwbc build --name c -d data -r registry --no-compress --prefixes none -
  change=(cwb-make -j1 C)
}

scene_sealed_s_encode() {
  cut -f1 old.vrt | cwbc build --name c -d data -r registry --prefixes none -
  printf '0\t0\tone\n' | cwb-s-encode -d data -V ne
  echo 'STRUCTURE ne' >>registry/c
  printf '1\t2\ttwo\n' >regions
  change=(cwb-s-encode -j1 -d data -f regions -a -C c -V ne)
}

scene_seal() {
  encode -f old.vrt -V s
  cwb-make C
  change=(cwbc check -j1 --seal c)
  failure_status=2
}

scene_first_build() {
  echo 'no entry' >registry/other
  change=(cwbc build -j1 --name c -d data -r registry --prefixes none old.vrt)
}

scene_append() {
  cut -f1 new.vrt >words.vrt
  cwbc build --name c -d data -r registry --prefixes none words.vrt
  change=(cwbc build -j1 --append --name c -r registry words.vrt)
}

scene_merge() {
  cut -f1 new.vrt >words.vrt
  cwbc build --name part -d part -r registry --prefixes none words.vrt
  cwbc build --name c -d data -r registry --no-compress old.vrt
  change=(cwbc merge -j1 --name c -d data -r registry --prefixes none part part)
}

# Prints a line for each file of the corpus, hidden ones too.
state() { md5sum data/* registry/*; }

restore() { rm -r data registry && cp -a saved/* .; }

# Plays scene $1 once, tracing the system calls that match $2 into `trace`. Sets `old` and `new` to
# the states before and after, and leaves the old one.
rehearse() {
  needs_strace
  # Hundreds of runs go faster where a sync costs nothing.
  if stage=$(mktemp -d -p /dev/shm); then
    trap 'rm -rf "$stage"' EXIT
    cd "$stage" && mkdir data registry
  fi
  export CORPUS_REGISTRY=$PWD/registry
  printf '<s n="1">\na\tA\nb\tB\na\tA\n</s>\n' >old.vrt
  printf '<s n="2">\nx\tX\n</s>\n<s n="3">\ny\tY\ny\tX\nz\tZ\n</s>\n' >new.vrt
  "scene_$1" &>/dev/null
  mkdir saved && cp -a data registry saved
  old=$(state)
  strace -o trace -y -e trace="/^($2)\$" "${change[@]}" >/dev/null
  new=$(state)
  [[ $new != "$old" && $new != *.cwbc-* ]]
  restore
}

# Prints each traced call that concerns the scene's files: its name, its number among the calls of
# that name, and its line.
traced_calls() {
  awk -v here="$PWD" '
    { name = $0; sub(/\(.*/, "", name); number = ++seen[name]; gsub(/AT_FDCWD<[^>]*>/, "") }
    index($0, here) || /^(open|rename|unlink|mkdir)[^"]*"[^\/]/ { print name, number, $0 }' trace
}

# Runs the change with the fault $2 in system call $1, and sets `status` and `message`.
inject() {
  status=0
  # Stopping only at the one call is twice as fast, but then strace cannot deliver a signal.
  local filter=()
  [[ $2 == signal=* ]] || filter=(-f --seccomp-bpf)
  message=$(
    exec 2>&1 >/dev/null
    strace "${filter[@]}" -o /dev/null -e trace="$1" -e inject="$1:$2" "${change[@]}"
    exit
  ) || status=$?
}

# Ends the test, and shows how things stand.
give_up() {
  printf '%s\nafter %s\nexit status %s: %s\n' "$1" "$line" "$status" "$message"
  ls -A data registry | xargs
  exit 1
}

# Runs a command so that permissions count, even for root.
without_privilege() {
  if ((EUID == 0)); then setpriv --bounding-set=-all --inh-caps=-all "$@"; else "$@"; fi
}
