# Nashveil in other people's builds: linker traps, package managers and MAVLink.

.PHONY: test-traps test-users test-mavlink lint-scripts
CHECKS += lint-scripts test-traps test-mavlink test-users
PACKAGES += python3 python3-venv shellcheck cmake pkg-config git

VENV := $(BUILD)/venv
MAVLINK := $(BUILD)/mavlink

$(VENV)/ready: tests/integration/requirements.txt
	@scripts/need python3 python3-venv
	@echo "Installing pymavlink and ruff in $(VENV)"
	@python3 -m venv $(VENV)
	@$(VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	@touch $@

# All the Python is tests, so there is none for mypy.
lint-scripts: $(VENV)/ready
	@scripts/need shellcheck
	shellcheck .ci/run scripts/* tests/*/*.sh
	$(VENV)/bin/ruff check --no-cache .
	$(VENV)/bin/ruff format --no-cache --check .

test-traps: boards
	@tests/integration/traps.sh $(HOST_TRIPLE) $(BUILD)

test-users: $(foreach board,host aarch64 cortex-m0,dist/$(triple.$(board))/lib/libnashveil.a)
	@scripts/need cmake pkg-config git
	@tests/integration/versions.sh dist/$(triple.aarch64) dist/$(triple.cortex-m0)
	@tests/integration/users.sh $(HOST_TRIPLE)

$(MAVLINK)/common/mavlink.h: $(VENV)/ready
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
