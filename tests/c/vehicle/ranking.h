/* Rankings that change: for one job behind a veil, and for good under a ledger that guards nothing. */

#ifndef RANKING_H
#define RANKING_H

#include "bench.h"
#include "offering_cart_private.h"
#include "offering_truck_private.h"

static void put_the_locker_first(void) {
    static nashveil_model model;
    uint32_t scratch[YARD_SCRATCH_WORDS], words[NASHVEIL_VEIL_WORDS(YARD_OUTCOMES)];
    nashveil_veil urgent;

    OK(nashveil_model_open(&model, yard_model, sizeof yard_model, scratch, COUNT(scratch), NULL, NULL));
    OK(nashveil_veil_put(&model, cart->config.veil, YARD_OUTCOME_LOCKER, NASHVEIL_RANK_FIRST, words, COUNT(words),
                         &urgent, NULL));
    OK(nashveil_vehicle_set_veil(&cart->vehicle, &urgent));
}

static void a_jobs_veil_lasts_through_a_reboot(void) {
    put_the_locker_first();
    start(cart, AT(DEPOT), CART);
    run_to(truck, DUTY(CONSIDER));
    reboot(cart);
    expect_delivery(YARD_OUTCOME_LOCKER);
    reboot(cart);
    start(cart, AT(DEPOT), CART);
    expect_delivery(YARD_OUTCOME_RAMP);
}

static void answer_only_offers(void) {
    cart->config = (nashveil_vehicle_config)OFFERING_VEHICLE_INIT_CART(1);
    cart->words = OFFERING_VEHICLE_WORDS_CART(1);
    truck->config = (nashveil_vehicle_config)OFFERING_VEHICLE_INIT_TRUCK(0);
    truck->words = OFFERING_VEHICLE_WORDS_TRUCK(0);
    reboot(cart);
    reboot(truck);
}

static void offers_heed_an_outcome_that_is_put_first(void) {
    answer_only_offers();
    put_the_locker_first();
    start(cart, AT(DEPOT), CART);
    expect_delivery(YARD_OUTCOME_LOCKER);
    OK(nashveil_vehicle_set_veil(&cart->vehicle, cart->config.veil));
    start(cart, AT(DEPOT), CART);
    expect_delivery(YARD_OUTCOME_RAMP);
}

static void rank_openly(robot *it, uint16_t best) {
    static nashveil_statement prefers[YARD_OUTCOMES - 1];
    static nashveil_responder_config ledger = NASHVEIL_RESPONDER_CONFIG_INIT;

    ledger.player = it->player;
    ledger.prefers = prefers;
    ledger.prefers_count = 0;
    for (uint16_t other = 0; other < YARD_OUTCOMES; other++) {
        if (other != best) prefers[ledger.prefers_count++] = (nashveil_statement){best, NASHVEIL_BETTER, other};
    }
    it->config.veil = NULL;
    it->config.only_offers = 0;
    it->config.ledger = &ledger;
    it->config.ledger_code = nashveil_ledger_code;
    it->words = WORDS;
}

static void a_ledger_that_guards_nothing_boots_with_a_new_ranking(void) {
    static uint8_t sectors[2 * NASHVEIL_SLOT_BYTES(NASHVEIL_LEDGER_BYTES(YARD_OUTCOMES, 0))];
    static ram_flash flash = RAM_FLASH_INIT(sectors);
    static nashveil_slots slots;

    slots = ram_flash_slots(&flash);
    cart->ledger = &slots;
    rank_openly(cart, YARD_OUTCOME_RAMP);
    commission(cart);
    start(cart, AT(DEPOT), CART);
    expect_delivery(YARD_OUTCOME_RAMP);
    rank_openly(cart, YARD_OUTCOME_LOCKER);
    reboot(cart);
    start(cart, AT(DEPOT), CART);
    expect_delivery(YARD_OUTCOME_LOCKER);
}

static void a_partner_with_no_veil_needs_a_mediator_that_asks(void) {
    answer_only_offers();
    rank_openly(truck, YARD_OUTCOME_RAMP);
    reboot(truck);
    start(cart, AT(DEPOT), CART);
    expect_failure(cart, NASHVEIL_FAILURE_MISMATCH);
    expect_failure(truck, NASHVEIL_FAILURE_MISMATCH);
    cart->config.mediator_code = nashveil_mediator_code;
    reboot(cart);
    start(cart, AT(DEPOT), CART);
    expect_delivery(YARD_OUTCOME_RAMP);
}

#endif
