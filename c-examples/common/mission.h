/*
 * Two controllers and a mediator in one program, with a story of what they do. Between real vehicles,
 * each call from here to a vehicle is a message.
 */

#ifndef MISSION_H
#define MISSION_H

#include "nashveil_mediator.h"
#include "vehicle.h"

typedef struct mission {
    vehicle *vehicles[2];
    const char *const *player_names;
    const char *const *outcome_names;
    const char *const *state_names;
} mission;

/* A vehicle that breaks its word once: at the state `from` it moves to `to`, whatever was agreed. */
typedef struct detour {
    uint32_t from;
    uint32_t to;
} detour;

/*
 * Runs a newly started mediator to its end. Both vehicles hold the plan if `*agreed`. The story takes it
 * that both answer offers, or both questions.
 */
nashveil_result mission_negotiate(const mission *self, nashveil_mediator *mediator, bool *agreed);

/* Drives the agreed plan to its end, which `*end` describes. `rogue` may be null. */
nashveil_result mission_drive(const mission *self, const detour *rogue, nashveil_action *end);

#endif
