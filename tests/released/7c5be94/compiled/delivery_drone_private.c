/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#include "delivery_drone_private.h"

#if DELIVERY_FINGERPRINT != UINT64_C(0xf8c79ccd6fb49f67)
#error "this file is for another model than delivery.h: run nashveil compile again"
#endif

static const nashveil_statement prefers[] = {
    {DELIVERY_OUTCOME_A, NASHVEIL_AT_LEAST, DELIVERY_OUTCOME_B},
    {DELIVERY_OUTCOME_A, NASHVEIL_AT_LEAST, DELIVERY_OUTCOME_C},
    {DELIVERY_OUTCOME_A, NASHVEIL_AT_LEAST, DELIVERY_OUTCOME_D},
    {DELIVERY_OUTCOME_A, NASHVEIL_AT_LEAST, DELIVERY_OUTCOME_ELSEWHERE},
    {DELIVERY_OUTCOME_B, NASHVEIL_AT_LEAST, DELIVERY_OUTCOME_ELSEWHERE},
    {DELIVERY_OUTCOME_C, NASHVEIL_AT_LEAST, DELIVERY_OUTCOME_ELSEWHERE},
    {DELIVERY_OUTCOME_D, NASHVEIL_AT_LEAST, DELIVERY_OUTCOME_B},
    {DELIVERY_OUTCOME_D, NASHVEIL_AT_LEAST, DELIVERY_OUTCOME_C},
    {DELIVERY_OUTCOME_D, NASHVEIL_AT_LEAST, DELIVERY_OUTCOME_ELSEWHERE},
};

static const nashveil_secret_term secrets[] = {
    {0, DELIVERY_OUTCOME_A, DELIVERY_OUTCOME_C},
};

const nashveil_responder_config delivery_config_drone = {
    .size = sizeof(nashveil_responder_config),
    .player = DELIVERY_PLAYER_DRONE,
    .policy = NASHVEIL_POLICY_REGION,
    .prefers = prefers,
    .prefers_count = 9,
    .secrets = secrets,
    .secrets_count = 1,
    .known_count = 0,
    .cover = 0u,
    .budget = 0u,
    .scan_limit = 0u,
    .capacity = 0u,
};
