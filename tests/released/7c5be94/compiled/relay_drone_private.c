/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#include "relay_drone_private.h"

#if RELAY_FINGERPRINT != UINT64_C(0xf8c79ccd6fb49f67)
#error "this file is for another model than relay.h: run nashveil compile again"
#endif

static const uint32_t words[] = {
    0x4c56564e,
    0x00000001,
    0x5f106353,
    0x164d8757,
    0x00000012,
    0xc82b42cb,
    0x0ab7fc1a,
    0x00000005,
    0x00000000,
    0x0000000d,
    0x0000000b,
    0x00000001,
    0x0000000f,
    0x00000000,
    0x00000009,
    0x00000009,
    0x00000001,
    0x0000000f,
};

const nashveil_veil relay_veil_drone = {
    .player = RELAY_PLAYER_DRONE,
    .concedes = 0,
    .words = words,
    .word_count = 18,
};
