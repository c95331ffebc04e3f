/* The part of tour.h about veils, missions and legs. */

#ifndef TOUR_MISSION_H
#define TOUR_MISSION_H

#include "tour_state.h"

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

#endif
