/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#include "veiled_rows_private.h"

#if VEILED_FINGERPRINT != UINT64_C(0x9d573638e000c8bc)
#error "this file is for another model than veiled.h: run nashveil compile again"
#endif

static const uint32_t words[] = {
    0x4c56564e,
    0x00000001,
    0x11e9dff7,
    0x576ff6e2,
    0x0000001a,
    0x1dc321dd,
    0xd2cda85f,
    0x00000009,
    0x00000126,
    0x00000125,
    0x00000000,
    0x00000040,
    0x0000016f,
    0x00000100,
    0x00000000,
    0x00000000,
    0x00000000,
    0x00000120,
    0x00000120,
    0x00000000,
    0x00000040,
    0x0000016f,
    0x00000100,
    0x00000000,
    0x00000000,
    0x00000000,
};

const nashveil_veil veiled_veil_rows = {
    .player = VEILED_PLAYER_ROWS,
    .concedes = 0,
    .words = words,
    .word_count = 26,
};
