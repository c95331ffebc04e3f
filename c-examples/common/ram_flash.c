#include "ram_flash.h"

#include <string.h>

static int32_t read_slot(void *context, uint32_t slot, uint8_t *buffer, size_t length) {
    const ram_flash *flash = context;
    if (length > flash->slot_bytes) return -1;
    memcpy(buffer, flash->bytes + slot * flash->slot_bytes, length);
    return 0;
}

static int32_t write_slot(void *context, uint32_t slot, const uint8_t *bytes, size_t length) {
    const ram_flash *flash = context;
    uint8_t *start = flash->bytes + slot * flash->slot_bytes;
    if (length > flash->slot_bytes) return -1;
    memset(start, 0xff, flash->slot_bytes);
    memcpy(start, bytes, length);
    return 0;
}

nashveil_slots ram_flash_slots(ram_flash *flash) {
    nashveil_slots slots = NASHVEIL_SLOTS_INIT;
    slots.read = read_slot;
    slots.write = write_slot;
    slots.context = flash;
    return slots;
}
