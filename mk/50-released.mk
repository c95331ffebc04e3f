# What was written against a release, or stored with it, still works. docs/testing.md has the rules.

# Each has a folder in tests/released/, named by its first seven digits.
COMMITS := 98228e1782b82180ce05a38dffba4841103316ad \
  7c5be947e49f99ac3b45c5679792c91fd5567599
RELEASES := $(shell printf '%.7s ' $(COMMITS))
# The first release had neither the vehicle object nor the Python package.
WITH_VEHICLES := $(filter-out 98228e1,$(RELEASES))

RELEASED_CHECKS := released-version released-json released-semver released-rust released-abi released-c released-link \
  released-vehicles released-python
.PHONY: test-released $(RELEASED_CHECKS) semver-tool
CHECKS += $(RELEASED_CHECKS)
HISTORY = $(COMMITS:%=commit-%)
needs.released-version = $(HISTORY)
needs.released-json = python3 python-3.10
needs.released-semver = $(HISTORY) semver-checks
needs.released-rust = $(HISTORY)
needs.released-abi = $(HISTORY) python3 g++ gcc-arm-none-eabi libnewlib-arm-none-eabi
needs.released-c = $(HISTORY) g++
needs.released-link = $(HISTORY) python3 python-3.10
needs.released-vehicles = $(HISTORY) python3 python-3.10
needs.released-python = $(HISTORY) $(PYTHON_NEEDS)

RELEASED := $(BUILD)/released
SOURCES := $(RELEASES:%=$(RELEASED)/%/source/Cargo.toml)
ARCHIVES := $(RELEASES:%=$(RELEASED)/%/target/debug/libnashveil.a)
NEW_ARCHIVE := $(CARGO_OUT)/debug/libnashveil.a
PYTHON_TEST := python3 -B tests/released

test-released: $(RELEASED_CHECKS) ## Check today's code against each release's programs, vehicles and files

$(SOURCES): $(RELEASED)/%/source/Cargo.toml:
	@scripts/released $(filter $*%,$(COMMITS)) $(@D)

# A build folder of its own, since Cargo would take the workspaces' crates for the same.
$(ARCHIVES): $(RELEASED)/%/target/debug/libnashveil.a: $(RELEASED)/%/source/Cargo.toml
	@$(CARGO) build --quiet --locked --manifest-path $< -p nashveil-ffi --target-dir $(RELEASED)/$*/target \
	  --config profile.dev.package.nashveil-core.opt-level=0

released-version: $(SOURCES) $(TOOL)
	@tests/released/version.sh $(TOOL) $(SOURCES)

released-json: $(TOOL)
	@for release in $(RELEASES); do $(PYTHON_TEST)/test_json.py $$release $<; done

# It is the longest single step on a new machine, so it starts first.
first.released-semver := semver-tool
semver-tool:
	@scripts/semver-checks >/dev/null

released-semver: $(SOURCES) semver-tool
	@tests/released/semver.sh $(CARGO_OUT) $(RELEASES:%=$(RELEASED)/%)

released-rust: $(SOURCES)
	@for release in $(RELEASES); do tests/released/rust.sh $(RELEASED)/$$release $(CARGO_OUT); done

released-abi: $(SOURCES)
	@scripts/need $(needs.$@)
	@for release in $(RELEASES); do \
	  $(PYTHON_TEST)/abi.py $(RELEASED)/$$release/source/include/*.h >$(RELEASED)/$$release/abi.cpp; \
	  for compiler in g++ arm-none-eabi-g++; do $$compiler -std=c++17 -fsyntax-only -Iinclude $(RELEASED)/$$release/abi.cpp; done; \
	  echo "$$release: its calls, structs and constants are unchanged, with pointers of 64 and of 32 bits"; \
	done

released-c: $(ARCHIVES) $(NEW_ARCHIVE) $(TOOL)
	@for release in $(RELEASES); do tests/released/c.sh $(RELEASED)/$$release $(NEW_ARCHIVE) $(TOOL); done

# Usage: both NAME,SOURCES,FLAGS. A program of each release, as old-NAME with its archive and new-NAME with today's.
define both
$(RELEASED)/%/old-$1: $2 $(RELEASED)/%/target/debug/libnashveil.a
	@$(CC) -std=c99 $(WARNINGS) -Wno-missing-field-initializers -I$$(@D)/source/include $3 $$^ -o $$@
$(RELEASED)/%/new-$1: $2 $(NEW_ARCHIVE) | $(RELEASED)/%/source/Cargo.toml
	@$(CC) -std=c99 $(WARNINGS) -Wno-missing-field-initializers -I$$(@D)/source/include $3 $$^ -o $$@
endef
$(eval $(call both,end,tests/released/end.c $(wildcard tests/released/98228e1/compiled/*.c),-Itests/released/98228e1/compiled))
$(eval $(call both,device.so,tests/released/device.c $(addprefix tests/released/%/compiled/hospital,.c _courier_private.c _tug_private.c), \
  -Itests/released/$$*/compiled -shared -fPIC -Xlinker -Bsymbolic $(addprefix -u nashveil_vehicle_,poll receive propose report)))

released-link: $(foreach age,old new,$(RELEASES:%=$(RELEASED)/%/$(age)-end)) $(TOOL)
	@for release in $(RELEASES); do $(PYTHON_TEST)/test_link.py $$release $(RELEASED)/$$release/{old,new}-end $(TOOL); done

released-vehicles: $(foreach age,old new,$(WITH_VEHICLES:%=$(RELEASED)/%/$(age)-device.so))
	@for release in $(WITH_VEHICLES); do $(PYTHON_TEST)/test_vehicles.py $(RELEASED)/$$release/{old,new}-device.so $(UPGRADES); done
	@for release in $(WITH_VEHICLES); do $(PYTHON_TEST)/test_partners.py $(RELEASED)/$$release/{old,new}-device.so; done

# The release's own tests of its package, but for those of installing it and of its C examples. They take any
# warning for an error, and that release's hospital, which no one courier could drive, now gets one.
released-python: $(SOURCES) $(PY)/site/ready
	@for release in $(WITH_VEHICLES); do \
	  PYTHONPATH="$$PWD/$(PY)/site" $(PYTEST) -o filterwarnings=$$'error::nashveil.InputWarning\nignore:.*taker cannot get to' \
	    $(RELEASED)/$$release/source/python/tests/test_{commands,inputs,vehicle}.py; \
	done
	@PYTHONPATH="$$PWD/$(PY)/site" $(PYTEST) tests/released/test_python.py
