#!/usr/bin/env bash
# Evaluates traces on a Slurm cluster: a job array with a task for each trace and shard, then a job that merges them.
#
#     submit.sh OUT_DIR SHARDS TRACE... [-- FLAGS OF bitwear eval]
#
# OUT_DIR must be new, and on a file system that every node shares. The result is OUT_DIR/reports.json, with a line
# for each trace. It prints the id of the merge job. Set BITWEAR to the program if that is not on the nodes' PATH, and
# SBATCH_PARTITION and the like as for sbatch.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

fail() {
  echo "submit.sh: $1" >&2
  exit 2
}

[[ $# -ge 3 && $2 =~ ^[1-9][0-9]*$ && $3 != -- ]] || fail "usage: submit.sh OUT_DIR SHARDS TRACE... [-- FLAGS]"
out=$1 shards=$2 traces=()
shift 2
while [[ $# -gt 0 && $1 != -- ]]; do
  [[ -f $1 ]] || fail "$1 is not a file"
  traces+=("$1")
  shift
done
[[ $# -eq 0 ]] || shift
[[ ! -e $out ]] || fail "$out exists; name a new folder"

mkdir -p -- "$out"
printf '%s\0' "${traces[@]}" >"$out/traces"
logs=${out//%/%%}
array=$(sbatch --parsable --array="0-$((${#traces[@]} * shards - 1))" --output="$logs/shard-%a.log" \
  "$here/shard.sbatch" "$out" "$shards" "$@")
sbatch --parsable --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes --output="$logs/merge.log" \
  "$here/merge.sbatch" "$out" "${#traces[@]}"
