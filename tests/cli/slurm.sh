# build --slurm, against a mock of Slurm that runs each job at once. `make check-cluster` has the
# real one.

# The mock notes its arguments in calls/JOB, one a line.
mock_slurm() {
  mkdir mock calls
  cat >mock/sbatch <<'END'
#!/usr/bin/env bash
job=$(($(ls "$MOCK/../calls" | wc -l) + 1)) tasks=- wait=false status=0
printf '%s\n' "$@" >"$MOCK/../calls/$job"
for word; do
  case $word in
    --refused) echo 'sbatch: unrecognized option' >&2; exit 255 ;;
    --array=*) tasks=${word#*=} ;;
    --chdir=*) cd "${word#*=}" || exit ;;
    --output=*) log=${word#*=} ;;
    --wait) wait=true ;;
  esac
done
echo "$job;cluster"
for range in ${tasks//,/ }; do
  for task in $([[ $range == - ]] && echo 0 || seq "${range%-*}" "${range#*-}"); do
    SLURM_ARRAY_TASK_ID=$task sh "${!#}" >"${log//%a/$task}" 2>&1 || status=$?
  done
done
! $wait || exit $status
END
  printf '#!/bin/sh\nprintf "%%s\\n" "${QUEUE:-}"\n' >mock/squeue
  chmod +x mock/*
  export MOCK=$PWD/mock PATH=$PWD/mock:$PATH
}

document() { echo "<text id=\"$1\">"; skewed 50; printf 'only%s\tt\n</text>\n' "$1"; }

inputs() {
  mkdir in
  document a >'in/1 a b.vrt'
  document b >"in/2 it's \"\$(false)\".vrt"
  document c >in/$'3 *\n%j.vrt'
  document d >in/4.vrt
  : >in/5-empty.vrt
}

on_cluster() { cwbc build --slurm --columns word,pos --name c -d 'my data' "$@"; }
locally() { cwbc build --columns word,pos --name local -d data "$@" >/dev/null; }

test_the_result_is_that_of_a_local_build() {
  mock_slurm && inputs && locally in
  on_cluster --wait --tasks 2 --title 'It'\''s $HOME' --sbatch '-p short --comment="a b"' \
    --sbatch --nice --merge-sbatch --mem=9G in >summary 2>message
  same "$(cat message)" ''
  same_data data 'my data'
  grep -qF 'NAME "It'\''s $HOME"' registry/c
  grep -q 'Corpus C: 204 tokens' summary
  same "$(ls registry)" $'c\nlocal'
  not test -e 'my data.slurm/parts'
  same "$(grep -cxe '--array=1-2' -e '--comment=a b' -e --nice -e --mem=9G calls/1)" 3
  same "$(grep -cxe '--dependency=afterany:1' -e '--comment=a b' -e --mem=9G calls/2)" 3
}

test_only_failed_and_changed_parts_are_redone() {
  mock_slurm && inputs
  printf '\xff\tx\n' >>in/2*
  refused 'task 2 failed.*my data.slurm/task-2.log' on_cluster --wait in
  grep -q 'not UTF-8' message
  grep -q 'not UTF-8' 'my data.slurm/task-2.log'
  not test -e registry/c -o -e 'my data'
  on_cluster in >/dev/null
  grep -qx -e '--array=2' calls/3
  grep -q 'Task 2 failed.*task-2.log' 'my data.slurm/merge.log'
  document b2 >in/2*
  document d2 >>in/4.vrt
  on_cluster --wait in >/dev/null
  grep -qx -e '--array=2,4' calls/5
  locally in
  same_data data 'my data'
}

test_a_failed_merge_keeps_the_parts() {
  mock_slurm && inputs
  refused 'merge.log' on_cluster --wait --prefixes lemma in
  grep -q lemma message
  on_cluster --wait in >/dev/null
  same "$(ls calls | xargs)" '1 2 3'
  not grep -q dependency calls/3
  cwbc check c
}

test_splitting_and_warnings_of_tasks() {
  mock_slurm && inputs
  echo short >>in/4.vrt
  cwbc build --slurm --wait --name c --work elsewhere --split-at 110 in >summary
  grep -q 'fewer fields' summary
  cwbc build --name local --split-at 110 in >/dev/null 2>&1
  same_data data/c_01 data/local_01
  same_data data/c_02 data/local_02
  test -f elsewhere/c.slurm/merge.log
}

test_a_dry_run_prints_scripts_that_work() {
  mock_slurm && inputs && locally in
  on_cluster --dry-run in >printed
  same "$(ls calls)" ''
  not test -e 'my data.slurm'
  mkdir -p 'my data.slurm/parts'
  awk '/^==> .* <==$/ { file = substr($0, 5, length - 8); next } { print >file }' printed
  sh commands >/dev/null
  grep -qx -e '--dependency=afterany:1' calls/2
  same_data data 'my data'
}

test_refusals() {
  mock_slurm && inputs && locally in
  refused 'standard input' on_cluster -
  refused 'nowhere.vrt' on_cluster nowhere.vrt
  refused 'empty' on_cluster in/5-empty.vrt
  refused 'append' on_cluster --append in
  refused 'registered to another folder' on_cluster --name local in
  refused 'need --slurm' cwbc build --wait in
  refused 'open quote' on_cluster --sbatch "'" in
  refused 'sbatch: there is no such' env PATH=/nowhere "$(command -v cwbc)" build --slurm in
  same "$(ls calls)" ''
  refused 'did not accept' on_cluster --sbatch --refused in
  QUEUE=$'5 /other\n77 '"$PWD/my data.slurm" refused 'job 77 .*still in the queue' on_cluster in
}

test_a_rebuild_knows_the_files_behind_the_parts() {
  mock_slurm && inputs
  on_cluster --wait --tasks 2 --title Web in >/dev/null
  document e >in/4.vrt
  says '^Replaced +C of 204 tokens, built from /.*/in/1 a b.vrt' on_cluster --wait --tasks 3 in
  not grep -q warning message
  grep -q 'NAME "Web"' registry/c
  says 'other inputs: /.*/in/1 a b.vrt' on_cluster --wait in/4.vrt
}
