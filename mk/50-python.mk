# The Python package and the ROS 2 node.

.PHONY: wheel lint-python test-python test-ros
CHECKS += lint-python test-python test-ros
needs.lint-python = $(PYTHON_NEEDS) ros-wheels
needs.test-python = $(PYTHON_NEEDS) git
needs.test-ros = $(PYTHON_NEEDS) ros-wheels

PY := $(BUILD)/python
PY_TOOLS := $(PY)/tools/bin
PIP := $(PY_TOOLS)/python -m pip --quiet --disable-pip-version-check
PYTEST := PYTHONDONTWRITEBYTECODE=1 $(PY_TOOLS)/python -m pytest --quiet -p no:cacheprovider
ROS_SITE := $(PY)/ros/lib/$(PYTHON)/site-packages
TOOLS_READY := $(PY)/tools/ready-$(PYTHON)
first.test-ros := $(PY)/ros/ready

$(TOOLS_READY): python/tests/requirements.txt
	@scripts/need $(PYTHON_NEEDS)
	@echo "Installing maturin, mypy and pytest in $(@D)"
	@python3 -m venv --clear $(@D) && $(PIP) install --no-compile -r $< && touch $@

$(PY)/ros/ready: ros/test/requirements.txt $(TOOLS_READY)
	@scripts/need ros-wheels
	@echo "Installing rclpy in $(@D)"
	@rm -rf $(@D)
	@$(PIP) install --no-compile --no-deps --no-build-isolation --require-hashes --ignore-installed \
	  --no-warn-script-location --prefix $(@D) -r $< && touch $@

wheel: $(TOOLS_READY) ## Build the Python wheel in dist/
	$(PY_TOOLS)/maturin build --locked --manifest-path python/Cargo.toml --out dist

# The tests' builds share the dependencies in Cargo's folder. With another level for the core, they build
# quickly and replace none of the workspace's own files there.
TEST_BUILD := --profile dev --strip --config profile.dev.package.nashveil-core.opt-level=0 \
  --config profile.dev.incremental=false --config profile.dev.debug=false

# Clippy, if it is there, is the compiler here, as no other check compiles the crate with its feature.
$(PY)/site/ready: $(TOOLS_READY) ask-cargo | $(if $(TIMES),build-rust)
	@rm -rf $(@D) $(PY)/wheel && mkdir -p $(@D)
	@RUSTC_WORKSPACE_WRAPPER=$$(! $(CARGO) clippy --version &>/dev/null || echo clippy-driver) \
	  $(PY_TOOLS)/maturin build --quiet --locked --interpreter $(PY_TOOLS)/python \
	  --manifest-path python/Cargo.toml $(TEST_BUILD) --compatibility off --out $(PY)/wheel -- $(DENY)
	@$(PIP) install --no-index --no-compile --target $(@D) $(PY)/wheel/*.whl && touch $@

# `lint-scripts` runs ruff.
lint-python: $(PY)/ros/ready $(PY)/site/ready
	PYTHONPATH=$(ROS_SITE) $(PY_TOOLS)/python -m mypy --config-file python/pyproject.toml --cache-dir $(PY)/mypy \
	  python/nashveil ros/nashveil_ros
	cd $(PY) && PYTHONPATH=site tools/bin/python -m mypy.stubtest --concise nashveil._native

# The C partners of the Python vehicle.
$(PY)/drone: $(own.drone)
$(PY)/truck: $(own.truck)
$(PY)/drone $(PY)/truck: $(PY)/%: c-examples/vehicle.c python/tests/radio.c $(STAND_IN) \
    $(HOSTED) $(CARGO_OUT)/debug/libnashveil.a $(HEADERS)
	@$(HOST_LINK) $(flags.$*)

test-python: $(PY)/site/ready $(PY)/drone $(PY)/truck
	@scripts/need git
	PYTHONPATH="$$PWD/$(PY)/site" BUILD="$$PWD/$(BUILD)" MATURIN_PEP517_ARGS='$(TEST_BUILD)' \
	  CARGO_TARGET_DIR="$$(realpath $(CARGO_OUT))" $(PYTEST) python/tests

test-ros: $(PY)/ros/ready $(PY)/site/ready ## Test the ROS 2 node against a stand-in for Nav2
	libraries=("$$PWD"/$(PY)/ros/lib "$$PWD"/$(ROS_SITE)/ros_*.libs); IFS=:; LD_LIBRARY_PATH="$${libraries[*]}" \
	  PYTHONPATH="$$PWD/$(PY)/site:$$PWD/$(ROS_SITE)" $(PYTEST) ros/test
