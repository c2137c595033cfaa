PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: install run test lint docs wheel-check lowest-check bench

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@

run: $(INSTALLED)
	$(BIN)/studslip generate --runs 6 --seed 1 -o runs/quick/fe
	$(BIN)/studslip retrain --config quick --fe runs/quick/fe
	$(BIN)/studslip predict examples/connections.csv --model runs/quick/model --format table
	@echo "Report: runs/quick/model/report.html"

test: $(INSTALLED)
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadscope

docs: $(INSTALLED)
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs . build/site

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: $(INSTALLED)
	bash .ci/check-wheel $(BIN)/python

lowest-check: $(INSTALLED)
	bash .ci/check-lowest $(BIN)/python

bench: $(INSTALLED)
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[bench]"
	for script in benchmarks/*_speed.py benchmarks/api_load.py; do echo "== $$script"; $(BIN)/python $$script || exit; done
