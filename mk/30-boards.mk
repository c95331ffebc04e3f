# Archives for each target, and programs on emulated boards.

.PHONY: dist boards footprint board-tools
CHECKS += boards footprint

HOST_TRIPLE = $(shell rustc -vV | sed -n 's/^host: //p')
TARGET ?= $(HOST_TRIPLE)

dist: ## Write dist/TARGET, with the archive, headers and CMake and pkg-config files; TARGET= is optional
	@scripts/dist $(TARGET) dist/$(TARGET)
	@echo "Wrote dist/$(TARGET)"

dist/%/lib/libnashveil.a: ask-cargo
	@scripts/dist $* dist/$*

.PRECIOUS: dist/%/lib/libnashveil.a

board-tools:
	@scripts/need gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm \
	  gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user g++

# Each board has a Rust target, a compiler with its flags, and its start-up code.
BOARDS := host aarch64 cortex-m0 cortex-m4 cortex-m4f cortex-m33
cortex_m = arm-none-eabi-gcc -mthumb $1 --specs=nano.specs -nostartfiles -Lc-examples/platform -T$2.ld
triple.host = $(HOST_TRIPLE)
cc.host = $(CC)
triple.aarch64 = aarch64-unknown-linux-gnu
cc.aarch64 = aarch64-linux-gnu-gcc -static
triple.cortex-m0 = thumbv6m-none-eabi
cc.cortex-m0 = $(call cortex_m,-mcpu=cortex-m0,microbit)
triple.cortex-m4 = thumbv7em-none-eabi
cc.cortex-m4 = $(call cortex_m,-mcpu=cortex-m4 -mfloat-abi=soft,mps2-an386)
triple.cortex-m4f = thumbv7em-none-eabihf
cc.cortex-m4f = $(call cortex_m,-mcpu=cortex-m4 -mfloat-abi=hard,mps2-an386)
triple.cortex-m33 = thumbv8m.main-none-eabihf
cc.cortex-m33 = $(call cortex_m,-mcpu=cortex-m33 -mfloat-abi=hard,mps2-an505)
platform = c-examples/platform/$(if $(filter cortex-%,$1),cortex_m,hosted).c

# Each program's own sources.
UART = c-examples/link/uart.c $(GENERATED)/link_key.c $(GENERATED)/delivery.c \
  c-examples/platform/$(if $(filter cortex-m0,$1),microbit,mps2-an386).c
sources.demo = c-examples/demo.c $(DELIVERY)
sources.planner = $(BUILD)/$1/planner.o
sources.scenarios = tests/c/scenarios.c
sources.footprint = tests/c/footprint.c $(GENERATED)/grid.c $(GENERATED)/grid_rows_private.c
sources.model_only = $(sources.footprint)
flags.model_only = -DMODEL_ONLY=1
sources.measure = tests/c/measure.c $(GRID)
sources.uart_drone = c-examples/link/uart_drone.c $(GENERATED)/delivery_drone_private.c $(UART)
sources.uart_truck = c-examples/link/uart_truck.c c-examples/link/truck.c \
  $(GENERATED)/delivery_truck_private.c $(UART)
sources.uart_truck_unsealed = $(sources.uart_truck)
flags.uart_truck_unsealed = -DLINK_IS_SECURE
PROGRAMS := demo planner scenarios footprint model_only measure uart_drone uart_truck uart_truck_unsealed

BOARD_FLAGS := -Os -g -ffunction-sections -fdata-sections $(WARNINGS) $(INCLUDES)

define board_program
$(BUILD)/$1/$2: $(call sources.$2,$1) $(COMMON) $(call platform,$1) dist/$(triple.$1)/lib/libnashveil.a \
    $(HEADERS) $(wildcard c-examples/platform/*.ld) | board-tools
	@mkdir -p $$(@D)
	@$(cc.$1) -std=c99 $(BOARD_FLAGS) $(flags.$2) $$(filter %.c %.o %.a,$$^) -Wl,--gc-sections \
	  -Wl,--fatal-warnings,-Map=$$@.map,--cref -o $$@
endef
$(foreach board,$(BOARDS),$(foreach program,$(PROGRAMS),$(eval $(call board_program,$(board),$(program)))))

# It links with the C driver, so it can use nothing of the C++ runtime.
$(BUILD)/%/planner.o: c-examples/planner.cpp $(HEADERS) | board-tools
	@mkdir -p $(@D)
	@$(cc.$*) -std=c++17 -fno-exceptions -fno-rtti $(BOARD_FLAGS) -c $< -o $@

# The emulated boards cannot count their boots, so each run gets a new key.
$(GENERATED)/link_key.c: $(TOOL) ask-cargo
	@mkdir -p $(@D) && rm -f $(@D)/link.key
	@$(TOOL) keygen $(@D)/link.key >/dev/null
	@umask 077 && scripts/key-to-c $(@D)/link.key >$@

UART_PAIR := $(BUILD)/cortex-m4f/uart_drone $(BUILD)/cortex-m0/uart_truck

boards: $(foreach board,$(BOARDS),$(BUILD)/$(board)/demo $(BUILD)/$(board)/scenarios) \
    $(addsuffix /planner,$(addprefix $(BUILD)/,host cortex-m0 cortex-m4f)) $(UART_PAIR) ## Run the controllers on emulated ARM boards
	@for program in $(filter-out $(UART_PAIR),$^); do \
	  board=$$(basename $$(dirname $$program)); name=$$(basename $$program); \
	  scripts/run-on $$board $$program >$$program.txt || { tail $$program.txt; exit 1; }; \
	  cmp $$program.txt $(BUILD)/host/$$name.txt; \
	  if [[ $$name != scenarios ]]; then grep '^agreed' $$program.txt | sed "s/^/$$name on $$board: /"; fi; \
	done
	@echo "$$(grep -c '^model' $(BUILD)/host/scenarios.txt) seeded negotiations gave the same bytes on: $(BOARDS)"
	@scripts/run-uart-pair $(UART_PAIR)

footprint: $(addprefix $(BUILD)/cortex-m4f/,footprint model_only measure uart_drone uart_truck uart_truck_unsealed) ## Measure flash, RAM, stack and instructions on a Cortex-M4
	@scripts/footprint $(BUILD)/cortex-m4f
