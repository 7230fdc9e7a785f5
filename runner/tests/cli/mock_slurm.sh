#!/usr/bin/env bash
# Slurm's commands, as far as waitlab uses them. It acts as the one that it is linked as, and keeps its state in $MOCK.
#   MAX_SUBMIT  the most tasks that may be pending or running       REASON  keeps tasks pending while $MOCK/hold exists
#   BREAK_AT    the submission that fails for no lasting reason     LAG     seconds for which a finished file is hidden
#   MUTE_AT     the one that is accepted, but seems to fail
set -u
shopt -s nullglob

run_task() {
  local state=$MOCK/task-$1-$2 folder part=part-$(($4 + $2))
  folder=$(dirname "$3")
  while [ -e "$MOCK/hold" ] && [ -e "$state" ]; do sleep 0.05; done
  grep -qs PENDING "$state" || return
  SLURM_ARRAY_TASK_ID=$2 sh "$3" "$4" && outcome=COMPLETED || outcome=FAILED
  [ -z "${LAG-}" ] || mv "$folder/$part" "$MOCK/$part"
  echo "$2|$outcome|None" >"$MOCK/next-$1-$2" && mv "$MOCK/next-$1-$2" "$state"
  [ -z "${LAG-}" ] || { sleep "$LAG" && mv "$MOCK/$part" "$folder/$part"; }
}

case $(basename "$0") in
scontrol) echo "MaxArraySize = ${ARRAY_SIZE-1001}" ;;
squeue)
  if [[ $* == *--me* ]]; then cat /dev/null "$MOCK"/script-*; else cat /dev/null "$MOCK/task-${*: -1}"-*; fi
  ;;
scancel)
  echo "$1" >>"$MOCK/cancelled"
  rm -f "$MOCK/task-$1"-*
  ;;
sbatch)
  [ "$1" != --version ] || exit 0
  array=${*: -3:1} script=${*: -2:1} first=${*: -1}
  IFS=, read -ra runs <<<"${array#--array=}"
  tasks=$(for run in "${runs[@]}"; do seq "${run%-*}" "${run#*-}"; done)
  active=$(cat /dev/null "$MOCK"/task-* | grep -c PENDING)
  if [ $((active + $(wc -l <<<"$tasks"))) -gt "${MAX_SUBMIT-1000}" ]; then
    echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2
    echo "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy" >&2
    exit 1
  fi
  touch "$MOCK/accepted"
  job=$(($(wc -l <"$MOCK/accepted") + 1))
  if [ "$job" = "${BREAK_AT-}" ]; then
    echo "sbatch: error: Socket timed out on send/recv operation" >&2
    exit 1
  fi
  echo "$array" >>"$MOCK/accepted"
  for task in $tasks; do
    echo "$task|PENDING|${REASON-None}" >"$MOCK/task-$job-$task"
    run_task "$job" "$task" "$script" "$first" </dev/null >/dev/null 2>&1 &
  done
  echo "$job|$script $first" >"$MOCK/script-$job"
  if [ "$job" = "${MUTE_AT-}" ]; then
    echo "sbatch: error: Socket timed out on send/recv operation" >&2
    exit 1
  fi
  echo "$job"
  ;;
esac
