# Archives for each target, and the emulated boards that run the programs of 25-programs.mk.

.PHONY: dist boards board-tools other-board-tools
CHECKS += boards
needs.boards = $(ARM_PACKAGES) $(OTHER_PACKAGES) $(foreach board,$(filter-out host,$(BOARDS)),target-$(triple.$(board)))

HOST_TRIPLE := $(shell rustc -vV | sed -n 's/^host: //p')
TARGET ?= $(HOST_TRIPLE)

dist: ## Write dist/TARGET, with the archive, headers and CMake and pkg-config files; TARGET= is optional
	@scripts/dist $(TARGET) dist/$(TARGET)
	@echo "Wrote dist/$(TARGET)"

dist/%/lib/libnashveil.a: ask-cargo
	@scripts/dist $* dist/$*

.PRECIOUS: dist/%/lib/libnashveil.a

ARM_PACKAGES := gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm
OTHER_PACKAGES := g++ gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user \
  gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf qemu-system-misc

board-tools:
	@scripts/need $(ARM_PACKAGES)

other-board-tools:
	@scripts/need $(OTHER_PACKAGES)

# Each board has a Rust target, a compiler with its flags, and its start-up code. scripts/run-on has its emulator.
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
triple.riscv32 = riscv32imc-unknown-none-elf
cc.riscv32 = riscv64-unknown-elf-gcc -march=rv32imc -mabi=ilp32 --specs=picolibc.specs --crt0=semihost \
  --oslib=semihost -Tc-examples/platform/riscv-virt.ld
platform = c-examples/platform/$(if $(filter cortex-%,$1),cortex_m,$(if $(filter riscv32,$1),riscv,hosted)).c

BOARD_FLAGS := -Os -g -ffunction-sections -fdata-sections $(WARNINGS) $(INCLUDES)

define board_program
$(BUILD)/$1/$2: $(call sources.$2,$1) $(COMMON) $(call platform,$1) dist/$(triple.$1)/lib/libnashveil.a \
    $(HEADERS) $(wildcard c-examples/platform/*.ld) | $(if $(filter cortex-%,$1),,other-)board-tools
	@mkdir -p $$(@D)
	@$(cc.$1) -std=c99 $(BOARD_FLAGS) $(flags.$2) $$(filter %.c %.o %.a,$$^) -Wl,--gc-sections \
	  -Wl,--fatal-warnings,-Map=$$@.map,--cref -o $$@
endef
$(foreach board,$(BOARDS),$(foreach program,$(PROGRAMS),$(eval $(call board_program,$(board),$(program)))))

# It links with the C driver, so it can use nothing of the C++ runtime.
$(BUILD)/%/planner.o: c-examples/planner.cpp $(HEADERS) | board-tools other-board-tools
	@mkdir -p $(@D)
	@$(cc.$*) -std=c++17 -fno-exceptions -fno-rtti $(BOARD_FLAGS) -c $< -o $@

# The emulated boards cannot count their boots, so each run gets a new key.
$(GENERATED)/link_key.c: $(TOOL) ask-cargo
	@mkdir -p $(@D) && rm -f $(@D)/link.key
	@$(TOOL) keygen $(@D)/link.key >/dev/null
	@umask 077 && scripts/key-to-c $(@D)/link.key >$@

$(RUNS:%=$(BUILD)/%.txt): $(BUILD)/%.txt: $(BUILD)/% scripts/run-on
	@scripts/run-on $(*D) $< >$@ || { tail $@; exit 1; }

boards: $(RUNS:%=$(BUILD)/%.txt) $(UART_PAIR) ## Run the examples on emulated ARM and RISC-V boards
	@for run in $(RUNS); do \
	  cmp $(BUILD)/$$run.txt $(BUILD)/host/$${run#*/}.txt; \
	  sed -n "/^agreed/s/^/$${run#*/} on $${run%/*}: /p" $(BUILD)/$$run.txt; \
	done
	@echo "$$(grep -c '^model' $(BUILD)/host/scenarios.txt) seeded negotiations gave the same bytes on: $(BOARDS)"
	@scripts/run-uart-pair $(UART_PAIR)
