# make demo   set up .venv and read the sample page
# make test   run the tests on all cores; those that train networks need `make extras`
# make lint   run ruff, mypy, cython-lint and import-linter
# make dist   build the sdist and the wheel into dist/
# make eng    train the bundled model again (see langdata/eng)
# make judge  fit the judge again; `make detector` trains the line detector (see recipes/)
# make rus    build build/rus.traineddata; each folder of langdata/ is such a recipe

PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALLED = $(VENV)/.installed
KERNELS := $(shell find ocrtool -name '*.pyx' -o -name '*.pxd' -o -name '*.h')

.PHONY: demo test extras lint dist install clean
.DELETE_ON_ERROR:

demo: install
	$(BIN)/ocrtool recognize examples/sample.png -

test: install $(VENV)/.extra-test
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python -m pytest -n auto --dist loadfile $(PYTEST_ARGS)

# PyTorch is several GB on most machines, so `make test` leaves it out.
extras: $(VENV)/.extra-train $(VENV)/.extra-test

lint: extras $(VENV)/.extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32  # finds calls that only POSIX has
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/cython-lint $(filter-out %.h,$(KERNELS))
	$(BIN)/lint-imports

dist: $(VENV)/.extra-dist
	$(BIN)/python -m build

# Where Python may not write bytecode itself, every start would compile the sources again.
install: $(INSTALLED)
	@$(BIN)/python -m compileall -q ocrtool

clean:
	rm -rf $(VENV) build dist *.egg-info
	find ocrtool -name '*.so' -delete

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"ocrtool needs Python 3.11 or later; try: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

# The install is editable, so only a changed kernel or dependency calls for another.
$(INSTALLED): pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	@echo "Installing ocrtool into $(VENV); compiling its kernels takes a few minutes."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

# The packages of one extra. `pip install .[extra]` would compile the kernels again.
$(VENV)/.extra-%: pyproject.toml | $(INSTALLED)
	$(BIN)/python -c 'import tomllib; project = tomllib.load(open("$<", "rb"))["project"]; \
		print(*project["optional-dependencies"]["$*"], sep="\n")' > $@
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --requirement $@

-include langdata/*/*.mk recipes/*/*.mk
-include langdata/rules.mk
