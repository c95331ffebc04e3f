/*
 * The tables that `nashveil compile` fills from a world file and a player file. Read on only if you fill one
 * by hand, or change what it wrote.
 */

#ifndef NASHVEIL_CONFIG_H
#define NASHVEIL_CONFIG_H

#include "nashveil_common.h"

//> begin

//> atlas.rs nashveil_veil preference.rs

//> NASHVEIL_CHOOSE_AUTO NASHVEIL_CHOOSE_FIRST NASHVEIL_CHOOSE_BEST nashveil_mediator_config

//> vehicle/config.rs

//> nashveil_game nashveil_automaton

/* For C and C++. An initialiser sets `size`, and every other field to its default. */
#define NASHVEIL_GAME_INIT { sizeof(nashveil_game), 0, 0, NULL, NULL, NULL, NULL, 0, NULL, 0 }
#define NASHVEIL_AUTOMATON_INIT { sizeof(nashveil_automaton), 0, 0, 0, 0, NULL, NULL, 0 }
#define NASHVEIL_RESPONDER_CONFIG_INIT \
  { sizeof(nashveil_responder_config), 0, NASHVEIL_POLICY_REGION, NULL, 0, NULL, 0, NULL, 0, 0, 0, 0, 0 }
#define NASHVEIL_MEDIATOR_CONFIG_INIT { sizeof(nashveil_mediator_config), NULL, 0, 0, 0, NULL, 0, 0 }

/*
 * For the _VEHICLE_INIT_ macros that `nashveil compile` writes. Fields of later releases will be set to 0 here,
 * so that files which are written today go on compiling without a warning.
 */
#define NASHVEIL_VEHICLE_CONFIG_INIT(model, atlas, veil, ledger, ledger_code, mediator, mediator_code,      \
                                     most_closed, survey_low, survey_high, names_outcomes, only_offers)     \
  { sizeof(nashveil_vehicle_config), model, sizeof model, atlas, veil, ledger, ledger_code, mediator,       \
    mediator_code, most_closed, 0, 0, 0, { survey_low, survey_high }, NASHVEIL_FLEET, names_outcomes,       \
    only_offers, 0 }

/* Switches for those macros. Set them with -D. */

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

//> end

#endif
