# Adds up the results of test runners. For scripts that end in one line "N passed, N failed".
passed=0 failed=0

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
  else
    grep -aE '^\[?SKIP' "$3"
    echo "ok   $1 ($good)"
  fi
  passed=$((passed + good)) failed=$((failed + bad))
}

total() {
  echo "$passed passed, $failed failed"
  ((failed == 0 && passed > 0))
}
