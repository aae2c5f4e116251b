# Sourced by the checks that run the C++ library without Python.

# build_driver NAME [CMAKE OPTION...] leaves the program in build/NAME/fingerprint.
build_driver() {
  local folder=build/$1
  shift
  cmake -S . -B "$folder" -G Ninja -DCMAKE_BUILD_TYPE=Release -DONEWAY_WERROR=ON -DONEWAY_PYTHON=OFF "$@" >/dev/null
  cmake --build "$folder" -j "$(nproc)" | grep -v '^\[' || test "${PIPESTATUS[0]}" = 0
}
