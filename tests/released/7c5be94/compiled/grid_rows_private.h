/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#ifndef GRID_NASHVEIL_PRIVATE_ROWS_H
#define GRID_NASHVEIL_PRIVATE_ROWS_H

#include "grid.h"

#if GRID_FINGERPRINT != UINT64_C(0x9d573638e000c8bc)
#error "this file is for another model than grid.h: run nashveil compile again"
#endif

/* For nashveil_vehicle_boot: its configuration and memory. Unless it `mediates`, its partner must. */
#define GRID_VEHICLE_INIT_ROWS(mediates) \
  { sizeof(nashveil_vehicle_config), grid_model, sizeof grid_model, \
    (mediates) ? &grid_atlas : &grid_sites, NULL, &grid_config_rows, nashveil_ledger_code, \
    (mediates) ? &grid_mediator_config : NULL, (mediates) ? nashveil_mediator_code : NULL, 4, 0, 0, 0 }
#define GRID_VEHICLE_WORDS_ROWS(mediates) (NASHVEIL_STAMP_WORDS + ((mediates) ? 1292 : 1074))

/* For nashveil_responder_new, and the longest ledger. */
#define GRID_RESPONDER_WORDS_ROWS (NASHVEIL_STAMP_WORDS + 508)
#define GRID_LEDGER_BYTES_ROWS 472

#ifdef __cplusplus
extern "C" {
#endif

/* The ranking and its secrets, for nashveil_responder_new and _restore. */
extern const nashveil_responder_config grid_config_rows;

#ifdef __cplusplus
}
#endif

#endif
