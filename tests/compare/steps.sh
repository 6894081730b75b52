# One random case for tests/compare/run: a corpus is encoded, indexed, annotated, aligned and
# compressed, and read at random points on the way. Everything follows from $seed.

# Sets $n to a number below $1. Bash's own generator differs between its versions.
below() {
  state=$((state * 48271 % 2147483647))
  n=$((state / 16 % $1))
}

chance() { below 100 && ((n < $1)); }

# Sets $picked to one of its arguments, if there are any.
pick() { (($#)) && below $# && shift $n && picked=$1; }

# Adds the other arguments to $flags, with a chance of $1 percent.
maybe() { if chance "$1"; then flags+=("${@:2}"); fi; }

# Sets $from and $to to a short range that starts at $1 or soon after.
range_from() {
  below $((tokens / 12 + 2)) && from=$(($1 + n))
  below $((tokens / 8 + 2)) && to=$((from + n))
}

on_both_sides() { (cd ours && eval "$1") && (cd cwb && eval "$1"); }

declare_attribute() { on_both_sides "echo '$1' >>registry/c"; }

list_attributes() {
  mapfile -t columns < <(awk '$1 == "ATTRIBUTE" { print $2 }' cwb/registry/c)
  mapfile -t structures < <(awk '$1 == "STRUCTURE" { print $2 }' cwb/registry/c)
  mapfile -t valued < <(awk '$1 == "STRUCTURE" && /annotations/ { print $2 }' cwb/registry/c)
}

# ---- Writing ----

encode() {
  local file
  "$build/tests/compare/sample" "$seed" >flags || exit
  mapfile -t flags <flags
  for file in ./*.vrt; do flags=("${flags[@]}" -f "../${file#./}"); done
  # Its only output is the progress of -v.
  both cwb-encode -d data -R registry/c "${flags[@]}" || return
  same_files
  same_entry
  is_sound
}

index() {
  flags=()
  maybe 30 -V
  maybe 20 -M 1
  if chance 20; then
    pick LEXSRT FREQS && writes cwb-makeall -c $picked C
  fi
  if chance 20; then
    pick "${columns[@]}" && writes cwb-makeall "${flags[@]}" -P "$picked" C
  fi
  writes cwb-makeall "${flags[@]}" C
}

# compress TOOL PLAIN_SUFFIX...
compress() {
  local name suffix chosen=("${columns[@]}")
  flags=(-A)
  if chance 30; then pick "${columns[@]}" && chosen=("$picked") flags=(-P "$picked"); fi
  maybe 50 -T
  writes "$1" "${flags[@]}" C || return
  chance 70 || return
  for name in "${chosen[@]}"; do
    for suffix in "${@:2}"; do rm {ours,cwb}/data/"$name$suffix"; done
  done
}

# Writes a table of regions, with values if $1 is -V, and overlapping if $2 is.
write_regions() {
  local next=0 value
  while range_from $next && ((to < tokens)); do
    pick PER LOC '' ' padded ' 'b a' '|b|a|' 'a|b' '|' 'x&amp;y' "v$from" && value=$picked
    printf '%d\t%02d' $from $to # CWB refuses a line of three characters
    if [[ $1 == -V ]]; then printf '\t%s\n' "$value"; else echo; fi
    next=$((to + 1))
    if [[ $2 ]] && chance 40; then below $((to + 1)) && next=$n; fi
  done >regions
}

annotate() {
  local kind remark= overlapping= mode=()
  pick -S -V -V && kind=$picked
  if chance 50; then overlapping=yes mode=(-M); fi
  write_regions $kind "$overlapping"
  flags=()
  maybe 40 -B
  maybe 50 -q
  [[ $kind == -S ]] || maybe 25 -m
  if ! writes cwb-s-encode -d data -f ../regions "${mode[@]}" "${flags[@]}" $kind added; then
    on_both_sides 'rm -f data/added.*'
    return
  fi
  [[ -s regions ]] || return # then there are no files
  [[ $kind == -S ]] || remark=' # [annotations]'
  declare_attribute "STRUCTURE added$remark"
  list_attributes
  chance 40 || return
  write_regions $kind yes
  writes cwb-s-encode -d data -f ../regions -a -C c "${flags[@]}" $kind added || exit 0
}

write_beads() {
  local next=0 next_there=0 source
  printf 'C\ts\tT\ts\n'
  while range_from $next && ((to < tokens)); do
    source="$from	$to" next=$((to + 1))
    if chance 10; then source="$from	$((from - 1))" next=$from; fi
    if chance 10; then next_there=$((next_there / 2)); fi
    range_from $next_there
    ((to < tokens)) || break
    if chance 10; then to=$((from - 1)); fi
    next_there=$((to + 1))
    pick '' '	87' && printf '%s\t%d\t%d\t1:1%s\n' "$source" $from $to "$picked"
  done
}

align() {
  on_both_sides 'sed -E "s/^ID +c/ID t/" registry/c >registry/t'
  declare_attribute 'ALIGNED t'
  write_beads >beads.align
  if chance 50; then flags=(-D); else flags=(-d data); fi
  maybe 40 -C
  maybe 30 -v
  writes cwb-align-encode "${flags[@]}" ../beads.align || exit 0
  aligned=yes
  reads cwb-align-decode C -A t
}

# ---- Reading ----

add_declarations() {
  local name before=${#flags[@]}
  for name in "${columns[@]}"; do maybe 60 -P "$name"; done
  for name in "${structures[@]}"; do maybe 35 -S "$name"; done
  [[ -z $aligned ]] || maybe 50 -A t
  if ((${#flags[@]} == before)) || chance 20; then flags=("${flags[@]:0:before}" -ALL); fi
}

write_matches() {
  local next=0
  while range_from $next && ((to < tokens)); do
    if chance 20; then echo $from; else echo "$from $to"; fi
    next=$((to + 1 + tokens / 6))
  done >matches
}

decode() {
  local matching=
  flags=()
  pick -L -H -C -Cx -X && maybe 85 $picked
  maybe 30 -n
  pick "${structures[@]}" && maybe 15 -b "$picked"
  if chance 30 && write_matches && [[ -s matches ]]; then
    flags+=(-f ../matches) matching=yes
  else
    below "$tokens" && from=$n && maybe 35 -s $from
    below $((tokens - from)) && maybe 35 -e $((from + n))
  fi
  flags+=(C)
  add_declarations
  if [[ $matching ]]; then
    pick "${valued[@]}" && maybe 40 -V "$picked"
    pick "${structures[@]}" && maybe 30 -c "$picked"
  fi
  reads cwb-decode "${flags[@]}"
}

lexdecode() {
  local flag
  pick "${columns[@]}" && flags=(-P "$picked")
  for flag in -f -n -l -b -s; do maybe 35 $flag; done
  maybe 8 -S
  if chance 30; then
    pick 'the.*' 'HAUS.*' '.*e.*' '[a-f0-9]+' '.' 'a|the' '.*\|.*' '[^a-z].*' && flags+=(-p "$picked")
    maybe 40 -c
    maybe 30 -d
  elif chance 25; then
    printf '%s\n' the 0 absent a Haus __UNDEF__ >words
    flags+=(-F ../words)
    maybe 50 -0
  fi
  reads cwb-lexdecode "${flags[@]}" C
}

s_decode() {
  flags=()
  pick -n -v && maybe 40 $picked
  pick "${structures[@]}" && reads cwb-s-decode "${flags[@]}" C -S "$picked"
}

describe() {
  flags=()
  maybe 50 -s
  maybe 30 -d
  reads cwb-describe-corpus "${flags[@]}" C
}

read_somehow() {
  local times
  for ((times = $1; times > 0; times--)); do
    pick decode decode decode lexdecode s_decode describe && $picked
  done
}

run_case() {
  local state=$((seed * 7919 % 2147483646 + 1)) n picked flags from to command tokens aligned=
  local columns structures valued
  encode || return 0
  list_attributes
  describe
  # CWB cannot index an empty corpus, and its readers need a column called word.
  [[ -s cwb/data/word.corpus ]] || return 0
  tokens=$(($(wc -c <cwb/data/word.corpus) / 4))
  index
  read_somehow 2
  if chance 50; then annotate; fi
  if chance 30; then align; fi
  if chance 80; then compress cwb-huffcode .corpus; fi
  if chance 80; then compress cwb-compress-rdx .corpus.rev .corpus.rdx; fi
  read_somehow 3
  is_sound
}
