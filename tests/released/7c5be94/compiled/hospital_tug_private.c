/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#include "hospital_tug_private.h"

#if HOSPITAL_FINGERPRINT != UINT64_C(0x300330f1390eacf4)
#error "this file is for another model than hospital.h: run nashveil compile again"
#endif

static const uint32_t words[] = {
    0x4c56564e,
    0x00000001,
    0x2407139f,
    0xb41ac065,
    0x00000012,
    0x53b5edb5,
    0xc1163865,
    0x00000005,
    0x0000000e,
    0x0000000d,
    0x00000008,
    0x00000000,
    0x0000000f,
    0x0000000c,
    0x0000000c,
    0x00000008,
    0x00000000,
    0x0000000c,
};

const nashveil_veil hospital_veil_tug = {
    .player = HOSPITAL_PLAYER_TUG,
    .concedes = 0,
    .words = words,
    .word_count = 18,
};
