/* No nonce is used twice under a key, and no ticket stands for two duties. */

#ifndef FRESHNESS_H
#define FRESHNESS_H

#include "bench.h"

static uint32_t repeated_nonces(void) {
    uint32_t count = 0;
    for (uint32_t one = 0; one < air.frames; one++) {
        for (uint32_t other = 0; other < one; other++) {
            count += memcmp(air.nonces[one], air.nonces[other], NONCE_BYTES) == 0;
        }
    }
    return count;
}

static uint32_t repeats_over_a_chip_erase(bool has_random) {
    air.frames = 0;
    cart->has_random = truck->has_random = has_random;
    for (uint32_t life = 0; life < 2; life++) {
        commission(cart);
        commission(truck);
        start(cart, AT(DEPOT), CART);
        expect_delivery(YARD_OUTCOME_RAMP);
    }
    return repeated_nonces();
}

static void a_chip_erase_repeats_no_nonce(void) {
    CHECK(repeats_over_a_chip_erase(true) == 0);
    /* With no random bits and the same identity, nonces do repeat, as nashveil_vehicle_provision warns. */
    CHECK(repeats_over_a_chip_erase(false) != 0);
}

/* The cart's earlier firmware mediated over the low-level link, with the same serial number and count of boots. */
static void moving_from_counted_runs_repeats_no_nonce(void) {
    static nashveil_model model;
    static nashveil_seal seal;
    static nashveil_mediator_end end;
    static uint32_t scratch[YARD_SCRATCH_WORDS], memory[YARD_MEDIATOR_END_WORDS];
    const nashveil_link_config link = {sizeof link, {NULL, &seal}, 0, 0};
    nashveil_run run;
    nashveil_task task;

    OK(nashveil_model_open(&model, yard_model, sizeof yard_model, scratch, COUNT(scratch), NULL, NULL));
    OK(nashveil_seal_keyed(&seal, key));
    OK(nashveil_run_counted(cart->address, 1, 0, &run));
    OK(nashveil_mediator_end_new(&end, &model, &yard_mediator_config, &link, &run, memory, COUNT(memory), NULL));
    for (uint32_t second = 0; second < 20; second++) {
        OK(nashveil_mediator_end_poll(&end, second * SECOND, &task));
        if (task.kind == NASHVEIL_TASK_SEND) note_nonce(&task.frame);
    }
    CHECK(air.frames >= 10);
    start(cart, AT(DEPOT), CART);
    expect_delivery(YARD_OUTCOME_RAMP);
    CHECK(repeated_nonces() == 0);
}

static void a_late_report_of_a_drive_confirms_no_handover(void) {
    start(cart, AT(DEPOT), CART);
    run_to_leg(cart, AT(NORTH_GATE));
    reboot(cart);
    poll_robot(cart);
    const uint32_t drive = cart->duty.ticket;
    run_to(cart, DUTY(HAND_OVER));
    reboot(cart);
    poll_robot(cart);
    expect(report(cart, NASHVEIL_REPORT_DONE, drive), NASHVEIL_ERROR_ORDER, "the late report");
    expect_delivery(YARD_OUTCOME_RAMP);
}

#endif
