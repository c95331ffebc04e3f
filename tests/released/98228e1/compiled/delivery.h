/* Written by `nashveil compile`; do not edit. This file holds nothing private. */

#ifndef DELIVERY_NASHVEIL_H
#define DELIVERY_NASHVEIL_H

#include "nashveil.h"

#define DELIVERY_FINGERPRINT UINT64_C(0xf8c79ccd6fb49f67) /* tells this model from others */
#define DELIVERY_OUTCOME_KEY UINT64_C(0x0ab7fc1ac82b42cb) /* stands for the outcomes' names */
#define DELIVERY_STATES 16 /* of the game */
#define DELIVERY_OUTCOMES 5 /* reachable or not */
#define DELIVERY_NODES 16 /* of the product with the automaton */
#define DELIVERY_EDGES 30 /* between nodes */
#define DELIVERY_COMPONENTS 9 /* and so bits in a region */
#define DELIVERY_START_STATE 0 /* where every play starts */
#define DELIVERY_MODEL_BYTES 916 /* of read-only memory */
#define DELIVERY_SCRATCH_WORDS 53 /* for nashveil_model_open and nashveil_responder_accepts */
#define DELIVERY_VERIFY_WORDS NASHVEIL_VERIFY_WORDS(DELIVERY_NODES, DELIVERY_OUTCOMES) /* for nashveil_plan_verify */
#define DELIVERY_MEDIATOR_WORDS (NASHVEIL_STAMP_WORDS + 158) /* for nashveil_mediator_new */
#define DELIVERY_VEHICLE_END_WORDS (NASHVEIL_STAMP_WORDS + 106) /* for nashveil_vehicle_end_new */
#define DELIVERY_MEDIATOR_END_WORDS (DELIVERY_MEDIATOR_WORDS + 1) /* for nashveil_mediator_end_new */
#define DELIVERY_PLAN_BYTES 232 /* the longest plan */
#define DELIVERY_REPLY_WORDS 1 /* the longest reply */

#define DELIVERY_PLAYER_DRONE 0 /* "drone" */
#define DELIVERY_PLAYER_TRUCK 1 /* "truck" */

#define DELIVERY_OUTCOME_A 0 /* "a" */
#define DELIVERY_OUTCOME_B 1 /* "b" */
#define DELIVERY_OUTCOME_C 2 /* "c" */
#define DELIVERY_OUTCOME_D 3 /* "d" */
#define DELIVERY_OUTCOME_ELSEWHERE 4 /* "elsewhere" */

#define DELIVERY_STATE_DEPOT_DRONE 0 /* "depot@drone" */
#define DELIVERY_STATE_DEPOT_TRUCK 1 /* "depot@truck" */
#define DELIVERY_STATE_C_DRONE 2 /* "c@drone" */
#define DELIVERY_STATE_C_TRUCK 3 /* "c@truck" */
#define DELIVERY_STATE_RIDGE_DRONE 4 /* "ridge@drone" */
#define DELIVERY_STATE_RIDGE_TRUCK 5 /* "ridge@truck" */
#define DELIVERY_STATE_GROVE_DRONE 6 /* "grove@drone" */
#define DELIVERY_STATE_GROVE_TRUCK 7 /* "grove@truck" */
#define DELIVERY_STATE_A_DRONE 8 /* "a@drone" */
#define DELIVERY_STATE_A_TRUCK 9 /* "a@truck" */
#define DELIVERY_STATE_D_DRONE 10 /* "d@drone" */
#define DELIVERY_STATE_D_TRUCK 11 /* "d@truck" */
#define DELIVERY_STATE_LAKE_DRONE 12 /* "lake@drone" */
#define DELIVERY_STATE_LAKE_TRUCK 13 /* "lake@truck" */
#define DELIVERY_STATE_B_DRONE 14 /* "b@drone" */
#define DELIVERY_STATE_B_TRUCK 15 /* "b@truck" */

#ifdef __cplusplus
extern "C" {
#endif

/* For nashveil_model_open: the same bytes as delivery.bin. */
extern const uint8_t delivery_model[DELIVERY_MODEL_BYTES];

/* The outcomes in the order that the mediator tries them, and a configuration with it. */
extern const uint16_t delivery_order[DELIVERY_OUTCOMES];
extern const nashveil_mediator_config delivery_mediator_config;

/* Names, in UTF-8. */
extern const char *const delivery_player_names[2];
extern const char *const delivery_outcome_names[DELIVERY_OUTCOMES];
extern const char *const delivery_state_names[DELIVERY_STATES];

#ifdef __cplusplus
}
#endif

#endif
