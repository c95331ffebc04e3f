/*
 * Every call of the ABI, in a negotiation on the 3 x 3 grid that ends in an agreement.
 *
 * Whoever includes this defines CALL(function, arguments...), which must at last make the call and see it
 * succeed, and P(pointer), which marks the pointers that are required.
 */

#ifndef TOUR_H
#define TOUR_H

#include "check.h"
#include "grid_columns_private.h"
#include "grid_rows_private.h"
#include "ram_flash.h"
#include "veiled_columns_private.h"
#include "veiled_rows_private.h"

/* All that a call may write, apart from scratch. */
static struct {
    nashveil_model model, built, mission;
    nashveil_mirror mirror;
    nashveil_responder responders[2];
    nashveil_mediator mediator;
    nashveil_plan plan;
    nashveil_executor executor;
    nashveil_seal seal;
    nashveil_responder veiled[2];
    nashveil_mediator second_mediator;
    nashveil_plan second_plan;
    nashveil_legs legs;
    nashveil_vehicle_end second_far;
    nashveil_mediator_end second_near;
    uint32_t second_far_memory[NASHVEIL_MISSION_END_WORDS(GRID_NODES, GRID_EDGES, GRID_OUTCOMES, 1)];
    uint32_t second_near_memory[NASHVEIL_MEDIATOR_END_WORDS(GRID_NODES + 1, GRID_EDGES, GRID_NODES, GRID_OUTCOMES)];
    uint32_t veiled_memory[2][GRID_VEILED_WORDS], veil_words[NASHVEIL_VEIL_WORDS(GRID_OUTCOMES)];
    uint32_t mission_memory[NASHVEIL_MISSION_WORDS(GRID_NODES, GRID_EDGES, GRID_OUTCOMES, 1)];
    uint32_t second_memory[NASHVEIL_MEDIATOR_WORDS(GRID_NODES + 1, GRID_EDGES, GRID_NODES, GRID_OUTCOMES)];
    nashveil_vehicle vehicles[2];
    uint32_t rows_memory[GRID_VEHICLE_WORDS_ROWS(1)], columns_memory[VEILED_VEHICLE_WORDS_COLUMNS(0)];
    uint8_t progress_sectors[2][2 * NASHVEIL_SLOT_BYTES(GRID_PROGRESS_BYTES)];
    uint8_t ledger_sectors[2 * NASHVEIL_SLOT_BYTES(GRID_LEDGER_BYTES_ROWS)];
    nashveil_duty duty;
    nashveil_veil veil;
    nashveil_leg leg;
    nashveil_progress progress;
    nashveil_vehicle_end far;
    nashveil_mediator_end near;
    nashveil_decoder decoder;
    uint32_t memory[2][GRID_RESPONDER_WORDS_ROWS], mediator_memory[GRID_MEDIATOR_WORDS];
    uint32_t far_memory[GRID_VEHICLE_END_WORDS], near_memory[GRID_MEDIATOR_END_WORDS];
    uint8_t buffer[NASHVEIL_MODEL_BYTES(GRID_NODES, GRID_EDGES)], line[NASHVEIL_MAX_ENCODED];
    uint8_t ledger[GRID_LEDGER_BYTES_ROWS], sectors[2 * NASHVEIL_SLOT_BYTES(GRID_LEDGER_BYTES_ROWS)];
    size_t size, other_size;
    uint32_t number;
    uint64_t key;
    const uint8_t *bytes;
    nashveil_model_info info;
    nashveil_node node;
    nashveil_step step;
    nashveil_reply reply;
    nashveil_responder_status status;
    nashveil_plan_info plan_info;
    nashveil_verdict verdict;
    nashveil_action action;
    nashveil_run run;
    nashveil_task task;
    nashveil_frame frame;
    nashveil_event event;
    nashveil_conclusion conclusion;
    nashveil_traffic traffic;
} all;

