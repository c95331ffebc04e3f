/* An outcome is that of the whole play, and one that the mission names. */

#ifndef OUTCOME_H
#define OUTCOME_H

#include "bench.h"

static void the_oven_counts_after_a_blocked_door_and_an_outage(void) {
    start(cart, AT(BAKERY), CART);
    run_to_leg(cart, AT(NORTH_GATE));
    air.is_dark = true;
    OK(report(cart, NASHVEIL_REPORT_BLOCKED, AT(NORTH_GATE)));
    run_for(MINUTE);
    CHECK(cart->duty.out_of_touch && !cart->has_result && !truck->has_result);
    air.is_dark = false;
    expect_delivery(YARD_OUTCOME_HOT_RAMP);
}

static void the_oven_counts_after_a_failed_job(void) {
    start(cart, AT(BAKERY), CART);
    run_to_leg(cart, AT(NORTH_GATE));
    abandon(cart);
    expect_failure(cart, NASHVEIL_FAILURE_ABANDONED);
    expect_failure(truck, NASHVEIL_FAILURE_ABANDONED);
    reboot(cart);
    expect(go_on(cart, TRUCK), NASHVEIL_ERROR_RANGE, "going on with a holder that never had it");
    OK(go_on(cart, CART));
    run_to(truck, DUTY(CONSIDER));
    CHECK(describe(truck).goes_on);
    expect_delivery(YARD_OUTCOME_HOT_RAMP);
}

static nashveil_result send_to_the_silo(void) {
    static const uint16_t silo = YARD_OUTCOME_SILO;
    const nashveil_proposal proposal = {
        .size = sizeof proposal, .landmark = AT(DEPOT), .holder = CART, .only = &silo, .only_count = 1};
    load(AT(DEPOT), CART);
    return nashveil_vehicle_propose_mission(&cart->vehicle, &proposal);
}

static void named_outcomes_last_through_a_door_and_a_reboot(void) {
    OK(send_to_the_silo());
    run_to(truck, DUTY(CONSIDER));
    const nashveil_job_info info = describe(truck);
    CHECK(info.only_count == 1 && info.only[0] == YARD_OUTCOME_SILO && !info.goes_on);
    CHECK(info.address == truck->address && info.has_partner && info.partner == cart->address);
    run_to_leg(cart, AT(NORTH_GATE));
    OK(report(cart, NASHVEIL_REPORT_BLOCKED, AT(NORTH_GATE)));
    reboot(cart);
    reboot(truck);
    expect_delivery(YARD_OUTCOME_SILO);
}

static void a_blocked_named_outcome_is_no_delivery(void) {
    OK(send_to_the_silo());
    run_to_leg(truck, AT(SILO));
    OK(report(truck, NASHVEIL_REPORT_BLOCKED, AT(SILO)));
    expect_failure(cart, NASHVEIL_FAILURE_NO_EQUILIBRIUM);
    expect_failure(truck, NASHVEIL_FAILURE_NO_EQUILIBRIUM);
    CHECK(!parcel.is_put_down);
}

static void named_outcomes_without_room_are_refused(void) {
    cart->config.names_outcomes = cart->config.most_closed = 0;
    reboot(cart);
    CHECK(send_to_the_silo() == NASHVEIL_ERROR_RANGE);
}

static void named_outcomes_that_the_partner_has_no_room_for_fail_the_job(void) {
    truck->config.names_outcomes = truck->config.most_closed = 0;
    reboot(truck);
    OK(send_to_the_silo());
    expect_failure(cart, NASHVEIL_FAILURE_NO_ROOM);
}

#endif
