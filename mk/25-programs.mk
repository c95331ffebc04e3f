# The programs that run on the boards of 30-boards.mk. $1 is the board.

.PHONY: footprint
CHECKS += footprint
needs.footprint = $(ARM_PACKAGES) target-$(triple.cortex-m4f)

BOARDS := host aarch64 cortex-m0 cortex-m4 cortex-m4f cortex-m33 riscv32

# Each has its sources.NAME, and may have flags.NAME. It is built as build/BOARD/NAME.
MEASURED := footprint model_only footprint_veiled sealed unsealed measure uart_drone uart_offers uart_truck uart_provisioned uart_ledger
PROGRAMS := demo paper planner scenarios building $(MEASURED)

sources.demo = c-examples/demo.c $(VALLEY)
sources.paper = c-examples/paper.c $(CONTROLLER) $(DELIVERY)
sources.planner = $(BUILD)/$1/planner.o
sources.scenarios = tests/c/scenarios.c
sources.building = tests/c/building.c $(BUILDING)
sources.footprint = tests/c/footprint.c $(CONTROLLER) $(GRID)
sources.model_only = $(sources.footprint)
flags.model_only = -DMODEL_ONLY=1
sources.footprint_veiled = tests/c/footprint_veiled.c $(VEILED)
sources.sealed = $(sources.footprint_veiled)
flags.sealed = '-DSEAL=nashveil_seal_keyed(&seal, plan_bytes)'
sources.unsealed = $(sources.footprint_veiled)
flags.unsealed = '-DSEAL=nashveil_seal_none(&seal)'
sources.measure = tests/c/measure.c $(GRID) $(VEILED)

# vehicle.c on a board, in the woods.
ROBOT = $(STAND_IN) c-examples/robot/uart.c
UART = c-examples/vehicle.c $(ROBOT) c-examples/platform/$(if $(filter cortex-m0,$1),microbit,mps2-an386).c
sources.uart_drone = $(own.drone) $(UART)
flags.uart_drone = $(flags.drone)
sources.uart_offers = $(own.offers) $(UART)
flags.uart_offers = $(flags.offers)
sources.uart_truck = $(own.truck) $(UART)
flags.uart_truck = $(flags.truck)
sources.uart_provisioned = $(sources.uart_truck)
flags.uart_provisioned = $(flags.truck) -DPROVISIONS=false
sources.uart_ledger = $(own.ledger) $(UART)
flags.uart_ledger = $(flags.ledger)

# What `make boards` runs, as BOARD/NAME. Each must succeed, and print just what it prints on the host.
RUNS := $(foreach program,demo scenarios,$(BOARDS:%=%/$(program))) \
  $(foreach program,paper planner building,host/$(program) cortex-m0/$(program)) cortex-m4f/planner

# These two run together, with their UARTs joined.
UART_PAIR := $(BUILD)/cortex-m4f/uart_drone $(BUILD)/cortex-m0/uart_truck

footprint: $(MEASURED:%=$(BUILD)/cortex-m4f/%) ## Measure flash, RAM, stack and instructions on a Cortex-M4
	@scripts/footprint $(BUILD)/cortex-m4f
