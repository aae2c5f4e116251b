#!/usr/bin/env bash
# GCC, Clang, aarch64 and an x86 CPU without AVX must all give the same answers.
# Needs Debian's clang, g++-aarch64-linux-gnu and qemu-user, on x86-64.
set -euo pipefail
source tools/driver.sh

# agrees NAME SETS COMMAND... checks which instruction sets the command ran, and what it found.
agrees() {
  local name=$1 sets=$2
  shift 2
  "$@" >"build/$name.txt" 2>"build/$name.log" || { cat "build/$name.log"; exit 1; }
  grep -x "ran: $sets" "build/$name.log" | sed "s/^/$name /"
  diff build/gcc.txt "build/$name.txt"
}

# The linker keeps one copy of a weak symbol, and a copy compiled for AVX-512 would crash an older CPU.
shares_no_code() {
  local shared
  shared=$(find "build/$1" -path '*kernels_avx*' -name '*.o' -exec nm -C --defined-only {} + | grep ' W ' || true)
  [ -z "$shared" ] || { echo "$1 kernels share code with other instruction sets:"$'\n'"$shared"; exit 1; }
}

build_driver gcc -DCMAKE_CXX_COMPILER=g++
build_driver clang -DCMAKE_CXX_COMPILER=clang++
build_driver aarch64 -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_EXE_LINKER_FLAGS=-static
shares_no_code gcc
shares_no_code clang

build/gcc/fingerprint >build/gcc.txt
agrees clang 'baseline.*' build/clang/fingerprint
agrees no-avx baseline qemu-x86_64 -cpu Nehalem build/gcc/fingerprint
agrees aarch64 'baseline neon' qemu-aarch64 build/aarch64/fingerprint
echo "All agree on $(wc -l <build/gcc.txt) results"
