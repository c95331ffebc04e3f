/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#ifndef VEILED_NASHVEIL_PRIVATE_ROWS_H
#define VEILED_NASHVEIL_PRIVATE_ROWS_H

#include "veiled.h"

#if VEILED_FINGERPRINT != UINT64_C(0x9d573638e000c8bc)
#error "this file is for another model than veiled.h: run nashveil compile again"
#endif

/* For nashveil_vehicle_boot: its configuration and memory. Unless it `mediates`, its partner must. */
#define VEILED_VEHICLE_INIT_ROWS(mediates) \
  { sizeof(nashveil_vehicle_config), veiled_model, sizeof veiled_model, \
    (mediates) ? &veiled_atlas : &veiled_sites, &veiled_veil_rows, NULL, NULL, \
    (mediates) ? &veiled_mediator_config : NULL, (mediates) ? nashveil_mediator_code : NULL, 4, 0, 0, 0 }
#define VEILED_VEHICLE_WORDS_ROWS(mediates) (NASHVEIL_STAMP_WORDS + ((mediates) ? 817 : 599))

#ifdef __cplusplus
extern "C" {
#endif

/* The ranking without its secrets, for nashveil_responder_veiled. */
extern const nashveil_veil veiled_veil_rows;

#ifdef __cplusplus
}
#endif

#endif
