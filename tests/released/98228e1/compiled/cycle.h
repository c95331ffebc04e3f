/* Written by `nashveil compile`; do not edit. This file holds nothing private. */

#ifndef CYCLE_NASHVEIL_H
#define CYCLE_NASHVEIL_H

#include "nashveil.h"

#define CYCLE_FINGERPRINT UINT64_C(0x971fa42410945932) /* tells this model from others */
#define CYCLE_OUTCOME_KEY UINT64_C(0x70559dbbe619c1dd) /* stands for the outcomes' names */
#define CYCLE_STATES 2 /* of the game */
#define CYCLE_OUTCOMES 2 /* reachable or not */
#define CYCLE_NODES 2 /* of the product with the automaton */
#define CYCLE_EDGES 2 /* between nodes */
#define CYCLE_COMPONENTS 2 /* and so bits in a region */
#define CYCLE_START_STATE 0 /* where every play starts */
#define CYCLE_MODEL_BYTES 196 /* of read-only memory */
#define CYCLE_SCRATCH_WORDS 8 /* for nashveil_model_open and nashveil_responder_accepts */
#define CYCLE_VERIFY_WORDS NASHVEIL_VERIFY_WORDS(CYCLE_NODES, CYCLE_OUTCOMES) /* for nashveil_plan_verify */
#define CYCLE_MEDIATOR_WORDS (NASHVEIL_STAMP_WORDS + 36) /* for nashveil_mediator_new */
#define CYCLE_VEHICLE_END_WORDS (NASHVEIL_STAMP_WORDS + 22) /* for nashveil_vehicle_end_new */
#define CYCLE_MEDIATOR_END_WORDS (CYCLE_MEDIATOR_WORDS + 1) /* for nashveil_mediator_end_new */
#define CYCLE_PLAN_BYTES 64 /* the longest plan */
#define CYCLE_REPLY_WORDS 1 /* the longest reply */

#define CYCLE_PLAYER_LEFT 0 /* "left" */
#define CYCLE_PLAYER_RIGHT 1 /* "right" */

#define CYCLE_OUTCOME_Q1 0 /* "q1" */
#define CYCLE_OUTCOME_Q2 1 /* "q2" */

#define CYCLE_STATE_A 0 /* "a" */
#define CYCLE_STATE_B 1 /* "b" */

#ifdef __cplusplus
extern "C" {
#endif

/* For nashveil_model_open: the same bytes as cycle.bin. */
extern const uint8_t cycle_model[CYCLE_MODEL_BYTES];

/* The outcomes in the order that the mediator tries them, and a configuration with it. */
extern const uint16_t cycle_order[CYCLE_OUTCOMES];
extern const nashveil_mediator_config cycle_mediator_config;

/* Names, in UTF-8. */
extern const char *const cycle_player_names[2];
extern const char *const cycle_outcome_names[CYCLE_OUTCOMES];
extern const char *const cycle_state_names[CYCLE_STATES];

#ifdef __cplusplus
}
#endif

#endif
