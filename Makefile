PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
INSTALL := $(PIP) -c requirements.lock
OLD_DUCKDB := .venv/duckdb-1

.PHONY: install demo test quick lint kernels other-kernels lock

install: .venv/installed  ## Make .venv, with the command .venv/bin/ogive

demo: .venv/installed  ## Run the Prefect flows on the simulated league
	$(BIN)/ogive demo

test: .venv/installed-dev $(OLD_DUCKDB)  ## Run every check
	$(MAKE) --no-print-directory -j2 kernels lint other-kernels
	OGIVE_OLD_DUCKDB=$(CURDIR)/$(OLD_DUCKDB) $(BIN)/pytest -rfEs -n 2 --dist loadgroup $(TESTS)

quick: .venv/installed-dev  ## The checks for daily work: the engine, the questions and the docs
	$(MAKE) --no-print-directory -j2 kernels lint other-kernels
	$(BIN)/pytest -n 2 --dist loadgroup tests/cdn_engine tests/pipeline/queries tests/test_docs.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

kernels: .venv/installed-dev  # compiled beside lint, or each test process would compile them
	$(BIN)/python -m tests.compile_kernels

other-kernels: .venv/installed-dev
	$(BIN)/python -m cdn_engine.precompile

lock:  ## Pin the newest versions that pyproject.toml allows; needs uv
	uv pip compile --quiet --upgrade --universal --python-version 3.11 --all-extras \
		--no-header --no-annotate pyproject.toml -o requirements.lock

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Ogive needs Python 3.11 or later: make PYTHON=/path/to/python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.lock | $(BIN)/python
	$(INSTALL) -e .
	@touch $@

.venv/installed-dev: pyproject.toml requirements.lock | $(BIN)/python
	$(INSTALL) -e ".[dask,kafka,postgres,s3,dev]"
	@touch .venv/installed $@

# The oldest DuckDB client that there is a wheel of, in which the tests also read the store.
$(OLD_DUCKDB): | $(BIN)/python
	$(PIP) --no-warn-conflicts --target $@ "duckdb==1.0.0; python_version < '3.13'" \
		"duckdb==1.4.5; python_version >= '3.13'"
