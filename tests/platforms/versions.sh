#!/usr/bin/env bash
# Runs the tests with the lowest versions that pyproject.toml allows, on Python 3.11, and with the
# newest, on conda-forge's newest Python. Needs uv and micromamba.
# Usage: versions.sh FOLDER [pytest's arguments]. What it sets up in FOLDER is used again.
set -euo pipefail
project=$(cd "$(dirname "$0")/../.." && pwd)
mkdir -p "$1" && folder=$(cd "$1" && pwd) && shift
cd "$project"

status=0
for kind in lowest newest; do
  python=python resolution=highest
  [ $kind = newest ] || python=python=3.11 resolution=lowest-direct
  if [ ! -d "$folder/$kind" ]; then
    micromamba create --quiet --yes --prefix "$folder/$kind-python" --channel conda-forge $python
    uv venv --quiet --python "$folder/$kind-python/bin/python" "$folder/$kind"
  fi
  install=(uv pip install --quiet --python "$folder/$kind")
  "${install[@]}" --upgrade --resolution $resolution --requirements pyproject.toml \
    --extra flow --extra opm --extra cluster --extra editor
  "${install[@]}" --no-deps --editable .
  "${install[@]}" hypothesis playwright pytest pytest-xdist
  echo "== $kind: $("$folder/$kind/bin/python" --version)"
  "$folder/$kind/bin/python" -m pytest "$@" || status=1
done
exit $status
