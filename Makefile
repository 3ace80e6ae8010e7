PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
TYPED ?= build/typed

.PHONY: copy demo test lint docs reference measure install constraints

demo: install
	$(BIN)/shopbench run quickstart --out results/quickstart

test: install
	$(BIN)/pytest -n 2 --dist loadfile

# mypy, the layer check and mkdocstrings do not follow an editable install's mapping, so they read a copy.
copy: install
	rm -rf build/lib $(TYPED)
	$(BIN)/uv pip install --quiet --python $(BIN)/python --target $(TYPED) --no-deps --reinstall .

lint: copy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	MYPYPATH=$(TYPED) $(BIN)/mypy -p shopbench
	PYTHONPATH=$(TYPED) $(BIN)/lint-imports --no-cache

docs: copy
	$(BIN)/uv pip install --quiet --python $(BIN)/python -c constraints.txt -r pyproject.toml --extra docs
	PATH=$(abspath $(BIN)):$$PATH NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

reference: install
	$(BIN)/python -m docs.generate
	$(BIN)/python -m benchmarks.headlines

measure: install
	$(BIN)/uv pip install --quiet --python $(BIN)/python -c constraints.txt -e '.[benchmarks]'
	$(BIN)/python -m benchmarks $(ARGS)

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml constraints.txt
	test -x $(BIN)/uv || { $(PYTHON) -m venv $(VENV) && $(BIN)/pip install --quiet -c constraints.txt uv; }
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -c constraints.txt -e '.[dev]'
	touch $@

constraints:
	echo uv | $(BIN)/uv pip compile --quiet pyproject.toml - --extra dev --extra docs --universal --python-version 3.11 \
		--no-header --no-annotate -o constraints.txt
