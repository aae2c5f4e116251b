#!/usr/bin/env bash
# The tests under the address and undefined-behaviour sanitizers, and every threaded loop under the thread sanitizer.
# Needs Debian's clang and libclang-rt-dev.
set -euo pipefail
source tools/driver.sh

build_driver thread -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS=-fsanitize=thread -DCMAKE_CXX_FLAGS_RELEASE='-O1 -gline-tables-only'
# The thread sanitizer needs a fixed address space, which not every container grants.
fixed=(setarch -R)
"${fixed[@]}" true 2>/dev/null || fixed=()
TSAN_OPTIONS=halt_on_error=1 "${fixed[@]}" build/thread/fingerprint >/dev/null

flags='-fsanitize=address,undefined,float-cast-overflow -fno-sanitize=vptr,function -fno-sanitize-recover=all -shared-libasan -D_GLIBCXX_ASSERTIONS'
CXX=clang++ CXXFLAGS="$flags" python -m pip install --quiet --no-build-isolation --no-deps --upgrade \
  -C build-dir=build/address -C install.strip=false -C cmake.args=-DCMAKE_CXX_FLAGS_RELEASE=-O1 --target build/address/site .
# Python is not linked against libstdc++, whose exceptions the sanitizer must see from the start.
LD_PRELOAD="$(clang++ -print-file-name="libclang_rt.asan-$(uname -m).so") $(clang++ -print-file-name=libstdc++.so)" \
  ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 PYTHONPATH="$PWD/build/address/site" \
  python -m pytest -q -x --capture=sys -m 'not other_processes' \
  tests/data_in tests/model tests/comparisons tests/distributions tests/diagnostics tests/remedies tests/permutation tests/planning tests/files
