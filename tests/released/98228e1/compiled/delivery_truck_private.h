/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#ifndef DELIVERY_NASHVEIL_PRIVATE_TRUCK_H
#define DELIVERY_NASHVEIL_PRIVATE_TRUCK_H

#include "delivery.h"

#if DELIVERY_FINGERPRINT != UINT64_C(0xf8c79ccd6fb49f67)
#error "this file is for another model than delivery.h: run nashveil compile again"
#endif

/* For nashveil_responder_new, and the longest ledger. */
#define DELIVERY_RESPONDER_WORDS_TRUCK (NASHVEIL_STAMP_WORDS + 283)
#define DELIVERY_LEDGER_BYTES_TRUCK 296

#ifdef __cplusplus
extern "C" {
#endif

extern const nashveil_responder_config delivery_config_truck;

#ifdef __cplusplus
}
#endif

#endif
