/* What a released `nashveil compile` wrote is still enough, to the word. */

#ifndef RELEASED_H
#define RELEASED_H

#include "../../released/7c5be94/compiled/hospital_tug_private.h"
#include "bench.h"

static void released_sizes_still_boot(void) {
/* The released macro knows nothing of the fields that were added since. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
    nashveil_vehicle_config configs[] = {HOSPITAL_VEHICLE_INIT_TUG(0), HOSPITAL_VEHICLE_INIT_TUG(1)};
#pragma GCC diagnostic pop
    const size_t words[] = {HOSPITAL_VEHICLE_WORDS_TUG(0), HOSPITAL_VEHICLE_WORDS_TUG(1)};

    for (size_t at = 0; at < COUNT(configs); at++) {
        uint8_t sectors[2 * NASHVEIL_SLOT_BYTES(HOSPITAL_PROGRESS_BYTES)] = {0};
        ram_flash flash = RAM_FLASH_INIT(sectors);
        const nashveil_slots slots = ram_flash_slots(&flash);
        const nashveil_board board = {sizeof board, key, &slots, NULL, NULL, NULL, NULL};
        nashveil_vehicle_config *config = &configs[at];

        OK(nashveil_vehicle_provision(config, &board, 1, spare->memory, words[at], NULL));
        OK(nashveil_vehicle_boot(&spare->vehicle, config, &board, spare->memory, words[at], NULL));
        config->names_outcomes = 1;
        expect(nashveil_vehicle_boot(&spare->vehicle, config, &board, spare->memory, words[at], NULL),
               NASHVEIL_ERROR_SHORT, "room for named outcomes in the released memory");
        /* A program that was compiled with the released header has a shorter struct. */
        config->size = offsetof(nashveil_vehicle_config, survey);
        OK(nashveil_vehicle_boot(&spare->vehicle, config, &board, spare->memory, words[at], NULL));
    }
}

#endif
