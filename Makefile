PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint test-cluster test-minimums docs

run: .venv/installed
	$(BIN)/python -m stressblock run

test: .venv/installed-test
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist loadgroup

lint: .venv/installed-lint
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/python -m snakefmt --check Snakefile workflow

# Needs root, SLURM and munge; see docs/cluster.md. The executor slows every start of Snakemake,
# so it gets an environment of its own.
test-cluster:
	$(PYTHON) -m venv .venv/cluster
	.venv/cluster/bin/python -m pip install -q -c constraints.txt -e ".[slurm]"
	unshare --net --mount .venv/cluster/bin/python tests/cluster/against_slurm.py

# The tests again, with each dependency at the oldest version that pyproject.toml allows.
test-minimums:
	$(PYTHON) -m venv --clear .venv/minimums
	sed -nE 's/^    "([a-z0-9-]+)(\[.*\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml > .venv/minimums/pins.txt
	.venv/minimums/bin/python -m pip install -q -c .venv/minimums/pins.txt -e ".[test]"
	.venv/minimums/bin/python -m pytest -q -n auto --maxprocesses 4 --dist loadgroup

docs: .venv/installed-test
	$(BIN)/python docs/generate.py
	$(BIN)/python docs/pictures.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e .
	touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e ".[$*]"
	touch $@
