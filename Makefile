PYTHON ?= python3
BIN := .venv/bin

PYTEST := $(BIN)/python -m pytest -n auto --maxprocesses 8 --dist worksteal
# ARGS may select only quick tests, or only slow ones; pytest then ends the other run with status 5.
OR_NONE = $(if $(ARGS),|| test $$? = 5)
# The site's two saved pages are slow to make, so they are made again only when the source changes.
SAVED := build/saved/course.html build/saved/stage.html
SOURCE = $(shell find sortedl1 dashboard data -name __pycache__ -prune -o -type f -print)

.PHONY: run test test-all lint bench site pictures

run: .venv/.run
	$(BIN)/sortedl1 $(ARGS)

# The kernels are compiled once, ahead of the workers.
test: .venv/.dev
	$(BIN)/python -c 'import sortedl1; sortedl1.warm_up()'
	$(PYTEST) -m "not slow" $(ARGS) $(if $(filter test-all,$(MAKECMDGOALS)),$(OR_NONE))

test-all: test
	$(PYTEST) -m slow $(ARGS) $(OR_NONE)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno check --quiet --no-remote dashboard
	if [ -x $(BIN)/biome ]; then $(BIN)/biome check --error-on-warnings; \
	else echo "Biome was not run: it has a wheel only for Linux on x86-64."; fi

# The manual as a web site, in site/. A warning or a broken link fails the build.
site: .venv/.docs
	$(MAKE) --no-print-directory -j2 $(SAVED)
	rm -rf site build/doctrees
	$(BIN)/python -m sphinx --quiet --fail-on-warning --doctree-dir build/doctrees docs site

build/saved/stage.html: LINK = "s=47&K=40&r=3" --vary K
build/saved/course.html: LINK = /learn
$(SAVED): $(SOURCE)
	$(BIN)/python -m sortedl1 export $(LINK) --out $@ --force

# make bench NAME=simplex
bench: .venv/.bench
	$(BIN)/python -m benchmarks.$(or $(NAME),simplex) $(ARGS)

# make pictures ARGS=stage
pictures: .venv/.dev
	$(BIN)/python -m scripts.pictures $(ARGS)

# Each stamp stands for one set of dependencies, installed again when pyproject.toml changes.
.venv/.run .venv/.dev .venv/.bench .venv/.docs: .venv/.%: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(BIN)/python -m pip --version >/dev/null 2>&1 || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.$(if $(filter run,$*),,[$*])'
	touch $@
