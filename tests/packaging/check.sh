#!/usr/bin/env bash
# check.sh BUILD: package a shared build that has debugging information, and use it from outside the
# checkout in every way that the manual offers. With --new-baseline, record its ABI instead.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$(cd "$1" && pwd)
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
cp -r "$root/tests/packaging/consumer" "$outside"
cd "$outside"

fail() {
    echo "Packaging: $*" >&2
    exit 1
}

cmake --install "$build" --prefix "$outside/first" >/dev/null
mv first prefix # an installed tree can move
library=$outside/prefix/lib/libgfbatch.so
baseline=$root/tests/packaging/libgfbatch.abi
abidw --headers-dir prefix/include --drop-private-types --exported-interfaces-only --no-corpus-path \
    --no-comp-dir-path --no-show-locs --short-locs --no-elf-needed "$library" >current.abi
if [[ ${2:-} == --new-baseline ]]; then
    cp current.abi "$baseline"
    exit
fi
abidiff --no-added-syms "$baseline" current.abi || fail "the ABI has changed"
sed "0,/name='GFB_ERR_SPEC' value='2'/s//name='GFB_ERR_SPEC' value='9'/" current.abi >planted.abi
! abidiff --no-added-syms "$baseline" planted.abi >/dev/null || fail "a planted change to the ABI passed"

readelf -d "$library" | grep 'soname: \[libgfbatch.so.0\]' >/dev/null || fail "the soname is wrong"
diff <(nm -D --defined-only "$library" | awk '{print $3}' | sort) \
    <(cc -E -P prefix/include/gfbatch.h | grep -o '\bgfb_[a-z_]*(' | tr -d '(' | sort) ||
    fail "the exports differ from the header"
! nm -g --defined-only prefix/lib/libgfbatch.a | awk 'NF == 3 {print $3}' | grep -v '^gfb_' ||
    fail "the archive has names without the prefix"
strict=(-Wall -Wextra -pedantic -Werror -fsyntax-only prefix/include/gfbatch.h)
cc -std=c99 -x c "${strict[@]}"
c++ -std=c++11 -x c++ "${strict[@]}"
[[ -z $(groff -man -ww -z prefix/share/man/man1/gfbatch.1 2>&1) ]] || fail "the man page has errors"
prefix/bin/gfbatch selftest >/dev/null

# consume NAME CMAKE_OPTION...
consume() {
    cmake -S consumer -B "$1" "${@:2}" >/dev/null
    cmake --build "$1" --parallel "$(nproc)" >/dev/null
    "$1/consumer"
    "$1/static_consumer"
}

consume found -DCMAKE_PREFIX_PATH="$outside/prefix"

export PKG_CONFIG_PATH=$outside/prefix/lib/pkgconfig
read -ra flags < <(pkg-config --cflags --libs gfbatch)
c++ -x c++ consumer/consumer.c "${flags[@]}" -o by_pkg_config
LD_LIBRARY_PATH=prefix/lib ./by_pkg_config

cpack --config "$build/CPackConfig.cmake" -B deb >/dev/null
dpkg-deb --field deb/gfbatch_*.deb Depends | grep libjansson >/dev/null || fail "the .deb lacks a dependency"
dpkg-deb --extract deb/gfbatch_*.deb unpacked
unpacked/usr/bin/gfbatch info --field aes >/dev/null
consume from_deb -DCMAKE_PREFIX_PATH="$outside/unpacked/usr"

# This one also shows that the library builds with no CUDA toolkit, and then says so.
git clone --quiet --bare "$root" origin.git
git -C origin.git branch --force tested HEAD
consume fetched -DGFBATCH_URL="file://$outside/origin.git" -DGFBATCH_TAG=tested -DGFB_CUDA=OFF -DCMAKE_C_FLAGS='-O0 -DGFB_UNSPECIALISED'
! GFB_BACKEND=cuda fetched/consumer || fail "a build without kernels used the GPU"
echo "Packaging: all consumers ran."
