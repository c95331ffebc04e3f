/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#include "relay_truck_private.h"

#if RELAY_FINGERPRINT != UINT64_C(0xf8c79ccd6fb49f67)
#error "this file is for another model than relay.h: run nashveil compile again"
#endif

static const uint32_t words[] = {
    0x4c56564e,
    0x00000001,
    0xb2b59931,
    0x024c7965,
    0x00000012,
    0xc82b42cb,
    0x0ab7fc1a,
    0x00000005,
    0x0000000e,
    0x00000000,
    0x0000000b,
    0x00000002,
    0x0000000f,
    0x0000000a,
    0x00000000,
    0x0000000a,
    0x00000002,
    0x0000000f,
};

const nashveil_veil relay_veil_truck = {
    .player = RELAY_PLAYER_TRUCK,
    .concedes = 0,
    .words = words,
    .word_count = 18,
};
