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

$(BUILD)/mavlink_truck: c-examples/mavlink/main.c c-examples/link/truck.c $(HOSTED) $(GENERATED)/delivery.c \
    $(GENERATED)/delivery_truck_private.c $(GENERATED)/link_key.c $(CARGO_OUT)/firmware/libnashveil.a \
    $(MAVLINK)/common/mavlink.h $(HEADERS)
	@$(HOST_LINK) -std=gnu11 -Ic-examples/link -isystem $(MAVLINK)

test-mavlink: $(BUILD)/mavlink_truck $(TOOL)
	@$(VENV)/bin/python tests/integration/test_mavlink.py $(TOOL) $< $(GENERATED)/link.key
