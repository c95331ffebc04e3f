/* From every state, the firmware's own calls lead to idle and to the next job. */

#ifndef EXIT_H
#define EXIT_H

#include "bench.h"

static void a_spare_stands_in_for_a_dead_partner(void) {
    cart->stalls_at = DUTY(HAND_OVER);
    start(cart, AT(BAKERY), CART);
    run_to(truck, DUTY(TAKE_OVER));
    truck->is_on = false;
    RUN_UNTIL(cart->duty.out_of_touch);
    abandon(cart);
    expect_failure(cart, NASHVEIL_FAILURE_CUSTODY);
    cart->stalls_at = 0;
    build(spare, TRUCK, 201);
    OK(go_on(cart, CART));
    expect_outcome(cart, YARD_OUTCOME_HOT_RAMP);
    expect_outcome(spare, YARD_OUTCOME_HOT_RAMP);
}

static void a_proposal_can_be_withdrawn(void) {
    truck->stalls_at = DUTY(CONSIDER);
    start(cart, AT(DEPOT), CART);
    run_to(truck, DUTY(CONSIDER));
    abandon(cart);
    expect_failure(cart, NASHVEIL_FAILURE_ABANDONED);
    expect_failure(truck, NASHVEIL_FAILURE_ABANDONED);
    truck->stalls_at = 0;
    start(cart, AT(DEPOT), CART);
    expect_delivery(YARD_OUTCOME_RAMP);
}

static void a_vehicle_whose_part_is_done_may_leave(void) {
    start(cart, AT(DEPOT), CART);
    RUN_UNTIL(truck->duty.kind == DUTY(GO_TO) && cart->duty.holder == TRUCK);
    abandon(cart);
    expect_outcome(truck, YARD_OUTCOME_RAMP);
    CHECK(cart->duty.kind == DUTY(IDLE) && !cart->has_result);
}

/* The spare counts its jobs from the start, and so picks a number that the cart has seen. */
static void a_spares_first_proposal_is_taken(void) {
    for (uint32_t proposer = CART; proposer <= TRUCK; proposer++) {
        set_up();
        start(&robots[proposer], AT(DEPOT), CART);
        expect_delivery(YARD_OUTCOME_RAMP);
        truck->is_on = false;
        build(spare, TRUCK, 201);
        start(spare, AT(DEPOT), CART);
        expect_outcome(spare, YARD_OUTCOME_RAMP);
        expect_outcome(cart, YARD_OUTCOME_RAMP);
    }
}

#endif
