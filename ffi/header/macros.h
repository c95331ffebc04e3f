/* Initialisers, for C and C++. They set `size`, and every other field to its default. */

#define NASHVEIL_BOARD_INIT { sizeof(nashveil_board), NULL, NULL, NULL, NULL, NULL, NULL }
#define NASHVEIL_PROPOSAL_INIT { sizeof(nashveil_proposal), 0, 0, NULL, 0, NULL, 0, 0, 0, 0, 0 }
#define NASHVEIL_JOB_INFO_INIT { sizeof(nashveil_job_info), NULL, 0, 0, 0, 0, 0, 0, 0 }
#define NASHVEIL_GAME_INIT { sizeof(nashveil_game), 0, 0, NULL, NULL, NULL, NULL, 0, NULL, 0 }
#define NASHVEIL_AUTOMATON_INIT { sizeof(nashveil_automaton), 0, 0, 0, 0, NULL, NULL, 0 }
#define NASHVEIL_RESPONDER_CONFIG_INIT \
  { sizeof(nashveil_responder_config), 0, NASHVEIL_POLICY_REGION, NULL, 0, NULL, 0, NULL, 0, 0, 0, 0, 0 }
#define NASHVEIL_MEDIATOR_CONFIG_INIT { sizeof(nashveil_mediator_config), NULL, 0, 0, 0, NULL, 0, 0 }
#define NASHVEIL_LINK_CONFIG_INIT { sizeof(nashveil_link_config), { NULL, NULL }, 0, 0 }
#define NASHVEIL_SLOTS_INIT { sizeof(nashveil_slots), NULL, NULL, NULL, NULL, NULL, 0, NULL }

/* Switches for the _VEHICLE_INIT_ macros that `nashveil compile` writes. Set them with -D. */

/* 1 if the other owner has several robots. */
#ifndef NASHVEIL_FLEET
#define NASHVEIL_FLEET 0
#endif

/*
 * A vehicle that answers only offers also mediates by offers alone, which takes less flash. Set this to 1 if
 * its partner may have no veil, or a release without offers.
 */
#ifndef NASHVEIL_ASKS_QUESTIONS
#define NASHVEIL_ASKS_QUESTIONS 0
#endif

/*
 * Sizes as constant expressions, the same on every target. None falls when an argument rises, so upper
 * bounds will do, and `nodes` bounds `components`. `nashveil compile` writes the exact sizes for its model.
 */

/* The words of a set with so many possible members. */
#define NASHVEIL_SET_WORDS(members) (((size_t)(members) + 31) / 32)

/* The words of a preference. */
#define NASHVEIL_PREFERENCE_WORDS(outcomes) ((size_t)(outcomes) * NASHVEIL_SET_WORDS(outcomes))

/* `scratch` for nashveil_model_open, nashveil_responder_judge and nashveil_responder_accepts. */
#define NASHVEIL_SCRATCH_WORDS(nodes, outcomes) (3 * (size_t)(nodes) + (size_t)(outcomes))

/* `scratch` for nashveil_plan_verify and nashveil_preference_compare. It covers NASHVEIL_SCRATCH_WORDS. */
#define NASHVEIL_VERIFY_WORDS(nodes, outcomes) \
  (3 * (size_t)(nodes) + NASHVEIL_PREFERENCE_WORDS(outcomes) + NASHVEIL_SET_WORDS(outcomes))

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

/* `memory` and `scratch` for nashveil_veil_build. */
#define NASHVEIL_VEIL_WORDS(outcomes) (8 + 2 * NASHVEIL_PREFERENCE_WORDS(outcomes))
#define NASHVEIL_VEIL_SCRATCH_WORDS(outcomes) ((size_t)(outcomes) + NASHVEIL_PREFERENCE_WORDS(outcomes))

