/* The part of tour.h about the whole vehicle. */

#ifndef TOUR_VEHICLE_H
#define TOUR_VEHICLE_H

#include "tour_state.h"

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
        stores[at] = ram_flash_appending(&flashes[at]);
    }
}

/* A whole job with a closed landmark, in which each vehicle reboots after each duty that it has done. */
static void tour_vehicles(void) {
    static const uint32_t closed = GRID_LANDMARK_R2C2;
    static nashveil_proposal proposal = {.size = sizeof proposal, .landmark = GRID_LANDMARK_R1C1,
                                         .holder = GRID_PLAYER_ROWS, .closed = &closed, .closed_count = 1,
                                         .has_partner = 1, .partner = 70};
    static nashveil_job_info info = NASHVEIL_JOB_INFO_INIT;
    uint32_t outcomes[2] = {NASHVEIL_NONE, NASHVEIL_NONE}, seen = 0;

    CALL(!nashveil_ledger_code, );
    CALL(!nashveil_mediator_code, );
    CALL(!nashveil_offer_mediator_code, );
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
    /* It withdraws that proposal, reads the result, and makes it again to a named robot. */
    for (uint32_t step = 0; step < 2; step++) {
        OK(nashveil_vehicle_poll(&all.vehicles[1], 0, &all.duty));
        OK(nashveil_vehicle_report(&all.vehicles[1], NASHVEIL_REPORT_ABANDON, all.duty.ticket));
    }
    CALL(nashveil_vehicle_propose_mission, P(&all.vehicles[1]), P(&proposal));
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
        CALL(nashveil_vehicle_describe, P(&all.vehicles[who]), P(&info));
        CHECK(info.address == 70 + who && info.has_partner && info.partner == 71 - who && info.only_count == 0);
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

#endif
