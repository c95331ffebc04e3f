# Nashveil in other people's builds: linker traps, package managers and MAVLink.

.PHONY: test-traps test-users test-cmake-versions test-mavlink lint-scripts
CHECKS += lint-scripts test-traps test-mavlink test-users test-cmake-versions
needs.lint-scripts = $(PYTHON_NEEDS) shellcheck
needs.test-traps = $(needs.boards)
needs.test-mavlink = $(PYTHON_NEEDS)
needs.test-users = cmake pkg-config git
needs.test-cmake-versions = cmake binutils-aarch64-linux-gnu binutils-arm-none-eabi \
  target-$(triple.aarch64) target-$(triple.cortex-m0)

PYTHON_NEEDS := python3 python3-venv python-3.10
# An environment serves one Python only, so the file that marks it as ready has the version in its name.
PYTHON := $(shell python3 -c 'import sys; print("python%d.%d" % sys.version_info[:2])' 2>/dev/null)
VENV := $(BUILD)/venv
MAVLINK := $(BUILD)/mavlink

$(VENV)/ready-$(PYTHON): tests/integration/requirements.txt
	@scripts/need $(PYTHON_NEEDS)
	@echo "Installing pymavlink and ruff in $(VENV)"
	@python3 -m venv --clear $(VENV)
	@$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@

lint-scripts: $(VENV)/ready-$(PYTHON)
	@scripts/need shellcheck
	shellcheck .ci/run scripts/* tests/*/*.sh
	$(VENV)/bin/ruff check --no-cache python ros tests
	$(VENV)/bin/ruff format --no-cache --check python ros tests

test-traps: boards
	@tests/integration/traps.sh $(HOST_TRIPLE) $(BUILD)

test-users: dist/$(HOST_TRIPLE)/lib/libnashveil.a
	@scripts/need $(needs.$@)
	@tests/integration/users.sh $(HOST_TRIPLE)

test-cmake-versions: $(foreach board,aarch64 cortex-m0,dist/$(triple.$(board))/lib/libnashveil.a)
	@scripts/need $(needs.$@)
	@tests/integration/versions.sh dist/$(triple.aarch64) dist/$(triple.cortex-m0)

$(MAVLINK)/common/mavlink.h: $(VENV)/ready-$(PYTHON)
	@$(VENV)/bin/python $(VENV)/bin/mavgen.py --lang=C --wire-protocol=2.0 --no-validate --output=$(MAVLINK) \
	  $(VENV)/lib/python*/site-packages/pymavlink/dialects/v20/common.xml >/dev/null

$(BUILD)/mavlink_drone: $(own.drone)
$(BUILD)/mavlink_truck: $(own.truck)
$(BUILD)/mavlink_drone $(BUILD)/mavlink_truck: $(BUILD)/mavlink_%: c-examples/vehicle.c c-examples/mavlink/radio.c \
    $(STAND_IN) $(HOSTED) $(CARGO_OUT)/debug/libnashveil.a \
    $(MAVLINK)/common/mavlink.h $(HEADERS)
	@$(HOST_LINK) -std=gnu11 -isystem $(MAVLINK) $(flags.$*)

$(BUILD)/mavlink_log: tests/integration/radio_log.c c-examples/mavlink/radio.c $(MAVLINK)/common/mavlink.h $(HEADERS)
	@$(HOST_LINK) -std=gnu11 -isystem $(MAVLINK)

test-mavlink: $(addprefix $(BUILD)/mavlink_,drone truck log)
	@timeout 300 $(VENV)/bin/python tests/integration/test_mavlink.py $^
