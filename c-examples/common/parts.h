/* A vehicle with all its memory, in one line. */

#ifndef PARTS_H
#define PARTS_H

#include "ram_flash.h"
#include "vehicle.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Defines `name` and `name_parts`. Calls that never overlap can share `scratch_array`. */
#define VEILED_VEHICLE(name, plan_size, scratch_array) \
    VEHICLE_OF(name, NASHVEIL_STAMP_WORDS, plan_size, scratch_array, .config = NULL)

/* The same with a ledger. It also defines `name_flash`. */
#define VEHICLE(name, configuration, responder_words, ledger_size, plan_size, scratch_array) \
    static uint8_t name##_ledger[ledger_size];                                               \
    static uint8_t name##_sectors[2 * NASHVEIL_SLOT_BYTES(ledger_size)];                     \
    static ram_flash name##_flash = RAM_FLASH_INIT(name##_sectors);                          \
    VEHICLE_OF(name, responder_words, plan_size, scratch_array, .config = &(configuration),  \
               .ledger = name##_ledger, .ledger_bytes = ledger_size)

#define VEHICLE_OF(name, responder_words, plan_size, scratch_array, ...) \
    static vehicle name;                                                 \
    static uint32_t name##_memory[responder_words];                      \
    static uint8_t name##_plan[plan_size];                               \
    static const vehicle_parts name##_parts = {                          \
        .memory = name##_memory,                                         \
        .memory_words = responder_words,                                 \
        .scratch = scratch_array,                                        \
        .scratch_words = COUNT(scratch_array),                           \
        .plan = name##_plan,                                             \
        .plan_bytes = plan_size,                                         \
        __VA_ARGS__,                                                     \
    }

#endif
