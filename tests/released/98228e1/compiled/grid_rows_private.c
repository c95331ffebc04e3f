/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#include "grid_rows_private.h"

#if GRID_FINGERPRINT != UINT64_C(0x9d573638e000c8bc)
#error "this file is for another model than grid.h: run nashveil compile again"
#endif

static const nashveil_statement prefers[] = {
    {GRID_OUTCOME_R0C0, NASHVEIL_AT_LEAST, GRID_OUTCOME_R0C1},
    {GRID_OUTCOME_R0C0, NASHVEIL_AT_LEAST, GRID_OUTCOME_R1C1},
    {GRID_OUTCOME_R0C1, NASHVEIL_AT_LEAST, GRID_OUTCOME_R1C1},
    {GRID_OUTCOME_R0C2, NASHVEIL_AT_LEAST, GRID_OUTCOME_R0C1},
    {GRID_OUTCOME_R0C2, NASHVEIL_AT_LEAST, GRID_OUTCOME_R1C1},
    {GRID_OUTCOME_R1C0, NASHVEIL_AT_LEAST, GRID_OUTCOME_R1C1},
    {GRID_OUTCOME_R1C2, NASHVEIL_AT_LEAST, GRID_OUTCOME_R0C0},
    {GRID_OUTCOME_R1C2, NASHVEIL_AT_LEAST, GRID_OUTCOME_R0C1},
    {GRID_OUTCOME_R1C2, NASHVEIL_AT_LEAST, GRID_OUTCOME_R1C1},
    {GRID_OUTCOME_R2C0, NASHVEIL_AT_LEAST, GRID_OUTCOME_R1C0},
    {GRID_OUTCOME_R2C0, NASHVEIL_AT_LEAST, GRID_OUTCOME_R1C1},
    {GRID_OUTCOME_R2C2, NASHVEIL_AT_LEAST, GRID_OUTCOME_R0C0},
    {GRID_OUTCOME_R2C2, NASHVEIL_AT_LEAST, GRID_OUTCOME_R0C1},
    {GRID_OUTCOME_R2C2, NASHVEIL_AT_LEAST, GRID_OUTCOME_R1C1},
    {GRID_OUTCOME_R2C2, NASHVEIL_AT_LEAST, GRID_OUTCOME_R1C2},
};

static const nashveil_secret_term secrets[] = {
    {0, GRID_OUTCOME_R0C0, GRID_OUTCOME_R0C1},
};

const nashveil_responder_config grid_config_rows = {
    .size = sizeof(nashveil_responder_config),
    .player = GRID_PLAYER_ROWS,
    .policy = NASHVEIL_POLICY_REGION,
    .prefers = prefers,
    .prefers_count = 15,
    .secrets = secrets,
    .secrets_count = 1,
    .cover = 0u,
    .budget = 0u,
    .scan_limit = 0u,
    .capacity = 0u,
};
