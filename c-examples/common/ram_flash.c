#include "ram_flash.h"

#include <string.h>

static int32_t read_at(void *context, uint32_t slot, size_t offset, uint8_t *buffer, size_t length) {
    ram_flash *flash = context;
    /* A real driver catches the error-correction fault here, and reports it in the same way. */
    if (offset + length > flash->slot_bytes || flash->torn[slot] == 1) return -1;
    if (flash->torn[slot] != 0) flash->torn[slot]--;
    memcpy(buffer, flash->bytes + slot * flash->slot_bytes + offset, length);
    return 0;
}

static int32_t read_slot(void *context, uint32_t slot, uint8_t *buffer, size_t length) {
    return read_at(context, slot, 0, buffer, length);
}

static int32_t erase_slot(void *context, uint32_t slot) {
    ram_flash *flash = context;
    memset(flash->bytes + slot * flash->slot_bytes, 0xff, flash->slot_bytes);
    flash->torn[slot] = 0;
    return 0;
}

static int32_t program(void *context, uint32_t slot, size_t offset, const uint8_t *bytes) {
    ram_flash *flash = context;
    if (offset % flash->unit_bytes != 0 || offset + NASHVEIL_WRITE_UNIT > flash->slot_bytes) return -1;
    uint8_t *cells = flash->bytes + slot * flash->slot_bytes + offset;
    for (size_t at = 0; at < NASHVEIL_WRITE_UNIT; at++) {
        if (cells[at] != 0xff) return -1;
        cells[at] = bytes[at];
        if ((at + 1) % flash->unit_bytes == 0 && flash->cut_in_unit != 0 && --flash->cut_in_unit == 0) {
            flash->torn[slot] = (uint8_t)(flash->reads_after_cut + 1);
            return -1;
        }
    }
    return 0;
}

nashveil_slots ram_flash_slots(ram_flash *flash) {
    nashveil_slots slots = NASHVEIL_SLOTS_INIT;
    slots.read = read_slot;
    slots.erase = erase_slot;
    slots.program = program;
    slots.context = flash;
    return slots;
}

nashveil_slots ram_flash_appending(ram_flash *flash) {
    nashveil_slots slots = ram_flash_slots(flash);
    slots.slot_bytes = flash->slot_bytes;
    slots.read_at = read_at;
    return slots;
}
