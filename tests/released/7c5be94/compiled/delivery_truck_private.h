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

/* For nashveil_vehicle_boot: its configuration and memory. Unless it `mediates`, its partner must. */
#define DELIVERY_VEHICLE_INIT_TRUCK(mediates) \
  { sizeof(nashveil_vehicle_config), delivery_model, sizeof delivery_model, \
    (mediates) ? &delivery_atlas : &delivery_sites, NULL, &delivery_config_truck, nashveil_ledger_code, \
    (mediates) ? &delivery_mediator_config : NULL, (mediates) ? nashveil_mediator_code : NULL, 4, 0, 0, 0 }
#define DELIVERY_VEHICLE_WORDS_TRUCK(mediates) (NASHVEIL_STAMP_WORDS + ((mediates) ? 960 : 769))

/* For nashveil_responder_new, and the longest ledger. */
#define DELIVERY_RESPONDER_WORDS_TRUCK (NASHVEIL_STAMP_WORDS + 283)
#define DELIVERY_LEDGER_BYTES_TRUCK 296

#ifdef __cplusplus
extern "C" {
#endif

/* The ranking and its secrets, for nashveil_responder_new and _restore. */
extern const nashveil_responder_config delivery_config_truck;

#ifdef __cplusplus
}
#endif

#endif
