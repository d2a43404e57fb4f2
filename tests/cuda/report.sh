#!/usr/bin/env bash
# report.sh BUILD: the device, the tests, and CPU against GPU. It goes on after a failure.
build=$1
failures=0
step() {
    printf '\n==== %s\n' "$1"
    "$(dirname "$0")/with_gpu.sh" "$build/cuda-double" "${@:2}" || { echo "FAILED: $1"; ((++failures)); }
}

"$build/bin/gfbatch" --version
git describe --always --dirty 2>/dev/null
uname -srm
grep -m 1 'model name' /proc/cpuinfo
"$(sed -n 's/^GFB_NVCC:FILEPATH=//p' "$build/CMakeCache.txt")" --version | grep release
nvidia-smi --query-gpu=name,compute_cap,driver_version,memory.total --format=csv 2>/dev/null

for field in rs paper-16-13 'gf(2^64)' xts; do
    step "The kernels for $field" "$build/bin/gfbatch" info --field "$field" --backend cuda --test-kernels
done
step "The tests" "$build/bin/test_cuda_kernels" cuda

# The double has no speed, so it gets sizes that it can check quickly.
small=()
[[ -d $build/cuda-double ]] && small=(--count 16)
for case in mul:paper-16-13 'mul:gf(2^64)' mul:xts encode:rs 'matmul:gf(2^64)' matmul:paper-16-13; do
    step "CPU against GPU: ${case/:/ in }" "$build/bin/gfbatch" bench --operation "${case%:*}" \
        --field "${case#*:}" --method auto "${small[@]}"
done
printf '\n%s step(s) failed. To report this run, send build/gpu-report.txt.\n' "$failures"
((failures == 0))
