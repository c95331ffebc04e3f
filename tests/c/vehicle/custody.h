/* A result names the true holder or says that it cannot, and a taker can block only its handover. */

#ifndef CUSTODY_H
#define CUSTODY_H

#include "bench.h"
#include "rebuilt_cart_private.h"

static void the_taker_cannot_pick_the_outcome(void) {
    start(cart, AT(DEPOT), CART);
    run_to(truck, DUTY(TAKE_OVER));
    expect(report(truck, NASHVEIL_REPORT_BLOCKED, AT(RAMP)), NASHVEIL_ERROR_ORDER, "the taker blocks the ramp");
    expect_delivery(YARD_OUTCOME_RAMP);
}

static void the_giver_is_asked_about_a_blocked_gate(void) {
    cart->stalls_at = DUTY(HAND_OVER);
    start(cart, AT(DEPOT), CART);
    run_to(truck, DUTY(TAKE_OVER));
    OK(report(truck, NASHVEIL_REPORT_BLOCKED, AT(NORTH_GATE)));
    run_to(cart, DUTY(CONSIDER));
    CHECK(cart->duty.closed_count == 1 && cart->duty.closed[0] == AT(NORTH_GATE));
    cart->stalls_at = 0;
    run_to_leg(cart, AT(SOUTH_GATE));
    expect_delivery(YARD_OUTCOME_RAMP);
}

static void a_giver_that_has_let_go_does_not_drive_on(void) {
    truck->stalls_at = DUTY(TAKE_OVER);
    start(cart, AT(DEPOT), CART);
    RUN_UNTIL(parcel.carrier == FLOOR);
    OK(report(truck, NASHVEIL_REPORT_BLOCKED, AT(NORTH_GATE)));
    expect_failure(cart, NASHVEIL_FAILURE_CUSTODY);
    expect_failure(truck, NASHVEIL_FAILURE_CUSTODY);
}

static void the_giver_sees_that_it_is_taken(void) {
    cart->stalls_at = DUTY(HAND_OVER);
    start(cart, AT(DEPOT), CART);
    run_to(cart, DUTY(HAND_OVER));
    CHECK(!describe(cart).taken);
    parcel.carrier = FLOOR;
    RUN_UNTIL(describe(cart).taken);
    CHECK(parcel.carrier == TRUCK);
}

static void a_new_model_keeps_the_holder(void) {
    start(cart, AT(DEPOT), CART);
    run_to_leg(truck, AT(RAMP));
    run_for(DUTY_MS / 2);
    cart->config = (nashveil_vehicle_config)REBUILT_VEHICLE_INIT_CART(1);
    cart->words = WORDS;
    reboot(cart);
    expect_failure(cart, NASHVEIL_FAILURE_LOST);
    expect_outcome(truck, YARD_OUTCOME_RAMP);
}

static void a_spare_does_not_claim_the_parcel(void) {
    truck->stalls_at = DUTY(GO_TO);
    start(cart, AT(DEPOT), CART);
    run_to_leg(truck, AT(RAMP));
    cart->is_on = false;
    build(spare, CART, 101);
    run_for(30 * SECOND);
    CHECK(spare->duty.kind == DUTY(IDLE) && !spare->has_result && truck->duty.kind == DUTY(GO_TO));
    truck->stalls_at = 0;
    expect_outcome(truck, YARD_OUTCOME_RAMP);
}

#endif
