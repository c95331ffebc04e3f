/*
 * The responder: it holds one vehicle's ranking of the outcomes, and answers a mediator without giving a secret
 * away. A nashveil_vehicle has one inside; use this header for firmware that carries the messages itself.
 *
 *   behind a veil   nashveil_responder_for_offers or _veiled. The veil is the ranking without its secrets
 *   with a ledger   nashveil_responder_new once, and _restore at each later start. This is the paper's way: it
 *                   answers truly, stores what it has said, and stops before a secret is out
 *   then            nashveil_responder_judge for each offer or _ask for each question, and _accepts for the plan
 *
 * nashveil_common.h has the rules for all calls, and the errors.
 */

#ifndef NASHVEIL_RESPONDER_H
#define NASHVEIL_RESPONDER_H

#include "nashveil_flash.h"
#include "nashveil_plan.h"
#include "nashveil_protocol.h"

//> begin

//> nashveil_store responder.rs nashveil_responder_judge veil.rs insight.rs store.rs

/* `memory` and `scratch` for nashveil_veil_build. */
#define NASHVEIL_VEIL_WORDS(outcomes) (8 + 2 * NASHVEIL_PREFERENCE_WORDS(outcomes))
#define NASHVEIL_VEIL_SCRATCH_WORDS(outcomes) ((size_t)(outcomes) + NASHVEIL_PREFERENCE_WORDS(outcomes))

/* `memory` for a veiled responder. */
#define NASHVEIL_VEILED_WORDS(components) \
  (NASHVEIL_STAMP_WORDS + (size_t)(components) + NASHVEIL_SET_WORDS(components))

/* The longest ledger, for any `capacity`. */
#define NASHVEIL_LEDGER_BYTES(outcomes, secrets) \
  (4 * (15 + (size_t)(outcomes) +                \
        2 * (size_t)(secrets) * (NASHVEIL_PREFERENCE_WORDS(outcomes) + 4 * (size_t)(outcomes) + 2)))

/* `memory` for a responder with so many secrets, which have so many terms in all, for any `capacity`. */
#define NASHVEIL_RESPONDER_WORDS(components, outcomes, secrets, terms)                                \
  (NASHVEIL_STAMP_WORDS + NASHVEIL_LEDGER_BYTES(outcomes, secrets) / 4 + (size_t)(terms) +            \
   (size_t)(components) + (2 * (size_t)(outcomes) + 1) * NASHVEIL_SET_WORDS(components) +             \
   2 * (size_t)(outcomes) + NASHVEIL_SET_WORDS(outcomes) + 5 * NASHVEIL_PREFERENCE_WORDS(outcomes) +  \
   ((secrets) == 0 ? 0                                                                                \
                   : (6 + 2 * (size_t)(secrets)) * NASHVEIL_PREFERENCE_WORDS(outcomes) + 4 +          \
                         8 * (size_t)(secrets) * (2 * (size_t)(outcomes) + 1) +                       \
                         (size_t)(outcomes) * ((outcomes) > 16 ? 16 : (size_t)(outcomes) - 1)))

//> end

#endif
