/* Written by `nashveil compile`; do not edit. This file holds nothing private. */

#ifndef HOSPITAL_NASHVEIL_H
#define HOSPITAL_NASHVEIL_H

#include "nashveil.h"

#define HOSPITAL_FINGERPRINT UINT64_C(0x300330f1390eacf4) /* tells this model from others */
#define HOSPITAL_OUTCOME_KEY UINT64_C(0xc116386553b5edb5) /* stands for the outcomes' names */
#define HOSPITAL_STATES 25 /* of the game */
#define HOSPITAL_OUTCOMES 5 /* reachable or not */
#define HOSPITAL_NODES 25 /* of the product with the automaton */
#define HOSPITAL_EDGES 66 /* between nodes */
#define HOSPITAL_COMPONENTS 4 /* and so bits in a region */
#define HOSPITAL_START_STATE 0 /* unless a mission has another */
#define HOSPITAL_MODEL_BYTES 1076 /* of read-only memory */
#define HOSPITAL_SCRATCH_WORDS 80 /* for nashveil_model_open and nashveil_responder_accepts */
#define HOSPITAL_PLAN_BYTES 340 /* the longest plan, with nothing closed */
#define HOSPITAL_PROGRESS_BYTES 512 /* that a nashveil_vehicle keeps in each slot */
#define HOSPITAL_REPLY_WORDS 1 /* the longest reply */
#define HOSPITAL_VERIFY_WORDS NASHVEIL_VERIFY_WORDS(HOSPITAL_NODES, HOSPITAL_OUTCOMES) /* for nashveil_plan_verify */
#define HOSPITAL_BUILD_WORDS NASHVEIL_BUILD_WORDS(25, 5, HOSPITAL_NODES, HOSPITAL_OUTCOMES) /* for nashveil_model_build */
#define HOSPITAL_VEILED_WORDS (NASHVEIL_STAMP_WORDS + 5) /* for nashveil_responder_veiled */
#define HOSPITAL_MEDIATOR_WORDS (NASHVEIL_STAMP_WORDS + 243) /* for nashveil_mediator_new */
#define HOSPITAL_VEHICLE_END_WORDS (NASHVEIL_STAMP_WORDS + 160) /* for nashveil_vehicle_end_new */
#define HOSPITAL_MEDIATOR_END_WORDS (NASHVEIL_STAMP_WORDS + 244) /* for nashveil_mediator_end_new */
#define HOSPITAL_LANDMARKS 21 /* that missions and legs name */

#define HOSPITAL_PLAYER_COURIER 0 /* "courier" */
#define HOSPITAL_PLAYER_TUG 1 /* "tug" */

#define HOSPITAL_OUTCOME_DAY_CLINIC 0 /* "day_clinic" */
#define HOSPITAL_OUTCOME_STORE 1 /* "store" */
#define HOSPITAL_OUTCOME_WARD 2 /* "ward" */
#define HOSPITAL_OUTCOME_THEATRE 3 /* "theatre" */
#define HOSPITAL_OUTCOME_ELSEWHERE 4 /* "elsewhere" */

#define HOSPITAL_STATE_3_25_3_25_COURIER 0 /* "3.25,3.25@courier" */
#define HOSPITAL_STATE_7_25_2_25_COURIER 1 /* "7.25,2.25@courier" */
#define HOSPITAL_STATE_2_25_11_25_COURIER 2 /* "2.25,11.25@courier" */
#define HOSPITAL_STATE_14_25_7_25_TUG 3 /* "14.25,7.25@tug" */
#define HOSPITAL_STATE_22_25_2_25_COURIER 4 /* "22.25,2.25@courier" */
#define HOSPITAL_STATE_9_75_7_25_COURIER 5 /* "9.75,7.25@courier" */
#define HOSPITAL_STATE_9_75_7_25_TUG 6 /* "9.75,7.25@tug" */
#define HOSPITAL_STATE_9_75_6_75_COURIER 7 /* "9.75,6.75@courier" */
#define HOSPITAL_STATE_9_75_6_75_TUG 8 /* "9.75,6.75@tug" */
#define HOSPITAL_STATE_20_25_7_25_COURIER 9 /* "20.25,7.25@courier" */
#define HOSPITAL_STATE_20_25_7_25_TUG 10 /* "20.25,7.25@tug" */
#define HOSPITAL_STATE_20_25_6_75_COURIER 11 /* "20.25,6.75@courier" */
#define HOSPITAL_STATE_20_25_6_75_TUG 12 /* "20.25,6.75@tug" */
#define HOSPITAL_STATE_7_25_11_25_COURIER 13 /* "7.25,11.25@courier" */
#define HOSPITAL_STATE_15_75_11_75_TUG 14 /* "15.75,11.75@tug" */
#define HOSPITAL_STATE_25_75_10_25_COURIER 15 /* "25.75,10.25@courier" */
#define HOSPITAL_STATE_27_25_3_25_COURIER 16 /* "27.25,3.25@courier" */
#define HOSPITAL_STATE_ZONE_OF_6_75_7_25_COURIER 17 /* "zone of 6.75,7.25@courier" */
#define HOSPITAL_STATE_ZONE_OF_23_25_5_75_COURIER 18 /* "zone of 23.25,5.75@courier" */
#define HOSPITAL_STATE_ZONE_OF_10_25_7_25_COURIER 19 /* "zone of 10.25,7.25@courier" */
#define HOSPITAL_STATE_ZONE_OF_19_75_7_25_COURIER 20 /* "zone of 19.75,7.25@courier" */
#define HOSPITAL_STATE_ZONE_OF_9_25_12_75_TUG 21 /* "zone of 9.25,12.75@tug" */
#define HOSPITAL_STATE_ZONE_OF_14_75_7_75_TUG 22 /* "zone of 14.75,7.75@tug" */
#define HOSPITAL_STATE_ZONE_OF_9_25_7_25_TUG 23 /* "zone of 9.25,7.25@tug" */
#define HOSPITAL_STATE_ZONE_OF_20_75_7_25_TUG 24 /* "zone of 20.75,7.25@tug" */

