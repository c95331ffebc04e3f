# The programs that run on the boards of 30-boards.mk. $1 is the board.

.PHONY: footprint
CHECKS += footprint

BOARDS := host aarch64 cortex-m0 cortex-m4 cortex-m4f cortex-m33 riscv32

# Each has its sources.NAME, and may have flags.NAME. It is built as build/BOARD/NAME.
PROGRAMS := demo planner scenarios footprint model_only measure uart_drone uart_truck uart_truck_unsealed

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

# What `make boards` runs, as BOARD/NAME. Each must succeed, and print just what it prints on the host.
RUNS := $(addsuffix /demo,$(BOARDS)) $(addsuffix /scenarios,$(BOARDS)) $(addsuffix /planner,host cortex-m0 cortex-m4f)

# These two run together, with their UARTs joined.
UART_PAIR := $(BUILD)/cortex-m4f/uart_drone $(BUILD)/cortex-m0/uart_truck

footprint: $(addprefix $(BUILD)/cortex-m4f/,footprint model_only measure uart_drone uart_truck uart_truck_unsealed) ## Measure flash, RAM, stack and instructions on a Cortex-M4
	@scripts/footprint $(BUILD)/cortex-m4f
