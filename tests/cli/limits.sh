# Beyond each limit of cwbc(1) comes a quick refusal, and below them no input takes quadratic time.

# Runs a command within 1 GB and ten seconds. They are CPU seconds, so a busy machine does no harm.
capped() (
  ulimit -v 1000000 -t 10
  "$@"
)

# Succeeds if the capped command exits with 1 and a message that matches $1, leaving no file.
beyond() {
  local status=0
  needs_no_sanitizer
  capped "${@:2}" >/dev/null 2>message || status=$?
  same $status 1
  grep -Eq -- "$1" message || { cat message; return 1; }
  same "$(find data registry -type f)" ''
}

endless() { yes "$1" | tr -d '\n'; }
numbered() { seq 1 inf | sed "s|.*|$1|"; }

test_an_endless_line() {
  local piece
  for piece in x '<s a="' ' ' $'\t' '",'; do
    beyond ':1: .*16 MiB' encode -xsB < <(endless "$piece")
    beyond ':1: .*16 MiB' build - < <(endless "$piece")
  done
  beyond ':2: .*16 MiB' encode < <(echo a && endless $'\r')
  beyond ':1: .*16 MiB' encode -c utf8 < <(printf '\xff\xfe' && endless x)
  beyond ':1: .*16 MiB' encode < <(endless x | gzip -1)
  beyond ':1: .*16 MiB' cwb-s-encode -d data -V s < <(endless x)
  beyond ':1: .*16 MiB' cwbc dictionary -o data/dictionary - < <(endless x)
  beyond ':1: .*(16 MiB|NUL)' encode </dev/zero
}

test_too_many_columns() {
  beyond 1024 encode $(seq -f '-P c%g' 1024)
  beyond 1024 build - < <(yes "$(seq -s $'\t' 1025)")
  beyond 1024 build - < <(seq -s $'\t' 1000000)
}

test_too_many_attributes() {
  beyond 4096 encode $(seq -f '-S s%gx' 4097)
  beyond 4096 encode -S "s:255$(printf '+a%dx' {1..16})"
  beyond 4096 build - < <(numbered '<t&x/>\na')
  beyond 4096 build - < <(numbered '<s a&x="">\na\n</s>')
}

test_too_deep() {
  beyond 255 encode -S s:256
  beyond 255 encode -S s:99999999999999999999
  beyond 255 build - < <(repeat '<s>\na\n' 100000 && repeat '</s>\n' 100000)
}

test_too_long_a_name() {
  beyond 200 encode -P "$(repeat x 201)"
  beyond 200 cwbc build --name "$(repeat x 201)" -d data "$INPUTS/sample.vrt"
}

test_a_long_value_is_cut_with_a_warning() {
  needs_no_sanitizer
  repeat x 1000000 | capped warned 4095 encode
  same "$(wc -c <data/word.lexicon)" 4096
}

test_the_most_columns_and_structures_fit_few_descriptors() {
  needs_no_sanitizer
  { echo '<s1x>' && seq -s $'\t' 1024 && echo '</s1x>'; } >in.vrt
  ulimit -n 64
  capped encode -j4 -f in.vrt $(seq -f '-P c%g' 1023) $(seq -f '-S s%gx' 4096)
  same "$(ls -A data | wc -l)" $((3 * 1024 + 4096))
}

test_many_threads_fit_the_longest_lines() {
  needs_no_sanitizer
  for _ in {1..8}; do head -c 16777216 /dev/zero | tr '\0' x && echo; done | capped encode -q -j64
  same "$(wc -c <data/word.corpus)" 32
}

# Each input has about a million repeats, which a quadratic step would take hours over.
test_awkward_input_takes_linear_time() {
  local file status
  needs_no_sanitizer
  { printf a && repeat $'\xcc\x81' 500000 && repeat $'\xcc\x96' 500000; } >marks.in
  { printf 'a\nb' && repeat '\r' 1000000; } >returns.in
  repeat '&#' 1000000 >entities.in
  repeat '\377\303' 1000000 >invalid.in
  { printf 'a\t|' && seq -s '|' 500000; } >set.in
  { printf '<s ' && repeat 'n="1" ' 500000 && printf '>\na\n'; } >repeats.in
  { printf '<s ' && seq -f 'a%g=1' -s ' ' 500000 && printf '>\na\n'; } >attributes.in
  repeat '<s>\na\n' 500000 >starts.in
  seq -f $'</t%g>\na' 500000 >ends.in
  { printf 'word,pos\n' && repeat '"' 2000000 && echo ,b; } >quotes.in
  for file in *.in; do
    echo "$file"
    capped encode -q -f "$file" -xsBC -c utf8 -P set/ -S s:3+n
    status=0
    capped build "$file" 2>message || status=$?
    ((status <= 1))
    not grep -q memory message
  done
}
