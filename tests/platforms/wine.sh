#!/usr/bin/env bash
# Builds a wheel, installs it in a Python for Windows, and runs test_windows.py there under Wine.
# Needs Debian's wine, wine64 and binutils, micromamba and uv.
# Usage: wine.sh FOLDER [pytest's arguments]. What it sets up in FOLDER is used again.
set -euo pipefail
project=$(cd "$(dirname "$0")/../.." && pwd)
mkdir -p "$1" && cd "$1" && shift

# Wine's own C runtime lacks functions that NumPy calls, so conda-forge's takes its place.
export WINEPREFIX=$PWD/wineprefix WINEDEBUG=-all WINEPATH=Z:$PWD/winpy/Library/bin
export WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe=;ucrtbase=n,b"
unset PYTHONPATH MLFLOW_TRACKING_URI
trap 'wineserver --kill || true' EXIT  # of this prefix only

# Under Wine, Python cannot start with a file for its input or output.
python() { true | wine winpy/python.exe "$@" 2>&1 | cat; }

if [ ! -d winpy ]; then
  # 3.12 and later ask Windows for its version in a way that Wine 8 lacks.
  CONDA_OVERRIDE_WIN=10 micromamba create --quiet --yes --prefix "$PWD/winpy" \
    --platform win-64 --channel conda-forge python=3.11
fi
if [ ! -d wineprefix ]; then
  wine wineboot --init
  wine winecfg -v win10
fi
# Pydantic takes its random numbers from a library that Wine 8 lacks. This one passes the call on.
printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >random.def
ld -m i386pep --shared --entry 0 --output winpy/bcryptprimitives.dll random.def

# From a copy without symbolic links, as git makes it on Windows.
rm -rf source dist
git clone --quiet --config core.symlinks=false "$project" source
uv build --quiet --wheel --out-dir dist source
uv pip install --quiet --target winpy/Lib/site-packages --only-binary :all: \
  --python-platform windows --python-version 3.11 \
  --requirements source/pyproject.toml --extra flow --extra cluster pip pytest
python -m pip install --quiet --no-index --no-deps --force-reinstall dist/*.whl

mkdir -p tests/platforms
cp "$project/tests/tiny.wag" tests
cp "$project/tests/platforms/test_windows.py" tests/platforms
python -m pytest -p no:cacheprovider tests "$@"
