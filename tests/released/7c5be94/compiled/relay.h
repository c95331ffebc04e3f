/* Written by `nashveil compile`; do not edit. This file holds nothing private. */

#ifndef RELAY_NASHVEIL_H
#define RELAY_NASHVEIL_H

#include "nashveil.h"

#define RELAY_FINGERPRINT UINT64_C(0xf8c79ccd6fb49f67) /* tells this model from others */
#define RELAY_OUTCOME_KEY UINT64_C(0x0ab7fc1ac82b42cb) /* stands for the outcomes' names */
#define RELAY_STATES 16 /* of the game */
#define RELAY_OUTCOMES 5 /* reachable or not */
#define RELAY_NODES 16 /* of the product with the automaton */
#define RELAY_EDGES 30 /* between nodes */
#define RELAY_COMPONENTS 9 /* and so bits in a region */
#define RELAY_START_STATE 0 /* unless a mission has another */
#define RELAY_MODEL_BYTES 916 /* of read-only memory */
#define RELAY_SCRATCH_WORDS 53 /* for nashveil_model_open and nashveil_responder_accepts */
#define RELAY_PLAN_BYTES 232 /* the longest plan, with nothing closed */
#define RELAY_PROGRESS_BYTES 404 /* that a nashveil_vehicle keeps in each slot */
#define RELAY_REPLY_WORDS 1 /* the longest reply */
#define RELAY_VERIFY_WORDS NASHVEIL_VERIFY_WORDS(RELAY_NODES, RELAY_OUTCOMES) /* for nashveil_plan_verify */
#define RELAY_BUILD_WORDS NASHVEIL_BUILD_WORDS(16, 5, RELAY_NODES, RELAY_OUTCOMES) /* for nashveil_model_build */
#define RELAY_VEILED_WORDS (NASHVEIL_STAMP_WORDS + 10) /* for nashveil_responder_veiled */
#define RELAY_MEDIATOR_WORDS (NASHVEIL_STAMP_WORDS + 158) /* for nashveil_mediator_new */
#define RELAY_VEHICLE_END_WORDS (NASHVEIL_STAMP_WORDS + 106) /* for nashveil_vehicle_end_new */
#define RELAY_MEDIATOR_END_WORDS (NASHVEIL_STAMP_WORDS + 159) /* for nashveil_mediator_end_new */
#define RELAY_LANDMARKS 8 /* that missions and legs name */

#define RELAY_PLAYER_DRONE 0 /* "drone" */
#define RELAY_PLAYER_TRUCK 1 /* "truck" */

#define RELAY_OUTCOME_A 0 /* "a" */
#define RELAY_OUTCOME_B 1 /* "b" */
#define RELAY_OUTCOME_C 2 /* "c" */
#define RELAY_OUTCOME_D 3 /* "d" */
#define RELAY_OUTCOME_ELSEWHERE 4 /* "elsewhere" */

#define RELAY_STATE_DEPOT_DRONE 0 /* "depot@drone" */
#define RELAY_STATE_DEPOT_TRUCK 1 /* "depot@truck" */
#define RELAY_STATE_C_DRONE 2 /* "c@drone" */
#define RELAY_STATE_C_TRUCK 3 /* "c@truck" */
#define RELAY_STATE_RIDGE_DRONE 4 /* "ridge@drone" */
#define RELAY_STATE_RIDGE_TRUCK 5 /* "ridge@truck" */
#define RELAY_STATE_GROVE_DRONE 6 /* "grove@drone" */
#define RELAY_STATE_GROVE_TRUCK 7 /* "grove@truck" */
#define RELAY_STATE_A_DRONE 8 /* "a@drone" */
#define RELAY_STATE_A_TRUCK 9 /* "a@truck" */
#define RELAY_STATE_D_DRONE 10 /* "d@drone" */
#define RELAY_STATE_D_TRUCK 11 /* "d@truck" */
#define RELAY_STATE_LAKE_DRONE 12 /* "lake@drone" */
#define RELAY_STATE_LAKE_TRUCK 13 /* "lake@truck" */
#define RELAY_STATE_B_DRONE 14 /* "b@drone" */
#define RELAY_STATE_B_TRUCK 15 /* "b@truck" */

#define RELAY_LANDMARK_DEPOT 0 /* "depot" */
#define RELAY_LANDMARK_C 1 /* "c" */
#define RELAY_LANDMARK_RIDGE 2 /* "ridge" */
#define RELAY_LANDMARK_GROVE 3 /* "grove" */
#define RELAY_LANDMARK_A 4 /* "a" */
#define RELAY_LANDMARK_D 5 /* "d" */
#define RELAY_LANDMARK_LAKE 6 /* "lake" */
#define RELAY_LANDMARK_B 7 /* "b" */

#ifdef __cplusplus
extern "C" {
#endif

/* For nashveil_model_open: the same bytes as relay.bin. */
extern const uint8_t relay_model[RELAY_MODEL_BYTES];

/* The outcomes in the order that the mediator tries them. */
extern const uint16_t relay_order[RELAY_OUTCOMES];

/* Each state's landmark and start node, and the lengths of the ways between them. */
extern const nashveil_atlas relay_atlas;

/* The same without the lengths, which only a mediator needs. */
extern const nashveil_atlas relay_sites;

/* A mediator's configuration, with that order and those lengths. */
extern const nashveil_mediator_config relay_mediator_config;

/* The players' names. All names are in UTF-8. */
extern const char *const relay_player_names[2];

/* The outcomes' names. */
extern const char *const relay_outcome_names[RELAY_OUTCOMES];

/* The states' names. */
extern const char *const relay_state_names[RELAY_STATES];

/* Each landmark's name, and its position, which is 0, 0 as this world has no coordinates. */
extern const nashveil_landmark relay_landmarks[RELAY_LANDMARKS];

/* What to keep out of in each zone, sorted by zone. The last entry's zone is NASHVEIL_NONE. */
extern const nashveil_keep_out relay_keep_out[1];

/* For nashveil_model_build, which makes the same model of this and the automaton. */
extern const nashveil_game relay_game;

/* It follows the play, and names the outcome. */
extern const nashveil_automaton relay_automaton;

#ifdef __cplusplus
}
#endif

#endif