#define HOSPITAL_LANDMARK_3_25_3_25 0 /* "3.25,3.25" */
#define HOSPITAL_LANDMARK_7_25_2_25 1 /* "7.25,2.25" */
#define HOSPITAL_LANDMARK_2_25_11_25 2 /* "2.25,11.25" */
#define HOSPITAL_LANDMARK_14_25_7_25 3 /* "14.25,7.25" */
#define HOSPITAL_LANDMARK_22_25_2_25 4 /* "22.25,2.25" */
#define HOSPITAL_LANDMARK_9_75_7_25 5 /* "9.75,7.25" */
#define HOSPITAL_LANDMARK_9_75_6_75 6 /* "9.75,6.75" */
#define HOSPITAL_LANDMARK_20_25_7_25 7 /* "20.25,7.25" */
#define HOSPITAL_LANDMARK_20_25_6_75 8 /* "20.25,6.75" */
#define HOSPITAL_LANDMARK_DAY_CLINIC 9 /* "day_clinic" */
#define HOSPITAL_LANDMARK_STORE 10 /* "store" */
#define HOSPITAL_LANDMARK_WARD 11 /* "ward" */
#define HOSPITAL_LANDMARK_THEATRE 12 /* "theatre" */

#ifdef __cplusplus
extern "C" {
#endif

/* For nashveil_model_open: the same bytes as hospital.bin. */
extern const uint8_t hospital_model[HOSPITAL_MODEL_BYTES];

/* The outcomes in the order that the mediator tries them. */
extern const uint16_t hospital_order[HOSPITAL_OUTCOMES];

/* Each state's landmark and start node, and the lengths of the ways between them. */
extern const nashveil_atlas hospital_atlas;

/* The same without the lengths, which only a mediator needs. */
extern const nashveil_atlas hospital_sites;

/* A mediator's configuration, with that order and those lengths. */
extern const nashveil_mediator_config hospital_mediator_config;

/* The players' names. All names are in UTF-8. */
extern const char *const hospital_player_names[2];

/* The outcomes' names. */
extern const char *const hospital_outcome_names[HOSPITAL_OUTCOMES];

/* Each state's column and row, from 0 at the top left. Its holder is the node's owner. */
extern const uint32_t hospital_state_cells[HOSPITAL_STATES][2];

/* Each state's x,y in metres. */
extern const double hospital_state_waypoints[HOSPITAL_STATES][2];

/* The states' names. */
extern const char *const hospital_state_names[HOSPITAL_STATES];

/* Each landmark's name, and its x,y in metres; 0, 0 if it has none. */
extern const nashveil_landmark hospital_landmarks[HOSPITAL_LANDMARKS];

/* What to keep out of in each zone, sorted by zone. The last entry's zone is NASHVEIL_NONE. */
extern const nashveil_keep_out hospital_keep_out[13];

/* For nashveil_model_build, which makes the same model of this and the automaton. */
extern const nashveil_game hospital_game;

/* It follows the play, and names the outcome. */
extern const nashveil_automaton hospital_automaton;

#ifdef __cplusplus
}
#endif

#endif
