# The C ABI on this machine: its header, the demo and the C tests.

.PHONY: header demo test-c ask-cargo
CHECKS += demo test-c
PACKAGES += valgrind

CARGO_OUT := $(or $(CARGO_TARGET_DIR),target)
TOOL := $(CARGO_OUT)/debug/nashveil
GENERATED := $(BUILD)/generated
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror
INCLUDES := -Iinclude -Ic-examples/common -Ic-examples/platform -I$(GENERATED)
HEADERS := $(wildcard include/* c-examples/*/*.h tests/c/*.h)

# What `nashveil compile` makes of two scenarios, and the sources that every platform shares.
DELIVERY := $(addprefix $(GENERATED)/delivery,.c _drone_private.c _truck_private.c)
GRID := $(addprefix $(GENERATED)/grid,.c _rows_private.c _columns_private.c)
COMMON := $(wildcard c-examples/common/*.c)
HOSTED := $(COMMON) c-examples/platform/hosted.c
HOST_LINK = mkdir -p $(@D) && $(CC) -std=c99 -O2 -g $(WARNINGS) $(INCLUDES) $(filter %.c,$^) $(filter %.a,$^) -o $@

header: ## Write include/nashveil.h anew from ffi/
	NASHVEIL_WRITE_HEADER=1 $(CARGO) test --quiet -p nashveil-ffi --test header

# Cargo alone knows whether these are current, and leaves their time as it is if so.
ifdef TIMES
$(TOOL) $(CARGO_OUT)/debug/libnashveil.a: build-rust ;
else
$(TOOL): ask-cargo
	@test -e $@ || echo "Building the nashveil tool; the first time takes a minute."
	@$(CARGO) build --quiet --locked -p nashveil
endif

$(CARGO_OUT)/%/libnashveil.a: ask-cargo
	@$(CARGO) build --quiet --locked -p nashveil-ffi --profile $(*:debug=dev)

.PRECIOUS: $(CARGO_OUT)/%/libnashveil.a

define compiled_scenario
$(GENERATED)/$1.c: scenarios/$1/world.toml $(TOOL)
	@$(TOOL) compile $$< --name $1 --out $$(@D) >/dev/null

$(GENERATED)/$1_%_private.c: scenarios/$1/%.toml scenarios/$1/world.toml $(TOOL)
	@$(TOOL) compile scenarios/$1/world.toml $$< --name $1 --out $$(@D) >/dev/null
endef
$(foreach scenario,delivery grid,$(eval $(call compiled_scenario,$(scenario))))

$(BUILD)/demo-%: c-examples/demo.c $(HOSTED) $(DELIVERY) $(CARGO_OUT)/%/libnashveil.a $(HEADERS)
	@$(HOST_LINK)

demo: $(BUILD)/demo-firmware ## Let two C controllers negotiate, then drive their plan
	@$<

# The debug archive has its assertions and overflow checks on. Two models are in each of these programs.
$(BUILD)/test-%: tests/c/%.c $(HOSTED) $(GRID) $(DELIVERY) $(CARGO_OUT)/debug/libnashveil.a $(HEADERS)
	@scripts/need valgrind
	@$(HOST_LINK)

test-c: $(addprefix $(BUILD)/,demo-debug demo-release test-misuse test-scenarios test-calls)
	@for program in $^; do \
	  valgrind --error-exitcode=1 --log-file=$$program.log $$program >$$program.txt \
	    && grep -q 'total heap usage: 0 allocs' $$program.log \
	    || { cat $$program.log; tail $$program.txt; exit 1; }; \
	  echo "$$program: clean under Valgrind, with no allocation"; \
	done
