/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#ifndef GRID_NASHVEIL_PRIVATE_COLUMNS_H
#define GRID_NASHVEIL_PRIVATE_COLUMNS_H

#include "grid.h"

#if GRID_FINGERPRINT != UINT64_C(0x9d573638e000c8bc)
#error "this file is for another model than grid.h: run nashveil compile again"
#endif

/* For nashveil_responder_new, and the longest ledger. */
#define GRID_RESPONDER_WORDS_COLUMNS (NASHVEIL_STAMP_WORDS + 508)
#define GRID_LEDGER_BYTES_COLUMNS 472

#ifdef __cplusplus
extern "C" {
#endif

extern const nashveil_responder_config grid_config_columns;

#ifdef __cplusplus
}
#endif

#endif
