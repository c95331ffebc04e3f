/*
 * One negotiation over a lossy link, with a nashveil_vehicle_end on each vehicle and a nashveil_mediator_end
 * anywhere. Bytes go in and out, and time is an argument.
 *
 * This is the older way. A nashveil_vehicle does the same, and also carries the job through, over reboots.
 * The ends remain for a mediator on a third device, and for partners that use them.
 */

#ifndef NASHVEIL_LINK_H
#define NASHVEIL_LINK_H

#include "nashveil_mediator.h"
#include "nashveil_responder.h"

//> begin

//> link/frame.rs link/vehicle.rs link/mediator.rs

/* For C and C++. An initialiser sets `size`, and every other field to its default. */
#define NASHVEIL_LINK_CONFIG_INIT { sizeof(nashveil_link_config), { NULL, NULL }, 0, 0 }

/* `memory` for a vehicle's end, with room for any plan. Here and below, count `nodes` as for NASHVEIL_PLAN_BYTES. */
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

//> end

#endif
