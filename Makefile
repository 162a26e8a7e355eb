PYTHON ?= python3
HOST ?= 127.0.0.1
PORT ?= 8000
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses logical --maxprocesses 4 --dist worksteal

# Without cached bytecode, each process would compile the project again.
unexport PYTHONDONTWRITEBYTECODE

# pip fetches, unpacks and compiles on one core, the libraries' own tests too. Here four of them share the pinned list,
# and a fifth checks that it is whole. A file that cannot be compiled is one that is never run.
define install
	@echo "Installing $(1)"
	@grep == $(1) | tr '\n' '\0' | xargs -0 -n 24 -P 4 $(BIN)/pip install --quiet --no-compile --no-deps
	@$(BIN)/pip install --quiet --no-compile --requirement $(1)
	@$(BIN)/python -m compileall -qq -j 0 -x '/tests/' .venv/lib || true
endef

.PHONY: setup run test test-all lint bench

setup: .venv/setup.done

# Quiet, so that the demo log-ins stay on the screen.
run: setup
	NOISELAB_LOG_LEVEL=$${NOISELAB_LOG_LEVEL:-WARNING} $(BIN)/noiselab serve --demo --host $(HOST) --port $(PORT)

test: .venv/test.done
	$(PYTEST) -m "not slow" $(ARGS)

test-all: .venv/test.done
	$(PYTEST) $(ARGS)

lint: .venv/dev.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	data=$$(mktemp -d); trap 'rm -r "$$data"' EXIT; NOISELAB_DATA=$$data $(BIN)/noiselab makemigrations --check --dry-run

bench: .venv/dev.done
	@failed=; for script in $$(grep -l '^if __name__ == "__main__"' benchmarks/*.py benchmarks/*/__main__.py); do \
		echo "== $$script"; $(BIN)/python -m "$$(echo $${script%.py} | tr / .)" || failed="$$failed $$script"; \
	done; test -z "$$failed" || { echo "Failed:$$failed"; exit 1; }

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/setup.done: requirements.txt pyproject.toml | $(BIN)/pip
	$(call install,requirements.txt)
	$(BIN)/pip install --quiet --no-deps --editable .
	@$(BIN)/python -m noiselab.installation.system
	@touch $@

.venv/test.done: requirements-test.txt .venv/setup.done
	$(call install,requirements-test.txt)
	@touch $@

.venv/dev.done: requirements-dev.txt .venv/test.done
	$(call install,requirements-dev.txt)
	@touch $@
