# A few of the random cases of `make compare`.

test_random_cases_agree_with_cwb() {
  needs_cwb
  TMPDIR=$PWD "$TOP/tests/compare/run" "$(dirname "$(command -v cwbc)")/.." 1 12
}
