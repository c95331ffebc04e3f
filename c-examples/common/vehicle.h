/*
 * A controller made of the low-level calls, for firmware that carries queries and moves in its own way.
 * It knows its own preference and no other, and all that it tells others is a reply to an offer or a
 * query, and a verdict on a plan. ../vehicle.c is the short way to a whole vehicle.
 */

#ifndef VEHICLE_H
#define VEHICLE_H

#include <stdbool.h>

#include "nashveil_responder.h"

/* What a controller is made of. `nashveil compile` writes the configuration and every size. */
typedef struct vehicle_parts {
    uint32_t *memory;
    size_t memory_words;
    uint32_t *scratch;
    size_t scratch_words;
    uint8_t *plan;
    size_t plan_bytes;
    /* The rest is for a vehicle with a ledger. */
    const nashveil_responder_config *config;
    /* Fresh, uniform and secret bits. It may be null if the configuration has no cover stops. */
    uint32_t (*random)(void);
    /* Holds the stored ledger while the vehicle boots, and is free afterwards. */
    uint8_t *ledger;
    size_t ledger_bytes;
} vehicle_parts;

/* Make it static: the handles in it must start as zeros, and must not move. */
typedef struct vehicle {
    const vehicle_parts *parts;
    const nashveil_model *model;
    uint32_t player;
    bool has_accepted;
    nashveil_mirror mirror;
    nashveil_responder responder;
    nashveil_plan plan;
    nashveil_executor executor;
} vehicle;

/* Starts behind a veil, which needs no flash and no provisioning. It then answers only offers. */
nashveil_result vehicle_boot_veiled(vehicle *self, const vehicle_parts *parts, const nashveil_model *model,
                                    const nashveil_veil *veil);

/*
 * Stores an empty ledger in blank `flash`. Do it once, when the vehicle is commissioned, and never because
 * a boot failed. If a ledger is there, the result is ORDER.
 */
nashveil_result vehicle_provision(vehicle *self, const vehicle_parts *parts, const nashveil_model *model,
                                  const nashveil_slots *flash);

/* Goes on from the ledger in `flash`. Blank flash is a fault. */
nashveil_result vehicle_boot(vehicle *self, const vehicle_parts *parts, const nashveil_model *model,
                             const nashveil_slots *flash);

/* The `random` for a call that may answer a query. */
uint32_t vehicle_random(const vehicle *self);

/* Replies to the mediator. After an error there is no reply: send nothing, not even a stop. */
nashveil_result vehicle_answer(vehicle *self, const nashveil_query *query, nashveil_reply *reply);

/* Accepts an offer or objects to it. The reply holds until the scratch is next used. */
nashveil_result vehicle_judge(vehicle *self, const nashveil_offer *offer, nashveil_reply *reply);

/* Takes a copy of a proposed plan in place of any earlier one, and gives the verdict to send back. */
nashveil_result vehicle_consider(vehicle *self, const uint8_t *plan, size_t length, bool *accepted);

/* Goes to the start of the plan that it accepted. Call it once both vehicles have. */
nashveil_result vehicle_depart(vehicle *self);

/* What to do now. */
nashveil_result vehicle_decide(const vehicle *self, nashveil_action *action);

/* Hears of a move or an end, by either vehicle. */
nashveil_result vehicle_observe(vehicle *self, const nashveil_action *done);

/* Erases the preference from RAM. The ledger stays in flash for the next boot. */
nashveil_result vehicle_shut_down(vehicle *self);

#endif
