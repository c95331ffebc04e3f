/*
 * A controller with a ledger, as the paper has it. It uses the low-level calls because it has no link: its
 * firmware carries queries and moves in its own way. Most firmware wants ../vehicle.c instead.
 *
 * A controller knows its own preference and no other. All that it tells others is its reply to a query, and
 * its verdict on a plan.
 */

#ifndef CONTROLLER_H
#define CONTROLLER_H

#include <stdbool.h>

#include "nashveil_responder.h"
#include "ram_flash.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* What a controller is made of. `nashveil compile` writes the configuration and every size. */
typedef struct controller_parts {
    const nashveil_responder_config *config;
    uint32_t *memory;
    size_t memory_words;
    uint32_t *scratch;
    size_t scratch_words;
    uint8_t *plan;
    size_t plan_bytes;
    /* Holds the stored ledger while the controller boots, and is free afterwards. */
    uint8_t *ledger;
    size_t ledger_bytes;
} controller_parts;

/* Make it static: the handles in it must start as zeros, and must not move. */
typedef struct controller {
    const controller_parts *parts;
    const nashveil_model *model;
    bool has_accepted;
    nashveil_mirror mirror;
    nashveil_responder responder;
    nashveil_plan plan;
    nashveil_executor executor;
} controller;

/* Defines `name`, `name_parts` and `name_flash`. Controllers whose calls never overlap can share `scratch_array`. */
#define CONTROLLER(name, configuration, responder_words, ledger_size, plan_size, scratch_array) \
    static controller name;                                                                     \
    static uint32_t name##_memory[responder_words];                                             \
    static uint8_t name##_plan[plan_size], name##_ledger[ledger_size];                          \
    static uint8_t name##_sectors[2 * NASHVEIL_SLOT_BYTES(ledger_size)];                        \
    static ram_flash name##_flash = RAM_FLASH_INIT(name##_sectors);                             \
    static const controller_parts name##_parts = {                                              \
        .config = &(configuration),                                                             \
        .memory = name##_memory,                                                                \
        .memory_words = responder_words,                                                        \
        .scratch = scratch_array,                                                               \
        .scratch_words = COUNT(scratch_array),                                                  \
        .plan = name##_plan,                                                                    \
        .plan_bytes = plan_size,                                                                \
        .ledger = name##_ledger,                                                                \
        .ledger_bytes = ledger_size,                                                            \
    }

/*
 * Stores an empty ledger in blank `flash`. Do it once, when the robot is commissioned, and never because
 * a boot failed. If a ledger is there, the result is ORDER.
 */
nashveil_result controller_provision(controller *self, const controller_parts *parts, const nashveil_model *model,
                                     const nashveil_slots *flash);

/*
 * Goes on from the ledger in `flash`. Blank flash is an error. So is a configuration with cover stops, as those
 * need random bits, and this controller has none.
 */
nashveil_result controller_boot(controller *self, const controller_parts *parts, const nashveil_model *model,
                                const nashveil_slots *flash);

/* Replies to the mediator. After an error there is no reply: send nothing, not even a stop. */
nashveil_result controller_answer(controller *self, const nashveil_query *query, nashveil_reply *reply);

/* Takes a copy of a proposed plan in place of any earlier one, and gives the verdict to send back. */
nashveil_result controller_consider(controller *self, const uint8_t *plan, size_t length, bool *accepted);

/* Goes to the start of the plan that it accepted. Call it once both controllers have accepted. */
nashveil_result controller_depart(controller *self);

/* What to do now. */
nashveil_result controller_decide(const controller *self, nashveil_action *action);

/* Takes note of a move or an end, by either player. */
nashveil_result controller_observe(controller *self, const nashveil_action *done);

/* Erases the preference from RAM. The ledger stays in flash for the next boot. */
nashveil_result controller_shut_down(controller *self);

#endif
