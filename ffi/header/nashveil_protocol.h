/*
 * What a mediator and a responder say to each other. A question asks about one outcome, and its reply shows a
 * part of the ranking. An offer is a path that the responder accepts or objects to, which shows far less.
 */

#ifndef NASHVEIL_PROTOCOL_H
#define NASHVEIL_PROTOCOL_H

#include "nashveil_common.h"

//> begin

//> protocol.rs nashveil_offer

//> end

#endif
