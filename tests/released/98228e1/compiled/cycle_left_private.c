/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#include "cycle_left_private.h"

#if CYCLE_FINGERPRINT != UINT64_C(0x971fa42410945932)
#error "this file is for another model than cycle.h: run nashveil compile again"
#endif

static const nashveil_statement prefers[] = {
    {CYCLE_OUTCOME_Q2, NASHVEIL_AT_LEAST, CYCLE_OUTCOME_Q1},
};

const nashveil_responder_config cycle_config_left = {
    .size = sizeof(nashveil_responder_config),
    .player = CYCLE_PLAYER_LEFT,
    .policy = NASHVEIL_POLICY_REGION,
    .prefers = prefers,
    .prefers_count = 1,
    .cover = 0u,
    .budget = 0u,
    .scan_limit = 0u,
    .capacity = 0u,
};
