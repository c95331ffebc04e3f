/*
 * The mediator: it finds a plan that neither vehicle gains by leaving, or proves that there is none, from the
 * replies of two responders. It does no I/O. A nashveil_vehicle can have one inside; use this header for
 * firmware that carries the messages itself.
 *
 * Start it with nashveil_mediator_new, and _meet each player. Then, until there is a result: _step says whom to
 * ask what, that player's responder replies, and _receive takes the reply.
 *
 * nashveil_common.h has the rules for all calls, and the errors.
 */

#ifndef NASHVEIL_MEDIATOR_H
#define NASHVEIL_MEDIATOR_H

#include "nashveil_plan.h"
#include "nashveil_protocol.h"

//> begin

//> mediator.rs nashveil_mediator_offer

/* `memory` for a mediator. For a mission, count `nodes` as for NASHVEIL_PLAN_BYTES. */
#define NASHVEIL_MEDIATOR_WORDS(nodes, edges, components, outcomes)                                \
  (NASHVEIL_STAMP_WORDS + NASHVEIL_PLAN_BYTES(nodes) / 4 + 3 * (size_t)(nodes) + (size_t)(edges) + \
   NASHVEIL_SET_WORDS(nodes) + (size_t)(components) + 5 * NASHVEIL_SET_WORDS(components) +         \
   2 * (size_t)(outcomes) + 4 * NASHVEIL_SET_WORDS(outcomes))

//> end

#endif
