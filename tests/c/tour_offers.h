/* The part of tour.h about offers, named outcomes and changes to a veil. */

#ifndef TOUR_OFFERS_H
#define TOUR_OFFERS_H

#include "tour_state.h"

static const nashveil_mediator_config by_default = NASHVEIL_MEDIATOR_CONFIG_INIT;

/* The parcel may stay in the middle or go to the right, which both put first for this job. */
static void tour_offers(void) {
    static const uint16_t named[] = {GRID_OUTCOME_R1C1, GRID_OUTCOME_R1C2};
    const uint32_t start = grid_atlas.sites[GRID_STATE_R1C1_ROWS].start;
    uint32_t objections = 0;
    nashveil_step step;

    CALL(nashveil_model_mission_to, P(&all.named), P(&all.model), start, NULL, 0, P(named), COUNT(named),
         P(all.named_memory), COUNT(all.named_memory), NULL);
    OK(nashveil_mediator_new(&all.offering, &all.named, &by_default, all.offering_memory, COUNT(all.offering_memory),
                             NULL));
    for (uint32_t who = 0; who < 2; who++) {
        CALL(nashveil_veil_put, P(&all.model), P(who == 0 ? &veiled_veil_rows : &veiled_veil_columns),
             GRID_OUTCOME_R1C1, NASHVEIL_RANK_FIRST, P(all.urgent_words[who]), COUNT(all.urgent_words[who]),
             P(&all.urgent[who]), NULL);
        OK(nashveil_veil_put(&all.model, &all.urgent[who], GRID_OUTCOME_R1C2, NASHVEIL_RANK_FIRST,
                             all.urgent_words[who], COUNT(all.urgent_words[who]), &all.urgent[who], NULL));
        CALL(nashveil_responder_for_offers, P(&all.judges[who]), P(&all.model), P(&all.urgent[who]),
             P(all.judge_memory[who]), NASHVEIL_STAMP_WORDS, NULL);
        OK(nashveil_responder_stance(&all.judges[who], &all.number));
        CHECK(all.number == NASHVEIL_STANCE_OFFERS);
        OK(nashveil_mediator_meet(&all.offering, who, all.number));
    }
    for (;;) {
        OK(nashveil_mediator_step(&all.offering, &step));
        if (step.kind != NASHVEIL_STEP_OFFER || failures != 0) break;
        CALL(nashveil_mediator_offer, P(&all.offering), P(&all.offer));
        CALL(nashveil_responder_judge, P(&all.judges[step.player]), P(&all.named), P(&all.offer), SCRATCH,
             P(&all.reply), NULL);
        if (all.reply.kind == NASHVEIL_REPLY_OBJECTED) {
            CHECK(step.query.outcome == GRID_OUTCOME_R1C1 && all.reply.word_count == 1 && all.reply.words[0] == start);
            objections++;
        }
        CALL(nashveil_mediator_receive, P(&all.offering), step.player, P(&all.reply));
    }
    nashveil_plan plan = {0};
    nashveil_plan_info info = {0};
    OK(nashveil_plan_open(&plan, &all.named, step.plan, step.plan_length, NULL));
    OK(nashveil_plan_describe(&plan, &info));
    CHECK(info.outcome == GRID_OUTCOME_R1C2 && objections == 1);
}

/* The same over the link. `columns` was told that mission, and `rows` mediates the one that it is given. */
static nashveil_result link_offers(const nashveil_model *mediated, const nashveil_mediator_config *config) {
    static uint32_t boots;
    const nashveil_link_config link = {sizeof link, {NULL, &all.seal}, 0, 0};
    const size_t words = NASHVEIL_MISSION_END_WORDS(GRID_NODES + 1, GRID_EDGES, GRID_OUTCOMES, 0);
    nashveil_run runs[2];
    nashveil_event event;

    for (uint32_t who = 0; who < 2; who++) OK(nashveil_run_counted(5 + who, ++boots, 0, &runs[who]));
    OK(nashveil_vehicle_end_for_mission(&all.second_far, &all.judges[1], &all.named, &all.seal, &runs[1],
                                        all.second_far_memory, words, NULL));
    OK(nashveil_mediator_end_new(&all.second_near, mediated, config, &link, &runs[0], all.second_near_memory,
                                 COUNT(all.second_near_memory), NULL));
    while (failures == 0) {
        OK(nashveil_mediator_end_poll(&all.second_near, 0, &all.task));
        if (all.task.kind == NASHVEIL_TASK_CONSULT) {
            OK(nashveil_mediator_end_consult(&all.second_near, &all.judges[0], 0, scratch, COUNT(scratch)));
            continue;
        }
        if (all.task.kind != NASHVEIL_TASK_SEND) break;
        OK(nashveil_vehicle_end_receive(&all.second_far, &all.judges[1], all.task.frame.bytes, all.task.frame.length,
                                        0, &all.frame, &event));
        /* The offer that `rows` objects to never leaves its device. */
        CHECK((event.kind == NASHVEIL_EVENT_OFFER_ACCEPTED) == (event.query.ask == NASHVEIL_ASK_OFFER));
        CHECK(event.kind != NASHVEIL_EVENT_OFFER_ACCEPTED || event.query.outcome == GRID_OUTCOME_R1C2);
        OK(nashveil_mediator_end_receive(&all.second_near, all.frame.bytes, all.frame.length));
    }
    return nashveil_mediator_end_result(&all.second_near, &all.conclusion, NULL);
}

#endif
