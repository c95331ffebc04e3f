/* A partner with the key can at worst fail the job in hand. docs/wire.md has the layouts that are forged here. */

#ifndef FAULTY_H
#define FAULTY_H

#include "bench.h"

/* From ffi/cipher/examples/forge.rs. They work in place on a whole frame. */
bool forge_open(const uint8_t key[NASHVEIL_KEY_BYTES], uint8_t *frame, size_t length);
bool forge_seal(const uint8_t key[NASHVEIL_KEY_BYTES], uint8_t *frame, size_t length);

/* A message comes after the nonce and a quoted stamp, and before a tag. */
enum { MESSAGE = NONCE_BYTES + 15, TAG_BYTES = 16 };
/* The first byte of a status in each version of the wire, and where its job's number is. */
enum { WIRE_2 = 9, WIRE_3 = 0x20, NUMBER_2 = 14, NUMBER_3 = 13, NEWEST_2 = 3 };

static struct forgery {
    uint8_t form;
    const robot *liar;
    /* It changes a status of `length` bytes, and gives the new length. */
    size_t (*lie)(uint8_t *status, size_t length);
    uint8_t failure;
    uint32_t count;
} forgery;

static void forge(const robot *sender, nashveil_frame *frame) {
    uint8_t *status = frame->bytes + MESSAGE;
    size_t length = frame->length - MESSAGE - TAG_BYTES;

    CHECK(forge_open(key, frame->bytes, frame->length));
    /* Each takes the other for a release that knows nothing newer. */
    if (forgery.form == WIRE_2 && status[0] == WIRE_2) status[NEWEST_2] = 2;
    if (sender == forgery.liar && status[0] == forgery.form) {
        length = forgery.lie(status, length);
        forgery.count++;
    }
    frame->length = (uint32_t)(MESSAGE + length + TAG_BYTES);
    CHECK(forge_seal(key, frame->bytes, frame->length));
}

static size_t claim_the_last_number(uint8_t *status, size_t length) {
    memset(status + (forgery.form == WIRE_2 ? NUMBER_2 : NUMBER_3), 0xff, 4);
    return length;
}

static size_t claim_a_failure(uint8_t *status, size_t length) {
    (void)length;
    if (forgery.form == WIRE_2) {
        /* The phase is "over", and this job and the last one are the same. */
        const uint8_t phase_and_failures[] = {5, forgery.failure, 0, 0, forgery.failure, 0, 0, 0};
        memcpy(status + 18, phase_and_failures, sizeof phase_and_failures);
        memcpy(status + 26, status + NUMBER_2, 4);
        memset(status + 30, 0, 4);
        return 34;
    }
    /* A closing of this job at no node, and the phase "free". */
    status[17] = forgery.failure;
    memcpy(status + 18, status + NUMBER_3, 4);
    memset(status + 22, 0, 2);
    return 24;
}

/* The liar is rebooted, since a vehicle sends its status after each boot. */
static void lie_for_a_while(robot *liar, robot *victim, size_t (*lie)(uint8_t *, size_t)) {
    nashveil_traffic before, after;

    OK(nashveil_vehicle_traffic(&victim->vehicle, &before));
    forgery.liar = liar;
    forgery.lie = lie;
    reboot(liar);
    poll_robot(liar);
    run_for(3 * SECOND);
    forgery.liar = NULL;
    OK(nashveil_vehicle_traffic(&victim->vehicle, &after));
    CHECK(forgery.count != 0 && after.received > before.received && after.malformed == 0 && after.unauthentic == 0);
}

static void speak(uint8_t form) {
    forgery = (struct forgery){.form = form};
    air.tamper = forge;
}

static void the_last_number_wedges_nothing(uint8_t form) {
    speak(form);
    start(cart, AT(DEPOT), CART);
    expect_delivery(YARD_OUTCOME_RAMP);
    /* The cart hears of the truck's next proposal only under the false number. */
    air.is_dark = true;
    start(truck, AT(DEPOT), CART);
    air.is_dark = false;
    lie_for_a_while(truck, cart, claim_the_last_number);
    run_for(MINUTE);
    for (uint32_t proposer = CART; proposer <= TRUCK; proposer++) {
        cart->has_result = truck->has_result = false;
        erases = 0;
        start(&robots[proposer], AT(DEPOT), CART);
        expect_delivery(YARD_OUTCOME_RAMP);
        /* Each save erases two slots here, so this is twenty saves for each vehicle. */
        CHECK(erases <= 80);
    }
}

static void the_holder_is_not_stopped_in_mid_leg(uint8_t form) {
    speak(form);
    start(cart, AT(DEPOT), CART);
    run_to_leg(truck, AT(RAMP));
    const uint32_t ticket = truck->duty.ticket;
    truck->stalls_at = DUTY(GO_TO);
    forgery.failure = NASHVEIL_FAILURE_REFUSED;
    lie_for_a_while(cart, truck, claim_a_failure);
    cart->is_on = false;
    CHECK(truck->duty.kind == DUTY(GO_TO) && truck->duty.ticket == ticket);
    truck->stalls_at = 0;
    expect_outcome(truck, YARD_OUTCOME_RAMP);
}

static void an_unknown_failure_ends_the_job(uint8_t form) {
    speak(form);
    start(cart, AT(DEPOT), CART);
    run_to_leg(truck, AT(RAMP));
    truck->stalls_at = DUTY(GO_TO);
    forgery.failure = 99;
    lie_for_a_while(truck, cart, claim_a_failure);
    truck->is_on = false;
    expect_failure(cart, NASHVEIL_FAILURE_LOST);
}

#endif
