/*
 * A plan: the path that both vehicles follow, and how each punishes the other for leaving it.
 *
 * Open the mediator's bytes with nashveil_plan_open, and check them with nashveil_responder_accepts on each
 * vehicle. nashveil_legs_action then says what to do from landmark to landmark, or nashveil_executor_action
 * move by move.
 */

#ifndef NASHVEIL_PLAN_H
#define NASHVEIL_PLAN_H

#include "nashveil_model.h"

//> begin

//> plan.rs verify.rs executor.rs legs.rs

/* `scratch` for nashveil_plan_verify and nashveil_preference_compare. It covers NASHVEIL_SCRATCH_WORDS. */
#define NASHVEIL_VERIFY_WORDS(nodes, outcomes) \
  (3 * (size_t)(nodes) + NASHVEIL_PREFERENCE_WORDS(outcomes) + NASHVEIL_SET_WORDS(outcomes))

/*
 * The longest plan that a mediator proposes. For a mission, add to `nodes` one for each closed state, and
 * NASHVEIL_SET_WORDS(outcomes) if it names outcomes.
 */
#define NASHVEIL_PLAN_BYTES(nodes) (4 * (10 + 3 * (size_t)(nodes)))

//> end

#endif
