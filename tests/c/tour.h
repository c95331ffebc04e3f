/*
 * Every call of the ABI, in a negotiation on the 3 x 3 grid that ends in an agreement.
 *
 * Whoever includes this defines CALL(function, arguments...), which must at last make the call and see it
 * succeed, and P(pointer), which marks the pointers that are required.
 */

#ifndef TOUR_H
#define TOUR_H

#include "tour_mission.h"
#include "tour_offers.h"
#include "tour_state.h"
#include "tour_vehicle.h"

static void tour_models(void) {
    CALL(nashveil_model_scratch_words, P(grid_model), sizeof grid_model, P(&all.size));
    CHECK(all.size == GRID_SCRATCH_WORDS);
    CALL(nashveil_model_open, P(&all.model), P(grid_model), sizeof grid_model, SCRATCH, NULL, NULL);
    CALL(nashveil_model_describe, P(&all.model), P(&all.info));
    CHECK(all.info.fingerprint == GRID_FINGERPRINT && all.info.plan_bytes == GRID_PLAN_BYTES);
    CALL(nashveil_model_node, P(&all.model), all.info.start, P(&all.node));
    CHECK(all.node.state == GRID_START_STATE && all.node.moves == 3);
    CALL(nashveil_model_successor, P(&all.model), all.info.start, 1, P(&all.node));
    CHECK(all.node.state == GRID_STATE_R1C1_COLUMNS);

    CALL(nashveil_outcome_key, P(grid_outcome_names), GRID_OUTCOMES, P(&all.key));
    CHECK(all.key == GRID_OUTCOME_KEY);
    CALL(nashveil_model_build_sizes, GRID_STATES, grid_automaton.state_count, GRID_NODES, GRID_EDGES,
         GRID_OUTCOMES, P(&all.size), P(&all.other_size));
    CHECK(all.size == sizeof all.buffer && all.other_size == COUNT(scratch));
    CALL(nashveil_model_build, P(&all.built), P(&grid_game), P(&grid_automaton), P(all.buffer),
         sizeof all.buffer, SCRATCH, NULL, NULL);
    CHECK(memcmp(all.buffer, grid_model, sizeof grid_model) == 0);
}

static void tour_responders(const nashveil_responder_config *rows) {
    const nashveil_slots slots = ram_flash_slots(&flash);
    const size_t words = COUNT(all.memory[0]);

    CALL(nashveil_responder_sizes, P(&all.model), P(&grid_config_rows), P(&all.size), P(&all.other_size), NULL);
    CHECK(all.size == words && all.other_size == sizeof all.ledger);
    CALL(nashveil_mirror_new, P(&all.mirror), P(&slots));
    CALL(nashveil_responder_new, P(&all.responders[0]), P(&all.model), P(rows), P(&mirrored), P(all.memory[0]),
         words, NULL);
    CALL(nashveil_responder_save, P(&all.responders[0]));
    CALL(nashveil_mirror_load, P(&all.mirror), P(all.ledger), sizeof all.ledger, P(&all.size), NULL);
    CALL(nashveil_mirror_save, P(&all.mirror), P(all.ledger), all.size);
    CALL(nashveil_forgetful_save, NULL, all.ledger, all.size);
    CALL(nashveil_responder_restore, P(&all.responders[0]), P(&all.model), P(rows), P(&mirrored), P(all.ledger),
         all.size, P(all.memory[0]), words, NULL);
    OK(nashveil_responder_new(&all.responders[1], &all.model, &grid_config_columns, &forgetful, all.memory[1],
                              words, NULL));
}

static void tour_negotiation(void) {
    CALL(nashveil_mediator_words, P(&all.model), P(&all.size));
    CHECK(all.size == COUNT(all.mediator_memory));
    CALL(nashveil_mediator_new, P(&all.mediator), P(&all.model), P(&mediation), P(all.mediator_memory), all.size,
         NULL);
    for (;;) {
        CALL(nashveil_mediator_step, P(&all.mediator), P(&all.step));
        if (all.step.kind != NASHVEIL_STEP_ASK || failures != 0) break;
        CALL(nashveil_responder_ask, P(&all.responders[all.step.player]), P(&all.step.query), 0, P(&all.reply));
        CALL(nashveil_mediator_receive, P(&all.mediator), all.step.player, P(&all.reply));
    }
    CALL(nashveil_plan_open, P(&all.plan), P(&all.model), P(all.step.plan), all.step.plan_length, NULL);
    CALL(nashveil_responder_accepts, P(&all.responders[0]), P(&all.plan), SCRATCH, P(&all.number));
    CHECK(all.number == 1);
    CALL(nashveil_responder_describe, P(&all.responders[0]), P(&all.status));
    CHECK(all.status.stop_reason == NASHVEIL_STOP_NONE && all.status.answered >= 2);
    for (uint32_t value = 0; value < 2; value++) {
        CALL(nashveil_responder_witness, P(&all.responders[1]), 0, value, GRID_OUTCOME_R0C0, GRID_OUTCOME_R0C1,
             P(&all.number));
        CHECK((all.number == NASHVEIL_BETTER) == value);
    }
}