/* `memory` for a veiled responder. */
#define NASHVEIL_VEILED_WORDS(components) \
  (NASHVEIL_STAMP_WORDS + (size_t)(components) + NASHVEIL_SET_WORDS(components))

/*
 * The longest plan that a mediator proposes. Here and below, each closed state counts as one more node, and
 * a mission that names outcomes has NASHVEIL_SET_WORDS(outcomes) more.
 */
#define NASHVEIL_PLAN_BYTES(nodes) (4 * (10 + 3 * (size_t)(nodes)))

/* The longest ledger, for any `capacity`. */
#define NASHVEIL_LEDGER_BYTES(outcomes, secrets) \
  (4 * (15 + (size_t)(outcomes) +                \
        2 * (size_t)(secrets) * (NASHVEIL_PREFERENCE_WORDS(outcomes) + 4 * (size_t)(outcomes) + 2)))

/* A slot that holds so many bytes. */
#define NASHVEIL_SLOT_BYTES(bytes) \
  (((size_t)(bytes) + NASHVEIL_WRITE_UNIT - 1) / NASHVEIL_WRITE_UNIT * NASHVEIL_WRITE_UNIT)

/* `memory` for a responder with so many secrets, which have so many terms in all, for any `capacity`. */
#define NASHVEIL_RESPONDER_WORDS(components, outcomes, secrets, terms)                                \
  (NASHVEIL_STAMP_WORDS + NASHVEIL_LEDGER_BYTES(outcomes, secrets) / 4 + (size_t)(terms) +            \
   (size_t)(components) + (2 * (size_t)(outcomes) + 1) * NASHVEIL_SET_WORDS(components) +             \
   2 * (size_t)(outcomes) + NASHVEIL_SET_WORDS(outcomes) + 5 * NASHVEIL_PREFERENCE_WORDS(outcomes) +  \
   ((secrets) == 0 ? 0                                                                                \
                   : (6 + 2 * (size_t)(secrets)) * NASHVEIL_PREFERENCE_WORDS(outcomes) + 4 +          \
                         8 * (size_t)(secrets) * (2 * (size_t)(outcomes) + 1) +                       \
                         (size_t)(outcomes) * ((outcomes) > 16 ? 16 : (size_t)(outcomes) - 1)))

/* `memory` for a mediator. */
#define NASHVEIL_MEDIATOR_WORDS(nodes, edges, components, outcomes)                                \
  (NASHVEIL_STAMP_WORDS + NASHVEIL_PLAN_BYTES(nodes) / 4 + 3 * (size_t)(nodes) + (size_t)(edges) + \
   NASHVEIL_SET_WORDS(nodes) + (size_t)(components) + 5 * NASHVEIL_SET_WORDS(components) +         \
   2 * (size_t)(outcomes) + 4 * NASHVEIL_SET_WORDS(outcomes))

/* `memory` for a vehicle's end of the link, with room for any plan. */
#define NASHVEIL_VEHICLE_END_WORDS(nodes, outcomes) \
  (NASHVEIL_STAMP_WORDS + NASHVEIL_SCRATCH_WORDS(nodes, outcomes) + NASHVEIL_PLAN_BYTES(nodes) / 4)

/* `memory` for a vehicle's end that serves a mission with so many closed states. */
#define NASHVEIL_MISSION_END_WORDS(nodes, edges, outcomes, closed)                                      \
  (NASHVEIL_VEHICLE_END_WORDS(nodes, outcomes) + NASHVEIL_MISSION_WORDS(nodes, edges, outcomes, closed) + \
   2 * (size_t)(closed))

/* `memory` for a mediator's end of the link. */
#define NASHVEIL_MEDIATOR_END_WORDS(nodes, edges, components, outcomes)                          \
  (NASHVEIL_MEDIATOR_WORDS(nodes, edges, components, outcomes) + NASHVEIL_SET_WORDS(components) + \
   NASHVEIL_SET_WORDS(outcomes))

#endif /* NASHVEIL_H */
