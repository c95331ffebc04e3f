/* The nRF51's own flash, through its controller, the NVMC. The processor waits while that works. */

#include "microbit_flash.h"

#include <string.h>

#define NVMC(offset) (*(volatile uint32_t *)(0x4001e000u + (offset)))

enum { READY = 0x400, CONFIG = 0x504, ERASEPAGE = 0x508 };
enum { READ_ONLY, WRITE, ERASE };
enum { PAGE_BYTES = 1024 };

static uintptr_t address(void *context, uint32_t slot, size_t offset) {
    return (uintptr_t)context + slot * MICROBIT_SLOT_BYTES + offset;
}

static void wait(void) {
    while (NVMC(READY) == 0) {}
}

static void allow(uint32_t mode) {
    NVMC(CONFIG) = mode;
    wait();
}

static int32_t read_at(void *context, uint32_t slot, size_t offset, uint8_t *buffer, size_t length) {
    /* This flash has no error correction, so a read never fails. */
    memcpy(buffer, (const void *)address(context, slot, offset), length);
    return 0;
}

static int32_t erase(void *context, uint32_t slot) {
    allow(ERASE);
    for (size_t offset = 0; offset < MICROBIT_SLOT_BYTES; offset += PAGE_BYTES) {
        NVMC(ERASEPAGE) = address(context, slot, offset);
        wait();
    }
    allow(READ_ONLY);
    return 0;
}

static int32_t program(void *context, uint32_t slot, size_t offset, const uint8_t *unit) {
    allow(WRITE);
    for (size_t at = 0; at < NASHVEIL_WRITE_UNIT; at += 4) {
        uint32_t word;
        memcpy(&word, unit + at, 4);
        *(volatile uint32_t *)address(context, slot, offset + at) = word;
        wait();
    }
    allow(READ_ONLY);
    return 0;
}

nashveil_slots microbit_flash_slots(uintptr_t start) {
    nashveil_slots slots = NASHVEIL_SLOTS_INIT;
    slots.context = (void *)start;
    slots.slot_bytes = MICROBIT_SLOT_BYTES;
    slots.read_at = read_at;
    slots.erase = erase;
    slots.program = program;
    return slots;
}
