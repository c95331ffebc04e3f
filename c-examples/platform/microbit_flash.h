/* A store in the micro:bit's own flash. */

#ifndef MICROBIT_FLASH_H
#define MICROBIT_FLASH_H

#include "nashveil_flash.h"

enum { MICROBIT_SLOT_BYTES = 4096 };

/* microbit.ld keeps the program out of the last 16 KiB, which is room for two stores. */
#define MICROBIT_STORE(number) (0x3c000u + 2u * MICROBIT_SLOT_BYTES * (number))

/* Two slots, from the page at `start` on. */
nashveil_slots microbit_flash_slots(uintptr_t start);

#endif
