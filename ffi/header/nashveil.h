/*
 * Nashveil: two vehicles agree on a plan that neither gains by leaving, or learn that there is none,
 * and each keeps a secret about what it prefers. Link with libnashveil.a. C99 or C++.
 *
 * This header includes all the others, each of which can also be included alone.
 */

#ifndef NASHVEIL_H
#define NASHVEIL_H

/* Start here. Most firmware needs no more. */
#include "nashveil_vehicle.h" /* a whole vehicle, in six calls */
#include "nashveil_serial.h"  /* frames on a UART */

/* What the vehicle's header includes. */
#include "nashveil_common.h" /* the rules for all calls, and the errors */
#include "nashveil_config.h" /* the tables that `nashveil compile` fills */
#include "nashveil_flash.h"  /* storage callbacks */

/* The parts of a vehicle, on their own. */
#include "nashveil_model.h"     /* the public rules of a job */
#include "nashveil_protocol.h"  /* questions, offers and replies */
#include "nashveil_responder.h" /* answers for one vehicle, and keeps its secrets */
#include "nashveil_mediator.h"  /* asks both, and finds the plan */
#include "nashveil_plan.h"      /* checking and following a plan */
#include "nashveil_link.h"      /* one negotiation over a lossy link */

#endif
