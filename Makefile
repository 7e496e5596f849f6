PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-long test-coq metatheory coq-proofs lint docs vscode certificates bench mutants fuzz-readers

demo: .venv/.installed
	$(BIN)/pqr certify proofs/qft.pq -o .venv/qft.cert
	$(BIN)/pqr replay .venv/qft.cert --source proofs/qft.pq

test: lint
	$(BIN)/pytest -q -n auto --dist worksteal -m "not long and not coq" tests
	$(BIN)/pytest -q -n auto --pqr proofs

test-long: .venv/.installed-test
	$(BIN)/pytest -q -n auto --dist worksteal -m long tests

test-coq: .venv/.installed-test metatheory
	$(BIN)/pytest -q -n auto --dist worksteal -m coq tests/coq

metatheory:
	$(MAKE) -C metatheory

coq-proofs: .venv/.installed metatheory
	@set -e; folder=$$(mktemp -d); trap 'rm -r "$$folder"' EXIT; began=$$(date +%s); \
	for certificate in proofs/*.cert; do \
	    start=$$(date +%s); \
	    $(BIN)/pqr coq $$certificate -o "$$folder" > /dev/null; \
	    $(MAKE) -s -C "$$folder" LIBRARY="$(CURDIR)/metatheory" > "$$folder/log" || { cat "$$folder/log"; echo "$$certificate: NOT proved"; exit 1; }; \
	    echo "$$certificate, $$(($$(date +%s) - start)) s: $$(tail -n 1 "$$folder/log")"; \
	done; \
	echo "Coq has checked every certificate in proofs/, in $$(($$(date +%s) - began)) s."

lint: .venv/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

docs: .venv/.installed-docs
	$(BIN)/mkdocs build --strict

vscode: .venv/.installed-test editors/vscode/node_modules/.installed
	cd editors/vscode && npm run --silent package && npm test

certificates: .venv/.installed
	$(BIN)/pqr certify proofs/*.pq

bench: .venv/.installed
	$(BIN)/python benchmarks/bench.py $(ARGS)

mutants: .venv/.installed-tools
	$(BIN)/python tests/campaigns/mutants.py $(ARGS)

fuzz-readers: .venv/.installed-tools
	$(BIN)/python tests/campaigns/readers.py source $(ARGS)
	$(BIN)/python tests/campaigns/readers.py certificate $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e .
	touch $@

.venv/.installed-test: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e '.[test]'
	touch $@

.venv/.installed-docs: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e '.[docs]'
	touch $@

.venv/.installed-tools: .venv/.installed-test
	$(BIN)/pip install -q -e '.[campaigns]'
	touch $@

editors/vscode/node_modules/.installed: editors/vscode/package.json
	cd editors/vscode && npm install --ignore-scripts --no-audit --no-fund --prefer-offline
	touch $@
