# The C ABI on this machine: its header, the demos and the C tests.

.PHONY: header demo demo-paper demo-fleet test-c test-valgrind test-c-surface test-clang ask-cargo
CHECKS += demo demo-paper demo-fleet test-c test-valgrind test-c-surface test-clang
needs.test-valgrind = valgrind
needs.test-c-surface = g++
needs.test-clang = clang

TOOL := $(CARGO_OUT)/debug/nashveil
BENCH_TOOL := $(CARGO_OUT)/debug/nashveil-bench
GENERATED := $(BUILD)/generated
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror
INCLUDES := -Iinclude -Ic-examples/common -Ic-examples/platform -Ic-examples/robot -I$(GENERATED)
HEADERS := $(wildcard include/* c-examples/*/*.h tests/c/*.h)

# The sources that every platform shares.
COMMON := c-examples/common/print.c c-examples/common/ram_flash.c
HOSTED := $(COMMON) c-examples/platform/hosted.c
# For the programs that are about the low-level calls.
CONTROLLER := c-examples/common/controller.c
# Valgrind before 3.20 cannot read Clang's DWARF 5.
HOST_LINK = mkdir -p $(@D) && $(CC) -std=c99 -O2 -gdwarf-4 $(WARNINGS) $(INCLUDES) $(filter %.c %.o,$^) $(filter %.a,$^) -o $@

header: ## Write the C headers in include/ anew from ffi/
	NASHVEIL_WRITE_HEADER=1 $(CARGO) test --quiet -p nashveil-ffi --test header

# Cargo alone knows whether these are current, and leaves their time as it is if so.
ifdef TIMES
$(TOOL) $(BENCH_TOOL) $(CARGO_OUT)/debug/libnashveil.a: build-rust ;
else
$(TOOL): ask-cargo
	@test -e $@ || echo "Building the nashveil tool; the first time takes a few minutes."
	@$(CARGO) build --quiet --locked -p nashveil

$(BENCH_TOOL): ask-cargo
	@$(CARGO) build --quiet --locked -p nashveil-bench
endif

$(CARGO_OUT)/%/libnashveil.a: ask-cargo
	@$(CARGO) build --quiet --locked -p nashveil-ffi --profile $(*:debug=dev)

.PRECIOUS: $(CARGO_OUT)/%/libnashveil.a

# Usage: compiled VARIABLE,NAME,FOLDER,PLAYERS. The variable lists what `nashveil compile` makes of the folder.
define compiled
$1 := $(GENERATED)/$2.c $(4:%=$(GENERATED)/$2_%_private.c)
$(4:%=$(GENERATED)/$2_%_private.c): $(GENERATED)/$2.c ;
$(GENERATED)/$2.c: $3/world.toml $(4:%=$3/%.toml) $(TOOL)
	@for player in $4; do $(TOOL) compile $$< $3/$$$$player.toml --name $2 --out $$(@D) >/dev/null; done
endef
$(eval $(call compiled,VALLEY,valley,scenarios/valley,drone truck))
$(eval $(call compiled,DELIVERY,delivery,scenarios/delivery,drone truck))
$(eval $(call compiled,HOSPITAL,hospital,scenarios/hospital,courier tug))
$(eval $(call compiled,GRID,grid,scenarios/grid,rows columns))
$(eval $(call compiled,VEILED,veiled,$(BUILD)/veiled,rows columns))
$(eval $(call compiled,BUILDING,building,$(BUILD)/building,courier tug))

# The grid behind veils, and the woods with a ledger or by offers.
$(BUILD)/veiled/%.toml: scenarios/grid/%.toml
	@mkdir -p $(@D) && sed '/^player =/a privacy = "veil"' $< >$@

$(BUILD)/ledgered/world.toml $(BUILD)/offered/world.toml: scenarios/woods/world.toml $(wildcard scenarios/woods/*.map)
	@mkdir -p $(@D) && cp $^ $(@D)

$(BUILD)/ledgered/truck.toml: scenarios/woods/truck.toml
	@mkdir -p $(@D) && sed -E '/^(privacy|concede) =/d' $< >$@

$(BUILD)/offered/drone.toml: scenarios/woods/drone.toml
	@mkdir -p $(@D) && sed '/^privacy =/a answers = "offers"' $< >$@

$(BUILD)/building/courier.toml $(BUILD)/building/tug.toml: $(BUILD)/building/world.toml ;
$(BUILD)/building/world.toml: $(BENCH_TOOL)
	@$< building --folder $(@D) >/dev/null

# Usage: vehicle VEHICLE,NAME,FOLDER,PLAYER. It is compiled into a folder of its own, for the sake of
# nashveil_own.h. own.VEHICLE lists the sources there, and flags.VEHICLE finds the headers.
define vehicle
own.$1 := $(GENERATED)/$1/$2.c $(GENERATED)/$1/$2_$4_private.c
flags.$1 := -iquote $(GENERATED)/$1
$(GENERATED)/$1/$2_$4_private.c: $(GENERATED)/$1/$2.c ;
$(GENERATED)/$1/$2.c: $3/world.toml $3/$4.toml $(TOOL)
	@$(TOOL) compile $$< $3/$4.toml --name $2 --out $$(@D) >/dev/null
endef
$(eval $(call vehicle,courier,hospital,scenarios/hospital,courier))
$(eval $(call vehicle,tug,hospital,scenarios/hospital,tug))

# In the woods the drone mediates, and the truck only answers, veiled or with a ledger.
$(eval $(call vehicle,drone,woods,scenarios/woods,drone))
$(eval $(call vehicle,offers,woods,$(BUILD)/offered,drone))
$(eval $(call vehicle,truck,woods,scenarios/woods,truck))
$(eval $(call vehicle,ledger,woods,$(BUILD)/ledgered,truck))
flags.truck += -DMEDIATES=false
flags.ledger += -DMEDIATES=false
STAND_IN := c-examples/robot/stand_in.c $(GENERATED)/link_key.c

$(BUILD)/demo-%: c-examples/demo.c $(HOSTED) $(VALLEY) $(CARGO_OUT)/%/libnashveil.a $(HEADERS)
	@$(HOST_LINK)

$(BUILD)/paper-%: c-examples/paper.c $(CONTROLLER) $(HOSTED) $(DELIVERY) $(CARGO_OUT)/%/libnashveil.a $(HEADERS)
	@$(HOST_LINK)

$(BUILD)/fleet/courier.o $(BUILD)/fleet/tug.o: $(BUILD)/fleet/%.o: c-examples/vehicle.c $(GENERATED)/%/hospital.c $(HEADERS)
	@mkdir -p $(@D) && $(CC) -std=c99 -O2 -g $(WARNINGS) $(INCLUDES) $(flags.$*) -DNASHVEIL_FLEET=1 -Dmain=$*_main -c $< -o $@

$(BUILD)/fleet-%: $(wildcard c-examples/fleet/*.c) c-examples/common/ram_flash.c $(BUILD)/fleet/courier.o \
    $(BUILD)/fleet/tug.o $(HOSPITAL) $(CARGO_OUT)/%/libnashveil.a $(HEADERS)
	@$(HOST_LINK)

demo: $(BUILD)/demo-firmware ## Let two C vehicles agree on two jobs, and do them
	@$<

demo-paper: $(BUILD)/paper-firmware ## The paper's example in C: two ledgers, and a deviation that does not pay
	@$<

demo-fleet: $(BUILD)/fleet-firmware ## Run a small fleet of C vehicles, and its mishaps, on one lossy radio
	@$<

# The debug archive has its assertions and overflow checks on. Two models are in each of these programs.
$(BUILD)/test-%: tests/c/%.c $(HOSTED) $(GRID) $(VEILED) $(CARGO_OUT)/debug/libnashveil.a $(HEADERS)
	@$(HOST_LINK)

$(BUILD)/test-flash: $(CONTROLLER)

C_TESTS := demo-debug demo-release paper-debug test-misuse test-scenarios test-calls test-flash

test-c: $(C_TESTS:%=$(BUILD)/%)
	@for program in $^; do $$program >$$program.out || { tail $$program.out; exit 1; }; echo "$$program: passed"; done

test-valgrind: $(C_TESTS:%=$(BUILD)/%)
	@scripts/need $(needs.$@)
	@for program in $^; do \
	  valgrind --error-exitcode=1 --log-file=$$program.log $$program >$$program.txt \
	    && grep -q 'total heap usage: 0 allocs' $$program.log \
	    || { cat $$program.log; tail $$program.txt; exit 1; }; \
	  echo "$$program: clean under Valgrind, with no allocation"; \
	done

test-c-surface: | $(if $(TIMES),build-rust)
	@scripts/need $(needs.$@)
	@tests/c/surface.sh $(WARNINGS)
	@$(CARGO) test --quiet --locked --workspace --test cli -- --ignored compile::

# Clang warns of other things than GCC. These are the sources that the checks above give to $(CC).
test-clang: $(wildcard c-examples/*.c c-examples/fleet/*.c c-examples/robot/*.c) $(CONTROLLER) $(HOSTED) \
    $(patsubst test-%,tests/c/%.c,$(filter test-%,$(C_TESTS))) $(VALLEY) $(DELIVERY) $(HOSPITAL) $(GRID) $(VEILED) $(own.drone)
	@scripts/need $(needs.$@)
	@clang -std=c99 -fsyntax-only $(WARNINGS) $(INCLUDES) $(flags.drone) $^
	@clang -std=c++17 -fsyntax-only $(WARNINGS) $(INCLUDES) c-examples/planner.cpp
	@echo "Clang takes the C and C++ sources without a warning"
