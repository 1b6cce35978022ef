# Every target sets up what it needs, in .venv. To choose the Python: make run PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test quick lint benchmark live browser

run: .venv/installed
	$(BIN)/greenshoots serve $(ARGS)

test: .venv/installed-dev browser
	$(BIN)/python -m pytest -n auto --dist loadfile $(ARGS)

quick: .venv/installed-dev
	$(BIN)/python -m pytest -n auto --dist loadfile -m "not slow" $(ARGS)

# mypy needs the packages under the names they install as.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/typed/greenshoots
	for package in assets dashboard data model; do ln -sfn ../../../$$package build/typed/greenshoots/$$package; done
	cd build/typed && ../../$(BIN)/mypy --strict --config-file ../../pyproject.toml -p greenshoots
	$(BIN)/mypy --strict start.py

benchmark: .venv/installed-dev browser
	$(BIN)/python -m tests.benchmarks $(ARGS)

# The only target that asks the real publishers. No other depends on it.
live: .venv/installed
	$(BIN)/greenshoots refresh --check --catalogue --save build/live $(ARGS)

# The system's Chromium if there is one; otherwise Playwright fetches its own.
browser: .venv/installed-dev
	@test -n "$$GREENSHOOTS_CHROMIUM" || command -v chromium-headless-shell >/dev/null \
		|| command -v chromium >/dev/null \
		|| command -v chromium-browser >/dev/null || command -v google-chrome >/dev/null \
		|| $(BIN)/playwright install chromium \
		|| echo "No Chromium: install it, or set GREENSHOOTS_CHROMIUM. The browser tests will be skipped."

.venv/installed: pyproject.toml pins.txt start.py
	$(PYTHON) start.py --install

.venv/installed-dev: pyproject.toml pins.txt start.py
	$(PYTHON) start.py --install --dev
