PYTHON ?= python3
DATA ?= ../shared/data
BIN := .venv/bin
RIVAL := .venv-rivals/bin/python
OPENQUAKE := .venv-openquake/bin/python
# The tests start many interpreters, which must not each compile the source.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 2 --dist worksteal
QUICK_TESTS := tests/models tests/stages tests/inputs/tables tests/inputs/sites tests/languages/test_catalog.py

.PHONY: app demo test test-quick lint wheel-check validation benchmarks pictures install

install: .venv/ready

.venv/ready: pyproject.toml
	sh .ci/install-packages python3-venv libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/ready-dev: .venv/ready
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@

.venv-rivals/ready:
	sh .ci/install-packages libblas3 liblapack3
	$(PYTHON) -m venv .venv-rivals
	$(RIVAL) -m pip install --quiet pelicun "pandas<3" openseespy==3.7.1.2
	touch $@

# Without GDAL, which its risk library does not need and which has no wheel.
.venv-openquake/ready:
	$(PYTHON) -m venv .venv-openquake
	$(OPENQUAKE) -m pip install --quiet numpy scipy "pandas<3" h5py numba shapely pyproj psutil toml decorator pyzmq \
		requests docutils h3 alpha_shapes fiona matplotlib
	$(OPENQUAKE) -m pip install --quiet --no-deps openquake.engine==3.26.2
	touch $@

app: .venv/ready
	$(BIN)/crackcost app

demo: .venv/ready
	$(BIN)/crackcost demo

test: .venv/ready-dev
	$(PYTEST)

test-quick: .venv/ready-dev
	$(PYTEST) $(QUICK_TESTS)

lint: .venv/ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# The demo and the app must run from the built wheel, away from this checkout.
wheel-check: .venv/ready-dev
	set -e; place=$$(mktemp -d); trap 'rm -rf "$$place"' EXIT; \
	$(BIN)/python -m build --outdir "$$place" . >/dev/null; \
	$(PYTHON) -m venv "$$place/venv"; "$$place/venv/bin/pip" install --quiet "$$place"/*.whl; \
	cd "$$place"; venv/bin/crackcost demo; test -s crackcost-demo/reports/school.pdf; \
	PYTHONPATH=$(CURDIR)/tests $(CURDIR)/$(BIN)/python -m app.from_wheel "$$place/venv/bin/crackcost"

validation: .venv/ready .venv-rivals/ready .venv-openquake/ready
	$(BIN)/python benchmarks/calibrate.py $(DATA)
	$(BIN)/python benchmarks/validate.py $(RIVAL) $(OPENQUAKE) $(DATA)

pictures: .venv/ready-dev
	sh .ci/install-packages poppler-utils
	$(BIN)/python docs/pictures.py

benchmarks: .venv/ready-dev .venv-rivals/ready .venv-openquake/ready
	$(BIN)/python benchmarks/dynamics_speed.py $(RIVAL)
	$(BIN)/python benchmarks/frame_speed.py $(RIVAL)
	$(BIN)/python benchmarks/sampling_speed.py $(RIVAL)
	$(BIN)/python benchmarks/batch_speed.py
	$(BIN)/python benchmarks/motions_memory.py
	$(BIN)/python benchmarks/ledger_speed.py
	$(BIN)/python benchmarks/office_speed.py
	$(BIN)/python benchmarks/report_speed.py
	$(BIN)/python benchmarks/app_speed.py
	$(BIN)/python benchmarks/risk_speed.py $(OPENQUAKE)
