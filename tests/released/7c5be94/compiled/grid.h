/* Written by `nashveil compile`; do not edit. This file holds nothing private. */

#ifndef GRID_NASHVEIL_H
#define GRID_NASHVEIL_H

#include "nashveil.h"

#define GRID_FINGERPRINT UINT64_C(0x9d573638e000c8bc) /* tells this model from others */
#define GRID_OUTCOME_KEY UINT64_C(0xd2cda85f1dc321dd) /* stands for the outcomes' names */
#define GRID_STATES 18 /* of the game */
#define GRID_OUTCOMES 9 /* reachable or not */
#define GRID_NODES 18 /* of the product with the automaton */
#define GRID_EDGES 42 /* between nodes */
#define GRID_COMPONENTS 6 /* and so bits in a region */
#define GRID_START_STATE 8 /* unless a mission has another */
#define GRID_MODEL_BYTES 996 /* of read-only memory */
#define GRID_SCRATCH_WORDS 63 /* for nashveil_model_open and nashveil_responder_accepts */
#define GRID_PLAN_BYTES 256 /* the longest plan, with nothing closed */
#define GRID_PROGRESS_BYTES 428 /* that a nashveil_vehicle keeps in each slot */
#define GRID_REPLY_WORDS 1 /* the longest reply */
#define GRID_VERIFY_WORDS NASHVEIL_VERIFY_WORDS(GRID_NODES, GRID_OUTCOMES) /* for nashveil_plan_verify */
#define GRID_BUILD_WORDS NASHVEIL_BUILD_WORDS(18, 9, GRID_NODES, GRID_OUTCOMES) /* for nashveil_model_build */
#define GRID_VEILED_WORDS (NASHVEIL_STAMP_WORDS + 7) /* for nashveil_responder_veiled */
#define GRID_MEDIATOR_WORDS (NASHVEIL_STAMP_WORDS + 183) /* for nashveil_mediator_new */
#define GRID_VEHICLE_END_WORDS (NASHVEIL_STAMP_WORDS + 118) /* for nashveil_vehicle_end_new */
#define GRID_MEDIATOR_END_WORDS (NASHVEIL_STAMP_WORDS + 184) /* for nashveil_mediator_end_new */
#define GRID_LANDMARKS 9 /* that missions and legs name */

#define GRID_PLAYER_ROWS 0 /* "rows" */
#define GRID_PLAYER_COLUMNS 1 /* "columns" */

#define GRID_OUTCOME_R0C0 0 /* "r0c0" */
#define GRID_OUTCOME_R0C1 1 /* "r0c1" */
#define GRID_OUTCOME_R0C2 2 /* "r0c2" */
#define GRID_OUTCOME_R1C0 3 /* "r1c0" */
#define GRID_OUTCOME_R1C1 4 /* "r1c1" */
#define GRID_OUTCOME_R1C2 5 /* "r1c2" */
#define GRID_OUTCOME_R2C0 6 /* "r2c0" */
#define GRID_OUTCOME_R2C1 7 /* "r2c1" */
#define GRID_OUTCOME_R2C2 8 /* "r2c2" */

#define GRID_STATE_R0C0_ROWS 0 /* "r0c0@rows" */
#define GRID_STATE_R0C0_COLUMNS 1 /* "r0c0@columns" */
#define GRID_STATE_R0C1_ROWS 2 /* "r0c1@rows" */
#define GRID_STATE_R0C1_COLUMNS 3 /* "r0c1@columns" */
#define GRID_STATE_R0C2_ROWS 4 /* "r0c2@rows" */
#define GRID_STATE_R0C2_COLUMNS 5 /* "r0c2@columns" */
#define GRID_STATE_R1C0_ROWS 6 /* "r1c0@rows" */
#define GRID_STATE_R1C0_COLUMNS 7 /* "r1c0@columns" */
#define GRID_STATE_R1C1_ROWS 8 /* "r1c1@rows" */
#define GRID_STATE_R1C1_COLUMNS 9 /* "r1c1@columns" */
#define GRID_STATE_R1C2_ROWS 10 /* "r1c2@rows" */
#define GRID_STATE_R1C2_COLUMNS 11 /* "r1c2@columns" */
#define GRID_STATE_R2C0_ROWS 12 /* "r2c0@rows" */
#define GRID_STATE_R2C0_COLUMNS 13 /* "r2c0@columns" */
#define GRID_STATE_R2C1_ROWS 14 /* "r2c1@rows" */
#define GRID_STATE_R2C1_COLUMNS 15 /* "r2c1@columns" */
#define GRID_STATE_R2C2_ROWS 16 /* "r2c2@rows" */
#define GRID_STATE_R2C2_COLUMNS 17 /* "r2c2@columns" */

#define GRID_LANDMARK_R0C0 0 /* "r0c0" */
#define GRID_LANDMARK_R0C1 1 /* "r0c1" */
#define GRID_LANDMARK_R0C2 2 /* "r0c2" */
#define GRID_LANDMARK_R1C0 3 /* "r1c0" */
#define GRID_LANDMARK_R1C1 4 /* "r1c1" */
#define GRID_LANDMARK_R1C2 5 /* "r1c2" */
#define GRID_LANDMARK_R2C0 6 /* "r2c0" */
#define GRID_LANDMARK_R2C1 7 /* "r2c1" */
#define GRID_LANDMARK_R2C2 8 /* "r2c2" */

#ifdef __cplusplus
extern "C" {
#endif

/* For nashveil_model_open: the same bytes as grid.bin. */
extern const uint8_t grid_model[GRID_MODEL_BYTES];

/* The outcomes in the order that the mediator tries them. */
extern const uint16_t grid_order[GRID_OUTCOMES];

/* Each state's landmark and start node, and the lengths of the ways between them. */
extern const nashveil_atlas grid_atlas;

/* The same without the lengths, which only a mediator needs. */
extern const nashveil_atlas grid_sites;

/* A mediator's configuration, with that order and those lengths. */
extern const nashveil_mediator_config grid_mediator_config;

/* The players' names. All names are in UTF-8. */
extern const char *const grid_player_names[2];

/* The outcomes' names. */
extern const char *const grid_outcome_names[GRID_OUTCOMES];

/* The states' names. */
extern const char *const grid_state_names[GRID_STATES];

/* Each landmark's name, and its position, which is 0, 0 as this world has no coordinates. */
extern const nashveil_landmark grid_landmarks[GRID_LANDMARKS];

/* What to keep out of in each zone, sorted by zone. The last entry's zone is NASHVEIL_NONE. */
extern const nashveil_keep_out grid_keep_out[1];

/* For nashveil_model_build, which makes the same model of this and the automaton. */
extern const nashveil_game grid_game;

/* It follows the play, and names the outcome. */
extern const nashveil_automaton grid_automaton;

#ifdef __cplusplus
}
#endif

#endif