static void tour_plan(void) {
    CALL(nashveil_plan_describe, P(&all.plan), P(&all.plan_info));
    CHECK(all.plan_info.outcome == GRID_OUTCOME_R2C0);
    CALL(nashveil_plan_path, P(&all.plan), 1, P(&all.node));
    CALL(nashveil_plan_verify, P(&all.plan), P(&grid_config_rows), SCRATCH, P(&all.verdict), NULL);
    CHECK(all.verdict.kind == NASHVEIL_VERDICT_SOUND);
    CALL(nashveil_preference_compare, P(&all.model), P(&grid_config_rows), GRID_OUTCOME_R1C1, GRID_OUTCOME_R2C2,
         SCRATCH, P(&all.number), NULL);
    CHECK(all.number == NASHVEIL_WORSE);
    CALL(nashveil_executor_new, P(&all.executor), P(&all.plan), GRID_PLAYER_ROWS);
    CALL(nashveil_executor_action, P(&all.executor), P(&all.action));
    CHECK(all.action.kind == NASHVEIL_ACTION_MOVE && all.action.target == all.node.state);
    CALL(nashveil_executor_observe, P(&all.executor), all.action.target);
    CALL(nashveil_executor_observe_end, P(&all.executor));
}

/* The first vehicle mediates, and its requests cross a serial line. */
static void tour_link(void) {
    const nashveil_link_config link = {sizeof link, {NULL, &all.seal}, 0, 0};

    CALL(nashveil_seal_none, P(&all.seal));
    CALL(nashveil_seal_keyed, P(&all.seal), P(key));
    CALL(nashveil_decoder_new, P(&all.decoder));
    CALL(nashveil_run_counted, 1, 1, 0, P(&all.run));
    CALL(nashveil_vehicle_end_words, P(&all.model), GRID_PLAN_BYTES, P(&all.size));
    CHECK(all.size == COUNT(all.far_memory));
    CALL(nashveil_vehicle_end_new, P(&all.far), P(&all.responders[1]), P(&all.seal), P(&all.run),
         P(all.far_memory), all.size, NULL);
    OK(nashveil_run_counted(2, 1, 0, &all.run));
    CALL(nashveil_mediator_end_words, P(&all.model), P(&all.size));
    CHECK(all.size == COUNT(all.near_memory));
    CALL(nashveil_mediator_end_new, P(&all.near), P(&all.model), P(&mediation), P(&link), P(&all.run),
         P(all.near_memory), all.size, NULL);
    while (failures == 0) {
        CALL(nashveil_mediator_end_poll, P(&all.near), 0, P(&all.task));
        if (all.task.kind == NASHVEIL_TASK_CONSULT) {
            CALL(nashveil_mediator_end_consult, P(&all.near), P(&all.responders[0]), 0, SCRATCH);
            continue;
        }
        if (all.task.kind != NASHVEIL_TASK_SEND) break;
        CALL(nashveil_serial_encode, P(all.task.frame.bytes), all.task.frame.length, P(all.line),
             sizeof all.line, P(&all.other_size));
        for (size_t at = 0; at < all.other_size; at++) {
            CALL(nashveil_decoder_push, P(&all.decoder), all.line[at], P(&all.bytes), P(&all.size));
        }
        CALL(nashveil_vehicle_end_receive, P(&all.far), P(&all.responders[1]), P(all.bytes), all.size, 0,
             P(&all.frame), P(&all.event));
        CALL(nashveil_mediator_end_receive, P(&all.near), P(all.frame.bytes), all.frame.length);
    }
    CALL(nashveil_mediator_end_result, P(&all.near), P(&all.conclusion), NULL);
    CHECK(all.conclusion.kind == NASHVEIL_STEP_PROPOSE && all.conclusion.confirmed[1] == 1);
    CHECK(all.event.kind == NASHVEIL_EVENT_AGREED && all.event.plan_length == all.step.plan_length &&
          memcmp(all.event.plan, all.step.plan, all.step.plan_length) == 0);
    CALL(nashveil_decoder_dropped, P(&all.decoder), P(&all.number));
    CHECK(all.number == 0);
    CALL(nashveil_mediator_end_traffic, P(&all.near), P(&all.traffic));
    all.number = all.traffic.sent;
    CALL(nashveil_vehicle_end_traffic, P(&all.far), P(&all.traffic));
    CHECK(all.traffic.received == all.number && all.number > 4);
}

static void tour(const nashveil_responder_config *rows) {
    tour_models();
    tour_responders(rows);
    tour_negotiation();
    tour_plan();
    tour_mission();
    tour_legs();
    tour_link();
    OK(link_mission(&all.mission));
    CHECK(all.conclusion.kind == NASHVEIL_STEP_PROPOSE && all.conclusion.confirmed[1] == 1);
    tour_offers();
    OK(link_offers(&all.named, &by_default));
    CHECK(all.conclusion.kind == NASHVEIL_STEP_PROPOSE && all.conclusion.confirmed[1] == 1);
    tour_vehicles();
}

static void tour_wipe(void) {
    CALL(nashveil_vehicle_wipe, P(&all.vehicles[0]));
    for (size_t at = 0; at < COUNT(all.rows_memory); at++) CHECK(all.rows_memory[at] == 0);
    CALL(nashveil_responder_wipe, P(&all.responders[1]));
    for (size_t at = 0; at < COUNT(all.memory[1]); at++) CHECK(all.memory[1][at] == 0);
}

#endif