static uint32_t scratch[GRID_BUILD_WORDS];
static const nashveil_store forgetful = {nashveil_forgetful_save, NULL};
static const nashveil_store mirrored = {nashveil_mirror_save, &all.mirror};
static const uint16_t order[] = {GRID_OUTCOME_R1C1, GRID_OUTCOME_R2C0};
static const nashveil_mediator_config mediation = {sizeof mediation, order, COUNT(order), 1, 0, NULL, 0, 0};
static ram_flash flash = RAM_FLASH_INIT(all.sectors);

static const uint8_t key[NASHVEIL_KEY_BYTES] = {1, 2, 3};

#define SCRATCH P(scratch), COUNT(scratch)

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

/* Both are veiled. The mission starts in a corner, and `columns` may not enter the cell below it. */
static void tour_mission(void) {
    static const uint32_t closed = GRID_STATE_R1C0_COLUMNS;
    const uint32_t start = grid_atlas.sites[GRID_STATE_R0C0_COLUMNS].start;

    CALL(nashveil_veil_build, P(&all.model), P(&grid_config_rows), P(all.veil_words), COUNT(all.veil_words),
         SCRATCH, P(&all.veil), NULL);
    CHECK(all.veil.word_count == veiled_veil_rows.word_count &&
          memcmp(all.veil_words, veiled_veil_rows.words, sizeof all.veil_words) == 0);
    OK(nashveil_veil_build(&all.model, &grid_config_columns, all.veil_words, COUNT(all.veil_words), scratch,
                           NASHVEIL_VEIL_SCRATCH_WORDS(GRID_OUTCOMES), &all.veil, NULL));
    all.veil.concedes = 1;
    CALL(nashveil_model_mission, P(&all.mission), P(&all.model), start, P(&closed), 1, P(all.mission_memory),
         COUNT(all.mission_memory), NULL);
    OK(nashveil_mediator_new(&all.second_mediator, &all.mission, &grid_mediator_config, all.second_memory,
                             COUNT(all.second_memory), NULL));
    for (uint32_t who = 0; who < 2; who++) {
        CALL(nashveil_responder_veiled, P(&all.veiled[who]), P(&all.model),
             P(who == 0 ? &veiled_veil_rows : &all.veil), P(all.veiled_memory[who]), GRID_VEILED_WORDS, NULL);
        CALL(nashveil_responder_stance, P(&all.veiled[who]), P(&all.number));
        CHECK(all.number == (who == 0 ? NASHVEIL_STANCE_VEILED : NASHVEIL_STANCE_CONCEDING));
        CALL(nashveil_mediator_meet, P(&all.second_mediator), who, all.number);
    }
    nashveil_step step;
    for (;;) {
        CALL(nashveil_mediator_step, P(&all.second_mediator), P(&step));
        if (step.kind != NASHVEIL_STEP_ASK || failures != 0) break;
        CALL(nashveil_responder_ask, P(&all.veiled[step.player]), P(&step.query), 0, P(&all.reply));
        CALL(nashveil_mediator_receive, P(&all.second_mediator), step.player, P(&all.reply));
    }
    CALL(nashveil_plan_open, P(&all.second_plan), P(&all.mission), P(step.plan), step.plan_length, NULL);
    for (uint32_t who = 0; who < 2; who++) {
        CALL(nashveil_responder_accepts, P(&all.veiled[who]), P(&all.second_plan), SCRATCH, P(&all.number));
        CHECK(all.number == 1);
    }
    CALL(nashveil_plan_conceded, P(&all.second_plan), P(&all.number));
    CHECK(all.number == 0);
}

