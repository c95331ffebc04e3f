/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#ifndef RELAY_NASHVEIL_PRIVATE_DRONE_H
#define RELAY_NASHVEIL_PRIVATE_DRONE_H

#include "relay.h"

#if RELAY_FINGERPRINT != UINT64_C(0xf8c79ccd6fb49f67)
#error "this file is for another model than relay.h: run nashveil compile again"
#endif

/* For nashveil_vehicle_boot: its configuration and memory. Unless it `mediates`, its partner must. */
#define RELAY_VEHICLE_INIT_DRONE(mediates) \
  { sizeof(nashveil_vehicle_config), relay_model, sizeof relay_model, \
    (mediates) ? &relay_atlas : &relay_sites, &relay_veil_drone, NULL, NULL, \
    (mediates) ? &relay_mediator_config : NULL, (mediates) ? nashveil_mediator_code : NULL, 4, 0, 0, 0 }
#define RELAY_VEHICLE_WORDS_DRONE(mediates) (NASHVEIL_STAMP_WORDS + ((mediates) ? 705 : 514))

#ifdef __cplusplus
extern "C" {
#endif

/* The ranking without its secrets, for nashveil_responder_veiled. */
extern const nashveil_veil relay_veil_drone;

#ifdef __cplusplus
}
#endif

#endif
