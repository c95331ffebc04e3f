/*
 * A model: the public rules of a job, which a responder, a mediator and a plan all rest on. A vehicle opens its
 * own, and needs none of these calls.
 *
 * Open the bytes from `nashveil compile` with nashveil_model_open, or make them from arrays with _build.
 * nashveil_model_mission then gives the same rules from another start, or with some states closed.
 *
 * A state is a place and the player that holds the parcel there. A node is a state together with what the play
 * has passed, and so has an outcome: the way the job ends if it is ended there.
 */

#ifndef NASHVEIL_MODEL_H
#define NASHVEIL_MODEL_H

#include "nashveil_config.h"

//> begin

//> model.rs build.rs mission.rs

/* The words of a set with so many possible members. */
#define NASHVEIL_SET_WORDS(members) (((size_t)(members) + 31) / 32)

/* The words of a preference. */
#define NASHVEIL_PREFERENCE_WORDS(outcomes) ((size_t)(outcomes) * NASHVEIL_SET_WORDS(outcomes))

/* `scratch` for nashveil_model_open, nashveil_responder_judge and nashveil_responder_accepts. */
#define NASHVEIL_SCRATCH_WORDS(nodes, outcomes) (3 * (size_t)(nodes) + (size_t)(outcomes))

/* `buffer` for nashveil_model_build. */
#define NASHVEIL_MODEL_BYTES(nodes, edges) (4 * (21 + 11 * (size_t)(nodes) + 3 * (size_t)(edges)))

/* `scratch` for nashveil_model_build. It covers NASHVEIL_SCRATCH_WORDS. */
#define NASHVEIL_BUILD_WORDS(states, automaton_states, nodes, outcomes) \
  ((size_t)(states) + (size_t)(automaton_states) + 4 * (size_t)(nodes) + (size_t)(outcomes))

/* `memory` for a mission with so many closed states. */
#define NASHVEIL_MISSION_WORDS(nodes, edges, outcomes, closed) \
  (NASHVEIL_STAMP_WORDS +                                      \
   ((closed) == 0 ? 0                                          \
                  : 10 + 14 * (size_t)(nodes) + 3 * (size_t)(edges) + (size_t)(outcomes) + (size_t)(closed)))

//> end

#endif
