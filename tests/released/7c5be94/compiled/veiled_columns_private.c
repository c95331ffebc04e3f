/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#include "veiled_columns_private.h"

#if VEILED_FINGERPRINT != UINT64_C(0x9d573638e000c8bc)
#error "this file is for another model than veiled.h: run nashveil compile again"
#endif

static const uint32_t words[] = {
    0x4c56564e,
    0x00000001,
    0x270e9c22,
    0xa3f67e27,
    0x0000001a,
    0x1dc321dd,
    0xd2cda85f,
    0x00000009,
    0x00000166,
    0x00000165,
    0x00000160,
    0x00000000,
    0x000001c0,
    0x00000140,
    0x00000000,
    0x00000140,
    0x00000040,
    0x00000164,
    0x00000164,
    0x00000160,
    0x00000000,
    0x000001c0,
    0x00000140,
    0x00000000,
    0x00000140,
    0x00000040,
};

const nashveil_veil veiled_veil_columns = {
    .player = VEILED_PLAYER_COLUMNS,
    .concedes = 0,
    .words = words,
    .word_count = 26,
};
