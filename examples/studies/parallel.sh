#!/bin/sh
# Runs a study in shards with GNU parallel, and merges them:
#   parallel.sh STUDY.yaml DIR SHARDS [options for parallel]
# For machines that share the folders, add: --sshlogin first,second --workdir .
set -eu
study=$1 folder=$2 shards=$3
shift 3
panscope=${PANSCOPE:-panscope}

# A shard with a failed condition exits with 1. The merge reports that, and any missing shard.
seq "$shards" |
    parallel --quote "$@" "$panscope" run "$study" -o "$folder" --shard "{}/$shards" --jobs 1 --quiet ||
    true
"$panscope" report "$folder" -o "$folder"
