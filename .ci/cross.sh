# shellcheck shell=bash
# What .ci/arm and .ci/windows share. Each takes a folder to work in, and keeps its downloads there.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
work=$(realpath -m "${1:?usage: bash $0 FOLDER}")
python=$(realpath -s "${PYTHON:-.venv/bin/python}") # this machine's, with ocrtool installed
mkdir -p "$work"
unset PYTHONPATH
export OCRTOOL_NO_SKIPS=1

kernel_tests=(
  tests/engines/network/test_{forward,resample}.py
  tests/engines/classic/test_{classifier,features}.py
  tests/engines/template/test_correlation.py
  tests/support/test_simd.py
)

# The build is in a copy of the checkout, with the C that Cython has already written.
mkdir -p "$work/tree"
git ls-files -z --cached --others --exclude-standard | xargs -0 cp -p --parents -t "$work/tree"
[ ! -d build/cython ] || find build/cython -name '*.c' -exec cp -p --parents -t "$work/tree" {} +

# Unlike pip, uv can choose the dependencies of another system.
if [ ! -e "$work/tools/bin/uv" ]; then
  "$python" -m venv "$work/tools"
  "$work/tools/bin/pip" install --quiet --disable-pip-version-check uv 'setuptools>=77' 'cython>=3.1'
fi

# install_for PLATFORM PYTHON_VERSION FOLDER [PACKAGE_OR_OPTION...]: the dependencies, and more.
install_for() {
  "$work/tools/bin/uv" pip install --quiet --python "$work/tools" --python-platform "$1" \
    --python-version "$2" --target "$3" --requirement "$checkout/pyproject.toml" "${@:4}"
}

# build_with SUFFIX COMPILER COMPILER_FLAGS LINKER_FLAGS: goes to the copy, and builds it.
build_with() {
  cd "$work/tree"
  SETUPTOOLS_EXT_SUFFIX=$1 CC=$2 CFLAGS="-DNDEBUG -fwrapv $3" LDSHARED="$2 -shared" LDFLAGS=$4 \
    "$work/tools/bin/python" setup.py build_ext --inplace >"$work/build.log" 2>&1 ||
    { tail -50 "$work/build.log"; exit 1; }
}

# reads_alike COMMAND...: that Python must give the scores and the text that this machine's does.
reads_alike() {
  (cd "$checkout" && "$python" tests/kit/fingerprint.py) >"$work/expected.txt"
  "$@" tests/kit/fingerprint.py | diff "$work/expected.txt" -
  echo "The networks' scores and the sample page's text are the same."
}
