/*
 * Puts the stand-in robot on the micro:bit's own flash, and resets the board twice in the middle of its job:
 * while it takes the parcel, and halfway through a unit of the next save. The linker's --wrap leads here.
 */

#include "board.h"
#include "microbit_flash.h"
#include "print.h"
#include "robot.h"

#include <string.h>

const nashveil_board *__real_robot_start(void);
bool __real_take_parcel(const nashveil_landmark *place);
bool __real_log_result(const nashveil_duty *duty);

/* The word after the program's data is zero when the emulator starts, and outlasts a reset. */
extern uint32_t bss_end[];
#define RESETS (bss_end[0])

static nashveil_slots driver;
static uint32_t erases;
static bool has_parcel;

static void require(bool holds, const char *what) {
    if (holds) return;
    print("FAILED: ");
    print(what);
    board_exit(1);
}

static void reset_board(const char *when) {
    print(when);
    RESETS++;
    /* AIRCR: its key, and SYSRESETREQ. */
    __asm__ volatile("dsb" ::: "memory");
    *(volatile uint32_t *)0xe000ed0c = 0x05fa0004;
    for (;;) {}
}

static int32_t erase(void *context, uint32_t slot) {
    erases++;
    return driver.erase(context, slot);
}

static int32_t program(void *context, uint32_t slot, size_t offset, const uint8_t *unit) {
    if (RESETS == 1 && has_parcel && slot == 1) {
        uint8_t half[NASHVEIL_WRITE_UNIT];
        memset(half, 0xff, sizeof half);
        memcpy(half, unit, sizeof half / 2);
        driver.program(context, slot, offset, half);
        reset_board("is reset in a save\n");
    }
    return driver.program(context, slot, offset, unit);
}

const nashveil_board *__wrap_robot_start(void) {
    static nashveil_board board;
    static nashveil_slots progress;
    progress = driver = microbit_flash_slots(MICROBIT_STORE(0));
    progress.erase = erase;
    progress.program = program;
    board = *__real_robot_start();
    board.progress = &progress;
    return &board;
}

bool __wrap_is_commissioning(void) {
    return RESETS == 0;
}

bool __wrap_take_parcel(const nashveil_landmark *place) {
    require(RESETS != 2, "slot 0 had stored the handover before the reset, and yet the duty comes again\n");
    require(erases == (RESETS == 0 ? 2 : 0), "only provisioning erases\n");
    if (RESETS == 0) reset_board("is reset in a handover\n");
    return has_parcel = __real_take_parcel(place);
}

bool __wrap_log_result(const nashveil_duty *duty) {
    require(RESETS == 2 && erases == 1, "two resets, and an erase to mend the torn slot\n");
    return __real_log_result(duty);
}
