# A vehicle as a FreeRTOS task on the emulated Cortex-M4F. The kernel's sources come with the crate freertos-next.

.PHONY: test-freertos
CHECKS += test-freertos
needs.test-freertos = $(ARM_PACKAGES) target-$(triple.cortex-m4f)

FREERTOS_CRATE := 0.12.0
KERNEL := $(BUILD)/freertos-next-$(FREERTOS_CRATE)/FreeRTOS-Kernel
KERNEL_PARTS := tasks.c queue.c list.c portable/GCC/ARM_CM4F/port.c
KERNEL_INCLUDES := -Ic-examples/freertos -isystem $(KERNEL)/include -isystem $(KERNEL)/portable/GCC/ARM_CM4F

$(KERNEL)/tasks.c:
	@scripts/unpack-crate freertos-next $(FREERTOS_CRATE) $(dir $(KERNEL))

# The kernel is not ours, and is not held to our warnings.
$(BUILD)/cortex-m4f/kernel.o: $(KERNEL)/tasks.c c-examples/freertos/FreeRTOSConfig.h | board-tools
	@mkdir -p $(@D)
	@$(filter-out -T%,$(cc.cortex-m4f)) -Os -g -ffunction-sections -fdata-sections -Wall -Werror $(KERNEL_INCLUDES) \
	  -nostdlib -r $(KERNEL_PARTS:%=$(KERNEL)/%) -o $@

$(BUILD)/cortex-m4f/vehicle_task.o: c-examples/vehicle.c $(own.truck) $(HEADERS) | board-tools
	@mkdir -p $(@D) && $(cc.cortex-m4f) -std=c99 $(BOARD_FLAGS) $(flags.truck) -Dmain=vehicle_main -c $< -o $@

sources.freertos = $(wildcard c-examples/freertos/*.c) $(BUILD)/$1/kernel.o $(BUILD)/$1/vehicle_task.o $(own.truck) $(ROBOT)
flags.freertos = $(flags.truck) $(KERNEL_INCLUDES)
$(eval $(call board_program,cortex-m4f,freertos))

test-freertos: $(BUILD)/cortex-m4f/uart_drone $(BUILD)/cortex-m4f/freertos ## Run a vehicle as a FreeRTOS task on the emulated Cortex-M4F
	@scripts/run-uart-pair $^
