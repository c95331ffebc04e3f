/* A handover or an end is asked for only where the parcel is. */

#ifndef PLACE_H
#define PLACE_H

#include "bench.h"
#include "moved_truck_private.h"

static void no_delivery_in_mid_yard(void) {
    const uint32_t closed = AT(LOCKER);
    load(AT(SILO), TRUCK);
    OK(nashveil_vehicle_propose(&truck->vehicle, AT(SILO), TRUCK, &closed, 1));
    run_to_leg(truck, AT(RAMP));
    OK(report(truck, NASHVEIL_REPORT_BLOCKED, AT(RAMP)));
    expect_delivery(YARD_OUTCOME_SILO);
}

static void no_handover_at_a_gate_that_was_left(void) {
    start(truck, AT(NORTH_GATE), TRUCK);
    run_to_leg(truck, AT(RAMP));
    OK(report(truck, NASHVEIL_REPORT_BLOCKED, AT(RAMP)));
    expect_delivery(YARD_OUTCOME_LOCKER);
}

static void an_end_in_mid_leg_is_in_the_zone(void) {
    start(truck, AT(SILO), TRUCK);
    run_to_leg(truck, AT(RAMP));
    parcel.is_put_down = true;
    OK(report(truck, NASHVEIL_REPORT_ENDED, 0));
    expect_delivery(YARD_OUTCOME_ELSEWHERE);
    CHECK(cart->result.deviator == TRUCK && truck->result.deviator == TRUCK);
}

static void a_moved_gate_is_a_mismatch(void) {
    CHECK(MOVED_FINGERPRINT == YARD_FINGERPRINT);
    truck->config = (nashveil_vehicle_config)MOVED_VEHICLE_INIT_TRUCK(0);
    reboot(truck);
    start(cart, AT(DEPOT), CART);
    expect_failure(cart, NASHVEIL_FAILURE_MISMATCH);
    CHECK(parcel.at == AT(DEPOT));
}

#endif
