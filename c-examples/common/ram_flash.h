/* Stands in for two sectors of flash. Replace it with your board's driver: RAM forgets at a reset. */

#ifndef RAM_FLASH_H
#define RAM_FLASH_H

#include "nashveil.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ram_flash {
    uint8_t *bytes; /* Two slots, one after the other. All zeros counts as erased. */
    size_t slot_bytes;
} ram_flash;

/* The callbacks for a mirror on `flash`, which must outlive it. */
nashveil_slots ram_flash_slots(ram_flash *flash);

#ifdef __cplusplus
}
#endif

#endif
