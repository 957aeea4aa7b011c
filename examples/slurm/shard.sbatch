#!/usr/bin/env bash
#SBATCH --job-name=bitwear-shard
#SBATCH --cpus-per-task=2
# One shard of one trace. Arguments: OUT_DIR SHARDS [FLAGS OF bitwear eval]
set -euo pipefail
out=$1 shards=$2
shift 2
mapfile -d '' traces <"$out/traces"
trace=$((SLURM_ARRAY_TASK_ID / shards))
shard=$((SLURM_ARRAY_TASK_ID % shards + 1))
report="$out/trace-$trace-shard-$shard.json"
"${BITWEAR:-bitwear}" eval --shard "$shard/$shards" --threads "$SLURM_CPUS_PER_TASK" --json "$@" -- "${traces[trace]}" >"$report.part"
mv -- "$report.part" "$report"
