#!/usr/bin/env bash
# Runs both libFuzzer targets side by side under AddressSanitizer and UBSan: fuzz.sh [SECONDS]. Needs Clang 16.
# Findings land in build/fuzz/inputs.
set -euo pipefail
cd "$(dirname "$0")/.."
cmake -S . -B build/fuzz -DCMAKE_CXX_COMPILER=clang++-16 -DBITWEAR_FUZZ=ON -DBITWEAR_SANITIZE=address,undefined >/dev/null
cmake --build build/fuzz --parallel "$(nproc)"
npx tsx test/native/write-inputs.ts build/fuzz/inputs
cd build/fuzz/inputs
printf '%s\n' parser decoders | xargs -P 2 -I {} env ../fuzz-{} {} -max_total_time="${1:-600}" -max_len=2048 -verbosity=0 -print_final_stats=1
