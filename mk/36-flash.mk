# A vehicle on the micro:bit's own flash controller, which is reset in the middle of a job.

.PHONY: flash-reset
CHECKS += flash-reset
needs.flash-reset = $(ARM_PACKAGES) target-$(triple.cortex-m4f) target-$(triple.cortex-m0)

sources.resets = $(sources.uart_truck) c-examples/platform/microbit_flash.c tests/c/microbit_resets.c
flags.resets = $(flags.uart_truck) $(foreach name,robot_start is_commissioning take_parcel log_result,-Xlinker --wrap=$(name))
$(eval $(call board_program,cortex-m0,resets))

flash-reset: $(BUILD)/cortex-m4f/uart_drone $(BUILD)/cortex-m0/resets ## Reset a micro:bit in mid-job, on its own flash
	@scripts/run-uart-pair $^
