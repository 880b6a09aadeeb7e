BENCH_VENV ?= .venv-bench
BENCH_PIP := $(BENCH_VENV)/bin/pip --quiet --disable-pip-version-check

.PHONY: bench

# Pass options as in: make bench OPTIONS="--part verification --lines 2"
bench: $(BENCH_VENV)/.installed
	$(BENCH_VENV)/bin/python -m benchmarks.speed $(OPTIONS)

# RapidOCR brings opencv-python, which overwrites the headless build that a station runs. So the
# peers have an environment of their own, and the headless build is put back in it.
$(BENCH_VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(BENCH_VENV)
	$(BENCH_PIP) install --editable '.[bench]'
	$(BENCH_PIP) uninstall --yes opencv-python
	$(BENCH_PIP) install --force-reinstall --no-deps opencv-python-headless
	touch $@
