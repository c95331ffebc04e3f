/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#ifndef HOSPITAL_NASHVEIL_PRIVATE_COURIER_H
#define HOSPITAL_NASHVEIL_PRIVATE_COURIER_H

#include "hospital.h"

#if HOSPITAL_FINGERPRINT != UINT64_C(0x300330f1390eacf4)
#error "this file is for another model than hospital.h: run nashveil compile again"
#endif

/* For nashveil_vehicle_boot: its configuration and memory. Unless it `mediates`, its partner must. */
#define HOSPITAL_VEHICLE_INIT_COURIER(mediates) \
  { sizeof(nashveil_vehicle_config), hospital_model, sizeof hospital_model, \
    (mediates) ? &hospital_atlas : &hospital_sites, &hospital_veil_courier, NULL, NULL, \
    (mediates) ? &hospital_mediator_config : NULL, (mediates) ? nashveil_mediator_code : NULL, 4, 0, 0, 0 }
#define HOSPITAL_VEHICLE_WORDS_COURIER(mediates) (NASHVEIL_STAMP_WORDS + ((mediates) ? 1082 : 797))

#ifdef __cplusplus
extern "C" {
#endif

/* The ranking without its secrets, for nashveil_responder_veiled. */
extern const nashveil_veil hospital_veil_courier;

#ifdef __cplusplus
}
#endif

#endif
