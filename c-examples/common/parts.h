/* A vehicle with all its memory, in one line. */

#ifndef PARTS_H
#define PARTS_H

#include "ram_flash.h"
#include "vehicle.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Defines `name`, `name_parts` and `name_flash`. Calls that never overlap can share `scratch_array`. */
#define VEHICLE(name, configuration, responder_words, ledger_size, plan_size, scratch_array) \
    static vehicle name;                                                                     \
    static uint32_t name##_memory[responder_words];                                          \
    static uint8_t name##_ledger[ledger_size];                                               \
    static uint8_t name##_plan[plan_size];                                                   \
    static uint8_t name##_sectors[2 * FLASH_SLOT_BYTES(ledger_size)];                        \
    static ram_flash name##_flash = RAM_FLASH_INIT(name##_sectors);                         \
    static const vehicle_parts name##_parts = {                                              \
        .config = &(configuration),                                                          \
        .memory = name##_memory,                                                             \
        .memory_words = responder_words,                                                     \
        .scratch = scratch_array,                                                            \
        .scratch_words = COUNT(scratch_array),                                               \
        .ledger = name##_ledger,                                                             \
        .ledger_bytes = ledger_size,                                                         \
        .plan = name##_plan,                                                                 \
        .plan_bytes = plan_size,                                                             \
    }

#endif
