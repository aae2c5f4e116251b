# Each target sets up what it needs in .venv. Only Python 3.11+ and a C++20 compiler must be there already.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
INSTALL := PATH="$(CURDIR)/$(BIN):$$PATH" $(PIP) --no-build-isolation -C build-dir=build/package
SOURCES := pyproject.toml CMakeLists.txt $(shell find cpp python -type f ! -name '*.pyc' ! -name '*.so')
CXX_FILES := $(shell find cpp -name '*.[ch]pp')

.PHONY: demo test lint format benchmark portability sanitize packaging clean

demo: .venv/package
	$(BIN)/oneway anova examples/etch.csv
	$(BIN)/oneway permute examples/etch.csv --method exact
	$(BIN)/oneway permute examples/etch.csv --method monte-carlo -n 1e8 --seed 1
	$(BIN)/oneway report examples/etch.csv --seed 1 -o build/etch.html
	@echo "The report is in build/etch.html"

test: .venv/extras .venv/group-test
	$(BIN)/python -m pytest -q

lint: .venv/extras .venv/group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror $(CXX_FILES)
	$(BIN)/mypy

format: .venv/group-lint
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(CXX_FILES)

benchmark: .venv/extras .venv/group-benchmark
	$(BIN)/python benchmarks $(ONLY)

portability sanitize packaging: .venv/extras .venv/group-test
	PATH="$(CURDIR)/$(BIN):$$PATH" bash tools/$@.sh

clean:
	rm -rf .venv build dist

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv
	$(PIP) 'pip>=25.1' || { rm $@; exit 1; }

.PRECIOUS: .venv/group-%
.venv/group-%: pyproject.toml .venv/pyvenv.cfg
	$(PIP) --group $*
	@touch $@

.venv/package: $(SOURCES) .venv/group-build
	@echo "Building oneway; the first build takes a few minutes"
	$(INSTALL) '.[plot]'
	@touch $@

.venv/extras: .venv/package
	$(INSTALL) '.[all]'
	@touch $@
