# cwbc serve, as a real process on a free port of loopback, and cwbc lemmatize --connect

# Sets server, address and port. Listening comes before the line that says so.
start() {
  cwbc dictionary -o french "$TOP/testdata/lexicon/french.mlex"
  rm -f said && mkfifo said
  cwbc serve --port 0 "$@" french >said 2>complaints &
  server=$!
  trap 'kill $server 2>/dev/null || true' EXIT
  read -r _ _ address <said
  port=${address##*:}
}

stop() {
  kill -TERM $server
  wait $server
  trap - EXIT
  same "$(cat complaints)" ''
}

# Sets fd.
connect() { exec {fd}<>"/dev/tcp/127.0.0.1/$port"; }

# expect FD LINE...
expect() {
  local wanted line
  for wanted in "${@:2}"; do
    IFS= read -r -t 60 line <&"$1"
    same "$line" "$wanted"
  done
}

# The server has closed the connection, and sent nothing more.
expect_end() { same "$(timeout 60 cat <&"$1" && echo end)" end; }

works() { same "$(cwbc lemmatize --connect "$address" yeux)" $'yeux\tœil\tnc'; }

test_the_protocol_is_lines_with_pipelining() {
  start
  same "${address%:*}" 127.0.0.1
  connect
  printf 'portes\r\nx\tmore\n\nye' >&$fd
  expect $fd $'portes\tporte\tnc' $'portes\tporter\tv' '' $'x\t__UNDEF__\t__UNDEF__' '' \
    $'\t__UNDEF__\t__UNDEF__' ''
  echo ux >&$fd
  expect $fd $'yeux\tœil\tnc' ''
  stop
  expect_end $fd
  refused 'cannot connect' cwbc lemmatize --connect "$address" la
}

test_the_client_prints_what_a_local_dictionary_gives() {
  start
  { repeat 'la\nportes\nnone\n<s>\n' 30000 && repeat x 5000; } >forms
  for flags in '' --vrt '--category v'; do
    cwbc lemmatize $flags --connect "$address" <forms | cmp - <(cwbc lemmatize $flags french <forms)
  done
  stop
}

test_a_hundred_connections_at_once() {
  local fds=() i
  start
  for i in {0..99}; do
    connect
    fds+=("$fd")
    printf 'form%d\nye' "$i" >&$fd
  done
  for i in {99..0}; do
    echo ux >&"${fds[i]}"
    expect "${fds[i]}" "form$i"$'\t__UNDEF__\t__UNDEF__' '' $'yeux\tœil\tnc' ''
  done
  stop
}

test_a_hundred_clients_at_once() {
  local clients=() i
  start
  repeat 'la\nportes\nnone\n' 300 >forms
  cwbc lemmatize french <forms >expected
  for i in {1..100}; do
    cwbc lemmatize --connect "$address" <forms >"out$i" &
    clients+=($!)
  done
  for i in {1..100}; do
    wait "${clients[i - 1]}"
    cmp "out$i" expected
  done
  stop
}

test_a_client_that_never_reads_or_vanishes_hurts_no_other() {
  local writer
  start
  connect
  yes portes >&$fd &
  writer=$!
  for _ in {1..10}; do works; done
  kill $writer
  exec {fd}>&-
  works
  stop
}

test_a_long_line_ends_the_connection() {
  start
  connect
  { repeat x 4095 && printf '\r\n' && repeat x 100000; } >&$fd
  expect $fd "$(repeat x 4095)"$'\t__UNDEF__\t__UNDEF__' '' 'error: the line is too long'
  expect_end $fd
  works
  stop
}

test_an_idle_client_is_dropped_and_ours_comes_back() {
  start --idle 1
  coproc cwbc lemmatize --connect "$address"
  echo yeux >&"${COPROC[1]}"
  expect "${COPROC[0]}" $'yeux\tœil\tnc'
  connect
  expect $fd 'error: idle for too long'
  expect_end $fd
  echo yeux >&"${COPROC[1]}"
  expect "${COPROC[0]}" $'yeux\tœil\tnc'
  stop
}

test_connections_are_limited() {
  local first
  start --connections 1
  connect
  first=$fd
  connect
  expect $fd 'error: too many connections'
  expect_end $fd
  refused 'too many connections' cwbc lemmatize --connect "$address" la
  echo yeux >&$first
  expect $first $'yeux\tœil\tnc' ''
  exec {first}>&-
  works
  stop
}

test_a_port_in_use_is_reported() {
  start
  refused "$address: cannot listen" cwbc serve --port "$port" french
  stop
}
