PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test lint bench openapi constraints

run: .venv/.runtime  ## Serve on the embedded store; pass options as ARGS="--port 9000"
	$(BIN)/copula-risk serve $(ARGS)

test: .venv/.development  ## Compile the kernels once, then test on two processes
	$(BIN)/python -c "from copula_risk.warmup import warm_up; warm_up()"
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --quiet --numprocesses 2 --dist loadfile $(ARGS)

lint: .venv/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hadolint Dockerfile

bench: .venv/.development  ## The headline figures; run it on an idle machine
	$(BIN)/python -m benchmarks.headline $(ARGS)

openapi: .venv/.development  ## Rewrite openapi.yaml from the app
	$(BIN)/copula-risk openapi --output openapi.yaml

constraints:  ## Pin the versions now in .venv
	$(BIN)/python -m pip list --format freeze --exclude copula-risk --exclude pip --exclude setuptools > constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/.development: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable ".[dev]"
	touch .venv/.runtime $@