/* The executor is started anew from its progress before each leg. */
static void tour_legs(void) {
    CALL(nashveil_legs_new, P(&all.legs), P(&all.second_plan), GRID_PLAYER_ROWS, &grid_atlas, NULL);
    for (uint32_t index = 0; index == 0 || (all.leg.then != NASHVEIL_THEN_END && failures == 0); index++) {
        CALL(nashveil_legs_action, P(&all.legs), P(&all.action), P(&all.progress));
        CALL(nashveil_legs_new, P(&all.legs), P(&all.second_plan), GRID_PLAYER_ROWS, &grid_atlas, &all.progress);
        CALL(nashveil_plan_leg, P(&all.second_plan), &grid_atlas, index, P(&all.leg));
        CHECK(index != 0 || all.leg.from == GRID_STATE_R0C0_COLUMNS);
        CHECK(all.leg.to != GRID_STATE_R1C0_COLUMNS);
        CALL(nashveil_legs_observe, P(&all.legs), all.leg.from, SCRATCH);
        CALL(nashveil_legs_observe, P(&all.legs), all.leg.to, SCRATCH);
    }
    CALL(nashveil_legs_observe_end, P(&all.legs));
    OK(nashveil_legs_action(&all.legs, &all.action, &all.progress));
    CHECK(all.action.kind == NASHVEIL_ACTION_FINISHED && all.action.deviator == NASHVEIL_NOBODY);
    CHECK(all.action.at.state == all.leg.to);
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

/* The veiled `columns` was told the mission of `tour_mission`, and `rows` mediates the one that it is given. */
static nashveil_result link_mission(const nashveil_model *mediated) {
    static uint32_t boots;
    const nashveil_link_config link = {sizeof link, {NULL, &all.seal}, 0, 0};
    nashveil_run runs[2];
    nashveil_event event;

    for (uint32_t who = 0; who < 2; who++) OK(nashveil_run_counted(3 + who, ++boots, 0, &runs[who]));
    CALL(nashveil_vehicle_end_for_mission, P(&all.second_far), P(&all.veiled[1]), P(&all.mission), P(&all.seal),
         P(&runs[1]), P(all.second_far_memory), COUNT(all.second_far_memory), NULL);
    OK(nashveil_mediator_end_new(&all.second_near, mediated, &grid_mediator_config, &link, &runs[0],
                                 all.second_near_memory, COUNT(all.second_near_memory), NULL));
    while (failures == 0) {
        CALL(nashveil_mediator_end_poll, P(&all.second_near), 0, P(&all.task));
        if (all.task.kind == NASHVEIL_TASK_CONSULT) {
            CALL(nashveil_mediator_end_consult, P(&all.second_near), P(&all.veiled[0]), 0, SCRATCH);
            continue;
        }
        if (all.task.kind != NASHVEIL_TASK_SEND) break;
        CALL(nashveil_vehicle_end_receive, P(&all.second_far), P(&all.veiled[1]), P(all.task.frame.bytes),
             all.task.frame.length, 0, P(&all.frame), P(&event));
        if (event.kind == NASHVEIL_EVENT_AGREED) {
            nashveil_plan_info plan;
            OK(nashveil_plan_describe(&all.second_plan, &plan));
            CHECK(event.plan_length == plan.length && memcmp(event.plan, plan.bytes, plan.length) == 0);
        }
        CALL(nashveil_mediator_end_receive, P(&all.second_near), P(all.frame.bytes), all.frame.length);
    }
    return nashveil_mediator_end_result(&all.second_near, &all.conclusion, NULL);
}

/* `rows` keeps a ledger and mediates, and `columns` is veiled. */
static nashveil_vehicle_config configs[] = {GRID_VEHICLE_INIT_ROWS(1), VEILED_VEHICLE_INIT_COLUMNS(0)};
static uint32_t *const memories[] = {all.rows_memory, all.columns_memory};
static const size_t memory_words[] = {COUNT(all.rows_memory), COUNT(all.columns_memory)};
static nashveil_slots stores[3];
static const nashveil_board boards[] = {{sizeof boards[0], key, &stores[0], &stores[2], NULL, NULL, NULL},
                                        {sizeof boards[0], key, &stores[1], NULL, NULL, NULL, NULL}};

static void erase_stores(void) {
    static ram_flash flashes[] = {RAM_FLASH_INIT(all.progress_sectors[0]), RAM_FLASH_INIT(all.progress_sectors[1]),
                                  RAM_FLASH_INIT(all.ledger_sectors)};
    for (size_t at = 0; at < COUNT(flashes); at++) {
        memset(flashes[at].bytes, 0xff, 2 * flashes[at].slot_bytes);
        stores[at] = ram_flash_slots(&flashes[at]);
    }
}

/* A whole job with a closed landmark, in which each vehicle reboots after each duty that it has done. */
static void tour_vehicles(void) {
    static const uint32_t closed = GRID_LANDMARK_R2C2;
    uint32_t outcomes[2] = {NASHVEIL_NONE, NASHVEIL_NONE}, seen = 0;

    CALL(!nashveil_ledger_code, );
    CALL(!nashveil_mediator_code, );
    /* In the world's own order, the ledger would stop at once. */
    configs[0].mediator = &mediation;
    erase_stores();
    for (uint32_t who = 0; who < 2; who++) {
        CALL(nashveil_vehicle_provision, P(&configs[who]), P(&boards[who]), 70 + who, P(memories[who]),
             memory_words[who], NULL);
        CALL(nashveil_vehicle_boot, P(&all.vehicles[who]), P(&configs[who]), P(&boards[who]), P(memories[who]),
             memory_words[who], NULL);
    }
    CALL(nashveil_vehicle_set_veil, P(&all.vehicles[1]), P(&veiled_veil_columns));
    CALL(nashveil_vehicle_propose, P(&all.vehicles[1]), GRID_LANDMARK_R1C1, GRID_PLAYER_ROWS, P(&closed), 1);
    for (uint32_t now = 0; now < 500 && failures == 0; now++) {
        const uint32_t who = now % 2;
        CALL(nashveil_vehicle_poll, P(&all.vehicles[who]), 10 * now, P(&all.duty));
        const nashveil_duty duty = all.duty;
        seen |= 1u << duty.kind;
        if (duty.frame.length != 0) {
            CALL(nashveil_vehicle_receive, P(&all.vehicles[1 - who]), P(duty.frame.bytes), duty.frame.length);
        }
        if (duty.kind == NASHVEIL_DUTY_IDLE && outcomes[0] != NASHVEIL_NONE && outcomes[1] != NASHVEIL_NONE) break;
        if (duty.kind == NASHVEIL_DUTY_IDLE || duty.kind == NASHVEIL_DUTY_WAIT) continue;
        CHECK(duty.closed_count == 1 && duty.closed[0] == closed && duty.landmark != closed);
        expect(duty.failure, NASHVEIL_FAILURE_NONE, "the job's failure");
        CHECK(duty.deviator == NASHVEIL_NOBODY);
        CALL(nashveil_vehicle_report, P(&all.vehicles[who]), NASHVEIL_REPORT_DONE, duty.ticket);
        if (duty.kind == NASHVEIL_DUTY_RESULT) outcomes[who] = duty.outcome;
        if (duty.kind == NASHVEIL_DUTY_CONSIDER) continue;
        CALL(nashveil_vehicle_traffic, P(&all.vehicles[who]), P(&all.traffic));
        CHECK(all.traffic.sent != 0 && all.traffic.unauthentic == 0);
        CALL(nashveil_vehicle_boot, P(&all.vehicles[who]), P(&configs[who]), P(&boards[who]), P(memories[who]),
             memory_words[who], NULL);
    }
    CHECK(outcomes[0] == GRID_OUTCOME_R2C0 && outcomes[1] == GRID_OUTCOME_R2C0);
    CHECK(seen == (2u << NASHVEIL_DUTY_RESULT) - 2);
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
    tour_vehicles();
}

static void tour_wipe(void) {
    CALL(nashveil_vehicle_wipe, P(&all.vehicles[0]));
    for (size_t at = 0; at < COUNT(all.rows_memory); at++) CHECK(all.rows_memory[at] == 0);
    CALL(nashveil_responder_wipe, P(&all.responders[1]));
    for (size_t at = 0; at < COUNT(all.memory[1]); at++) CHECK(all.memory[1][at] == 0);
}

#endif
