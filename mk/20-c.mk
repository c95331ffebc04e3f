# The C ABI on this machine: its header, the demo and the C tests.

.PHONY: header demo ask-cargo

CARGO_OUT := $(or $(CARGO_TARGET_DIR),target)
C_OUT := $(BUILD)/c
C_TOOL := $(CARGO_OUT)/debug/nashveil
C_ARCHIVE := $(CARGO_OUT)/firmware/libnashveil.a
C_WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror
C_COMPILE := $(CC) -std=c99 -O2 -g $(C_WARNINGS) -Iinclude -Ic-examples/common -I$(C_OUT)/generated

# What `nashveil compile` makes of scenarios/delivery, and the controllers that every platform shares.
DELIVERY_SOURCES := $(addprefix $(C_OUT)/generated/delivery,.c _drone_private.c _truck_private.c)
CONTROLLER_SOURCES := $(wildcard c-examples/common/*.c)
CONTROLLER_HEADERS := $(wildcard c-examples/common/*.h) include/nashveil.h

header: ## Write include/nashveil.h anew from ffi/
	NASHVEIL_WRITE_HEADER=1 $(CARGO) test --quiet -p nashveil-ffi --test header

# Cargo alone knows whether these are current, and leaves their time as it is if so.
$(C_TOOL): ask-cargo
	@test -e $@ || echo "Building the nashveil tool; the first time takes a minute."
	@$(CARGO) build --quiet --locked -p nashveil

$(C_ARCHIVE): ask-cargo
	@$(CARGO) build --quiet --locked -p nashveil-ffi --profile firmware

$(C_OUT)/generated/delivery_%_private.c: scenarios/delivery/%.toml scenarios/delivery/world.toml $(C_TOOL)
	@$(C_TOOL) compile scenarios/delivery/world.toml $< --name delivery --out $(@D) >/dev/null

$(C_OUT)/generated/delivery.c: scenarios/delivery/world.toml $(C_TOOL)
	@$(C_TOOL) compile $< --name delivery --out $(@D) >/dev/null

$(C_OUT)/demo: c-examples/host/main.c $(CONTROLLER_SOURCES) $(DELIVERY_SOURCES) $(C_ARCHIVE) $(CONTROLLER_HEADERS)
	@$(C_COMPILE) $(filter-out %.h,$^) -o $@

demo: $(C_OUT)/demo ## Let two C controllers negotiate, then drive their plan
	@$<
