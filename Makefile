PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
# uv installs the development tools a minute sooner, but does not read pip's settings, such as a mirror.
INSTALLER ?= pip
INSTALL_WITH_pip := $(BIN)/python -m pip install --quiet --disable-pip-version-check
INSTALL_WITH_uv := $(BIN)/uv pip install --quiet --python $(BIN)/python
# The development tools are compiled as they are used, which is far less than all of them.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test bench lint lock schema install

run: $(INSTALLED)
	@exec $(BIN)/cortex serve $(ARGS)

test: $(INSTALLED)-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

bench: $(INSTALLED)-dev
	@$(BIN)/python -m benchmarks $(ARGS)

lint: $(INSTALLED)-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	home=$$(mktemp -d) && trap 'rm -rf "$$home"' EXIT && \
		CORTEX_HOME="$$home" DATABASE_URL= $(BIN)/cortex manage makemigrations --check --dry-run

install: $(INSTALLED)-dev

schema: $(INSTALLED)-dev
	@$(BIN)/python -m tests.contract

lock: | $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate pyproject.toml -o requirements.lock

$(INSTALLED): pyproject.toml requirements.lock | $(BIN)/pip
	@echo "Installing Cortex's dependencies into .venv"
	@$(INSTALL_WITH_pip) -c requirements.lock -e .
	@touch $@

$(INSTALLED)-dev: pyproject.toml requirements.lock | $(BIN)/$(INSTALLER)
	@echo "Installing Cortex's dependencies and development tools into .venv"
	@$(INSTALL_WITH_$(INSTALLER)) --no-compile -c requirements.lock -e '.[dev]'
	@touch $(INSTALLED) $@

$(BIN)/uv: | $(BIN)/pip
	@$(INSTALL_WITH_pip) -c requirements.lock uv

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "Cortex needs Python 3.11 or later, and $(PYTHON) is older or missing. Name one: make PYTHON=python3.12" >&2; \
		exit 1; }
	@if [ -x $(BIN)/python ] && $(BIN)/python -m ensurepip --default-pip >/dev/null 2>&1; then :; \
		else $(PYTHON) -m venv .venv; fi
