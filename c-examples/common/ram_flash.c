#include "ram_flash.h"

#include <string.h>

static int32_t read_slot(void *context, uint32_t slot, uint8_t *buffer, size_t length) {
    ram_flash *flash = context;
    /* A real driver catches the error-correction fault here, and reports it in the same way. */
    if (length > flash->slot_bytes || flash->torn[slot] == 1) return -1;
    if (flash->torn[slot] != 0) flash->torn[slot]--;
    memcpy(buffer, flash->bytes + slot * flash->slot_bytes, length);
    return 0;
}

/* What the hardware can do: program one whole unit. */
static int32_t program(ram_flash *flash, uint32_t slot, size_t offset, const uint8_t *unit) {
    if (offset + flash->unit_bytes > flash->slot_bytes) return -1;
    memcpy(flash->bytes + slot * flash->slot_bytes + offset, unit, flash->unit_bytes);
    if (flash->cut_in_unit == 0 || --flash->cut_in_unit != 0) return 0;
    flash->torn[slot] = (uint8_t)(flash->reads_after_cut + 1);
    return -1;
}

static int32_t write_slot(void *context, uint32_t slot, const uint8_t *bytes, size_t length) {
    ram_flash *flash = context;
    memset(flash->bytes + slot * flash->slot_bytes, 0xff, flash->slot_bytes);
    flash->torn[slot] = 0;
    for (size_t offset = 0; offset < length; offset += flash->unit_bytes) {
        /* The last unit is padded. The library ignores whatever follows its own bytes. */
        uint8_t unit[FLASH_WIDEST_UNIT];
        memset(unit, 0xff, sizeof unit);
        memcpy(unit, bytes + offset, length - offset < flash->unit_bytes ? length - offset : flash->unit_bytes);
        if (program(flash, slot, offset, unit) != 0) return -1;
    }
    return 0;
}

nashveil_slots ram_flash_slots(ram_flash *flash) {
    nashveil_slots slots = NASHVEIL_SLOTS_INIT;
    slots.read = read_slot;
    slots.write = write_slot;
    slots.context = flash;
    return slots;
}
