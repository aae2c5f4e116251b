#!/usr/bin/env bash
# A wheel, an sdist and a git URL each install into a clean environment outside the checkout and run the main job.
# The wheel also runs the statistical tests on the oldest dependencies that pyproject.toml allows.
set -euo pipefail
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

installs() {
  local bin=$work/$1/bin
  python -m venv "$work/$1"
  shift
  "$bin/python" -m pip install --quiet --disable-pip-version-check -C build-dir=build/package "$@"
  "$bin/oneway" permute "$root/examples/etch.csv" --method exact --json |
    "$bin/python" -c 'import json, sys; assert json.load(sys.stdin)["count"] == 456'
}

python -m build --quiet --no-isolation --sdist --outdir "$work"
python -m build --quiet --no-isolation --wheel --outdir "$work" -C build-dir=build/package
oldest=$(python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"])')
cd "$work"
installs sdist oneway-*.tar.gz
installs git "git+file://$root"
installs wheel oneway-*.whl ${oldest//>=/==} pytest pytest-timeout hypothesis mpmath pandas polars 'pyarrow<21'
cd "$root"
"$work/wheel/bin/python" -m pytest -q \
  tests/data_in tests/model tests/comparisons tests/distributions tests/diagnostics tests/remedies tests/permutation tests/planning
