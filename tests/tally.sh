# Adds up the results of test runners. For scripts that end in one line "N passed, N failed".
passed=0 failed=0 failures=

# Prints the first failure in a log, or else the log's last lines.
gist() { grep -aE -m 1 -B 3 -A 12 '^[ |]*\[?FAIL' "$1" || tail -n 12 "$1"; }

# tally NAME STATUS LOG: counts the runner's closing line, or else the run as one test. Shows the
# log of a failure, and of a success only what it skipped.
tally() {
  local good=0 bad=0 counts
  counts=$(sed -nE -e 's/^([0-9]+) passed, ([0-9]+) failed.*/\1 \2/p' \
    -e 's/.*Synthesis: .*Passing: ([0-9]+) \| Failing: ([0-9]+).*/\1 \2/p' "$3" | tail -n 1)
  if [[ $counts ]]; then read -r good bad <<<"$counts"; else good=$(($2 == 0)); fi
  if (($2 != 0 && bad == 0)); then bad=1; fi
  if ((bad)); then
    sed 's/^/  | /' "$3"
    echo "FAIL $1 ($bad of $((good + bad)))"
    failures+=$1$'\n'$(gist "$3" | cut -c1-200 | sed 's/^/  | /')$'\n'
  else
    grep -aE '^\[?SKIP' "$3"
    echo "ok   $1 ($good)"
  fi
  passed=$((passed + good)) failed=$((failed + bad))
}

# Repeats the failures, since of a long log people and services may see only the end.
total() {
  if [[ $failures ]]; then printf '\nWhat failed:\n%s' "$failures"; fi
  echo "$passed passed, $failed failed"
  ((failed == 0 && passed > 0))
}
