/*
 * Stands in for two sectors of flash with error correction, such as an STM32's. Replace it with your
 * board's driver: RAM forgets at a reset.
 */

#ifndef RAM_FLASH_H
#define RAM_FLASH_H

#include "nashveil_flash.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ram_flash {
    uint8_t *bytes; /* Two slots, one after the other. All zeros counts as erased. */
    size_t slot_bytes;
    size_t unit_bytes; /* What the hardware programs at once: 8 to 32 bytes on most parts. */
    /* The rest is for tests. The power fails while the nth unit from now is programmed; with 0, never. */
    uint32_t cut_in_unit;
    /* How often the slot with that torn unit can still be read. Every later read is an error. */
    uint8_t reads_after_cut;
    /* For each slot: 0 if it is sound, and else one more than the reads that it has left. */
    uint8_t torn[2];
} ram_flash;

#define RAM_FLASH_INIT(array) {(array), sizeof(array) / 2, NASHVEIL_WRITE_UNIT, 0, 0, {0, 0}}

/* The callbacks for `flash`, which must outlive them. With these, each save erases both slots. */
nashveil_slots ram_flash_slots(ram_flash *flash);

/* With these, saves are appended, as they should be on real flash. platform/microbit_flash.c is a real driver. */
nashveil_slots ram_flash_appending(ram_flash *flash);

#ifdef __cplusplus
}
#endif

#endif
