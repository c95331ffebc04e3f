/*
 * Any sequence of calls, on handles in any state that share their memory, gives a known result and no fault.
 * That goes for the low-level calls as for the vehicle's, so it mixes them all.
 * Built with -DFUZZING it is a libFuzzer target, and else it runs seeded sequences.
 */

#include <stdlib.h>

#include "check.h"
#include "ram_flash.h"

static const uint8_t *input, *input_end;

static uint32_t take(uint32_t bound) {
    return input < input_end ? *input++ % bound : 0;
}

#define draw take
#include "random_case.h"
#undef draw

enum { WORDS = 2400, PLAN_BYTES = NASHVEIL_PLAN_BYTES(NODES), RECORD_BYTES = 1024 };
/* The calls are numbered: first those that start a handle, then single calls, then those that carry on. */
enum { STARTING = 10, SINGLE = 13, CARRYING = 41, CALLS = 44 };

static struct {
    nashveil_model models[3];
    nashveil_vehicle vehicles[2];
    nashveil_legs legs;
    nashveil_progress progress;
    nashveil_veil veils[2];
    uint8_t sectors[4][2 * RECORD_BYTES];
    ram_flash flashes[4];
    nashveil_responder responders[2];
    nashveil_mediator mediator;
    nashveil_plan plan;
    nashveil_executor executor;
    nashveil_seal seal;
    nashveil_vehicle_end far;
    nashveil_mediator_end near;
    nashveil_decoder decoder;
    nashveil_frame frame;
    random_player players[2];
    uint8_t ledger[NASHVEIL_LEDGER_BYTES(OUTCOMES, SECRETS)];
    size_t ledger_length;
    uint32_t now, boots;
} it;

static uint32_t memory[8][WORDS], scratch[WORDS], veil_words[2][NASHVEIL_VEIL_WORDS(OUTCOMES)];
static uint8_t buffers[2][NASHVEIL_MODEL_BYTES(NODES, EDGES)], plan_bytes[PLAN_BYTES];
static nashveil_detail detail;

/* Mostly the sensible value, and now and then another below `bound`. */
static uint32_t mostly(uint32_t value, uint32_t bound) {
    return take(16) == 15 ? take(256) * 5 % bound : value;
}

static nashveil_model *model(void) {
    return &it.models[mostly(0, 3)];
}

static int32_t save(void *context, const uint8_t *ledger, size_t length) {
    (void)context;
    if (mostly(0, 2) == 1) return -1;
    memcpy(it.ledger, ledger, it.ledger_length = length);
    return 0;
}

/* It calls back into handles that may be in the middle of a call. */
static void feed(void *context) {
    nashveil_responder_status status;
    nashveil_step step;
    (void)context;
    (void)nashveil_responder_describe(&it.responders[0], &status);
    (void)nashveil_mediator_step(&it.mediator, &step);
    (void)nashveil_legs_observe_end(&it.legs);
}

static nashveil_result build(void) {
    static const nashveil_watchdog watchdog = {feed, NULL};
    const uint32_t which = mostly(0, 2);
    random_world world;
    draw_world(&world);
    world.moves[0] = mostly(world.moves[0], 99);
    world.first_move[1] = mostly(world.first_move[1], 99);
    world.next[0] = mostly(world.next[0], 99);
    const size_t bytes = mostly(sizeof buffers[0], sizeof buffers[0]), words = mostly(WORDS, WORDS);
    return nashveil_model_build(&it.models[which], &world.game, &world.automaton, buffers[which], bytes, scratch,
                                words, take(2) ? &watchdog : NULL, &detail);
}

static nashveil_result start_responder(uint32_t who, int restores) {
    static const nashveil_store store = {save, NULL};
    nashveil_model *on = model();
    nashveil_model_info info = {0};
    (void)nashveil_model_describe(on, &info);
    uint32_t *own = memory[mostly(who, 5)];
    const size_t words = mostly(WORDS, WORDS);
    if (restores) {
        return nashveil_responder_restore(&it.responders[who], on, &it.players[who].config, &store, it.ledger,
                                          mostly((uint32_t)it.ledger_length, sizeof it.ledger), own, words, &detail);
    }
    const uint32_t outcomes = info.outcomes < 2 || mostly(0, 2) ? OUTCOMES : info.outcomes;
    draw_player(&it.players[who], mostly(who, 3), outcomes);
    it.players[who].config.capacity = mostly(0, 4);
    return nashveil_responder_new(&it.responders[who], on, &it.players[who].config, &store, own, words, &detail);
}

/* Lets the mediator take its next step, with a reply that may have been changed on its way. */
static nashveil_result mediate(void) {
    nashveil_step step;
    nashveil_reply reply;
    nashveil_result result = nashveil_mediator_step(&it.mediator, &step);
    if (result != NASHVEIL_OK) return result;
    if (step.kind == NASHVEIL_STEP_PROPOSE) {
        memcpy(plan_bytes, step.plan, step.plan_length);
        return nashveil_plan_open(&it.plan, model(), plan_bytes, step.plan_length, &detail);
    }
    nashveil_responder *asked = &it.responders[step.player];
    nashveil_offer offer;
    result = nashveil_mediator_offer(&it.mediator, &offer) == NASHVEIL_OK
                 ? nashveil_responder_judge(asked, model(), &offer, scratch, mostly(WORDS, WORDS), &reply, &detail)
                 : nashveil_responder_ask(asked, &step.query, take(256) << 24, &reply);
    if (result != NASHVEIL_OK) return result;
    uint32_t words[2 * NODES] = {0};
    if (reply.word_count != 0) memcpy(words, reply.words, 4 * reply.word_count);
    words[0] ^= mostly(0, 256);
    reply = (nashveil_reply){mostly(reply.kind, 8), mostly(reply.word_count, 3), words};
    return nashveil_mediator_receive(&it.mediator, mostly(step.player, 3), &reply);
}

static nashveil_result start_link(int is_mediator) {
    const nashveil_mediator_config config = NASHVEIL_MEDIATOR_CONFIG_INIT;
    const nashveil_link_config link = {sizeof link, {mostly(0, 2) ? &it.seal : NULL, &it.seal}, 1, 3};
    nashveil_run run;
    OK(nashveil_run_counted(0, ++it.boots, 0, &run));
    uint32_t *own = memory[mostly(is_mediator ? 3 : 4, 5)];
    const size_t words = mostly(WORDS, WORDS);
    const nashveil_responder *far = &it.responders[1];
    if (is_mediator) return nashveil_mediator_end_new(&it.near, model(), &config, &link, &run, own, words, &detail);
    return take(2) ? nashveil_vehicle_end_new(&it.far, far, &it.seal, &run, own, words, &detail)
                   : nashveil_vehicle_end_for_mission(&it.far, far, model(), &it.seal, &run, own, words, &detail);
}

static nashveil_result carry(void) {
    nashveil_task task;
    nashveil_event event;
    nashveil_result result = nashveil_mediator_end_poll(&it.near, it.now += take(2), &task);
    if (result != NASHVEIL_OK) return result;
    if (task.kind == NASHVEIL_TASK_CONSULT) {
        return nashveil_mediator_end_consult(&it.near, &it.responders[0], ~0u, scratch, mostly(WORDS, WORDS));
    }
    result = nashveil_vehicle_end_receive(&it.far, &it.responders[1], task.frame.bytes,
                                          mostly(task.frame.length, NASHVEIL_MAX_FRAME), ~0u, &it.frame, &event);
    return result != NASHVEIL_OK ? result : nashveil_mediator_end_receive(&it.near, it.frame.bytes, it.frame.length);
}

static const uint8_t key[NASHVEIL_KEY_BYTES] = {1};
/* A vehicle keeps its model's bytes, which `build` must not change under it. */
static uint8_t vehicle_model[sizeof buffers[0]];
static size_t vehicle_model_bytes;

static int is_provisioning;

/* The board's `random`. Its call back into the vehicle must give BUSY, except in provisioning, which has no handle. */
static uint32_t roll(void *context) {
    nashveil_duty duty;
    if (nashveil_vehicle_poll(context, 0, &duty) != NASHVEIL_ERROR_BUSY && !is_provisioning) abort();
    return ~0u;
}

/* Boots a vehicle, veiled if a veil has been built, and provisions it first if its flash is blank. */
static nashveil_result boot(uint32_t who) {
    static const nashveil_mediator_config mediation = NASHVEIL_MEDIATOR_CONFIG_INIT;
    const nashveil_slots stores[] = {ram_flash_slots(&it.flashes[who]), ram_flash_slots(&it.flashes[2 + who])};
    const nashveil_board board = {sizeof board, key, &stores[0], &stores[1], roll, &it.vehicles[who], NULL};
    const int is_veiled = it.veils[who].words != NULL;
    nashveil_model_info info;

    if (vehicle_model_bytes == 0 && nashveil_model_describe(&it.models[0], &info) == NASHVEIL_OK) {
        memcpy(vehicle_model, info.bytes, vehicle_model_bytes = info.length);
    }
    const nashveil_vehicle_config config = {
        sizeof config, vehicle_model, vehicle_model_bytes, NULL, is_veiled ? &it.veils[who] : NULL,
        &it.players[who].config, is_veiled ? NULL : nashveil_ledger_code, &mediation,
        mostly(1, 2) ? (mostly(0, 2) ? nashveil_offer_mediator_code : nashveil_mediator_code) : NULL,
        mostly(1, 12), 0, 1, 9, {0, 0}, mostly(0, 3), mostly(1, 3), mostly(0, 3), mostly(0, 2)};
    uint32_t *own = memory[mostly(5 + who, 8)];
    it.flashes[who].cut_in_unit = mostly(0, 40);
    is_provisioning = 1;
    (void)nashveil_vehicle_provision(&config, &board, ++it.boots, own, WORDS, &detail);
    is_provisioning = 0;
    return nashveil_vehicle_boot(&it.vehicles[who], &config, &board, own, mostly(WORDS, WORDS), &detail);
}

/* Both vehicles pass some frames and do their duties. It succeeds if a job ends in an outcome. */
static nashveil_result work(void) {
    nashveil_model_info info = {0};
    nashveil_node start = {0};
    nashveil_duty duty;

    (void)nashveil_model_describe(&it.models[0], &info);
    (void)nashveil_model_node(&it.models[0], info.start, &start);
    (void)nashveil_vehicle_propose(&it.vehicles[take(2)], start.state, start.owner, NULL, 0);
    for (uint32_t turn = take(16); turn > 0; turn--) {
        nashveil_vehicle *own = &it.vehicles[turn % 2], *other = &it.vehicles[1 - turn % 2];
        nashveil_result result = nashveil_vehicle_poll(own, it.now, &duty);
        if (result == NASHVEIL_OK) result = nashveil_vehicle_receive(other, duty.frame.bytes, duty.frame.length);
        if (result != NASHVEIL_OK) return result;
        result = nashveil_vehicle_report(own, NASHVEIL_REPORT_DONE, duty.ticket);
        if (result != NASHVEIL_ERROR_ORDER && (result != NASHVEIL_OK || duty.outcome != NASHVEIL_NONE)) return result;
    }
    return NASHVEIL_ERROR_ORDER;
}

static nashveil_result make_call(uint32_t call) {
    const uint32_t who = take(2), a = take(8), b = take(8);
    const uint16_t order[] = {(uint16_t)a, (uint16_t)b};
    const nashveil_mediator_config config = {sizeof config, order, mostly(0, 3), who, 0, NULL, mostly(0, 4), 0};
    const nashveil_query query = {mostly(1 + a % 4, 6), b};
    const nashveil_responder_config *own = &it.players[who].config;
    const size_t words = mostly(WORDS, WORDS);
    const uint32_t closed[] = {a, b};
    nashveil_responder *responder = &it.responders[who];
    nashveil_vehicle *vehicle = &it.vehicles[who];
    union {
        uint32_t number;
        nashveil_model_info info;
        nashveil_node node;
        nashveil_reply reply;
        nashveil_verdict verdict;
        nashveil_action action;
        nashveil_conclusion conclusion;
        nashveil_leg leg;
        nashveil_duty duty;
        nashveil_traffic traffic;
    } out;
    const uint8_t *frame;
    size_t length;

    switch (call) {
    case 0: return build();
    case 1: return start_responder(0, 0);
    case 2: return start_responder(1, 0);
    case 3: return nashveil_mediator_new(&it.mediator, model(), &config, memory[mostly(2, 5)], words, &detail);
    case 4: return who ? nashveil_seal_keyed(&it.seal, key) : nashveil_seal_none(&it.seal);
    case 5: return start_link(0);
    case 6: return start_link(1);
    case 7: return nashveil_decoder_new(&it.decoder);
    case 8: return boot(0);
    case 9: return boot(1);
    case 10: return start_responder(who, 1);
    case 11: return nashveil_responder_wipe(responder);
    case 12:
        if (nashveil_model_describe(&it.models[0], &out.info) != NASHVEIL_OK) return NASHVEIL_ERROR_HANDLE;
        return nashveil_model_open(&it.models[0], out.info.bytes, out.info.length - mostly(0, 9), scratch, words,
                                   NULL, &detail);
    case 13: return nashveil_responder_ask(responder, &query, a << 29, &out.reply);
    case 14: return nashveil_responder_accepts(responder, &it.plan, scratch, words, &out.number);
    case 15: return nashveil_responder_witness(responder, a % 3, b % 3, a, b, &out.number);
    case 16: return nashveil_responder_save(responder);
    case 17: return nashveil_model_successor(model(), a, b, &out.node);
    case 18: return nashveil_plan_path(&it.plan, a, &out.node);
    case 19: return nashveil_plan_verify(&it.plan, own, scratch, words, &out.verdict, &detail);
    case 20: return nashveil_preference_compare(model(), own, a, b, scratch, words, &out.number, &detail);
    case 21: return nashveil_executor_new(&it.executor, &it.plan, a % 3);
    case 22: return nashveil_executor_action(&it.executor, &out.action);
    case 23: return nashveil_executor_observe(&it.executor, a);
    case 24: return nashveil_executor_observe_end(&it.executor);
    case 25: return nashveil_mediator_end_result(&it.near, &out.conclusion, &detail);
    case 26: return nashveil_decoder_push(&it.decoder, (uint8_t)(a * b), &frame, &length);
    case 27: {
        /* A responder keeps its veil, and must not be asked once that has changed. */
        (void)nashveil_responder_wipe(responder);
        const nashveil_result result = nashveil_veil_build(model(), own, veil_words[who], COUNT(veil_words[who]),
                                                           scratch, words, &it.veils[who], &detail);
        it.veils[who].concedes = mostly(a % 2, 3);
        if (result != NASHVEIL_OK) return result;
        (void)nashveil_veil_put(model(), &it.veils[who], a, b % 3, veil_words[who], COUNT(veil_words[who]),
                                &it.veils[who], &detail);
        if (b % 2) return nashveil_responder_for_offers(responder, model(), &it.veils[who], memory[who], words, &detail);
        return nashveil_responder_veiled(responder, model(), &it.veils[who], memory[who], words, &detail);
    }
    case 28: return nashveil_responder_stance(responder, &out.number);
    case 29: return nashveil_mediator_meet(&it.mediator, who, a);
    case 30:
        return nashveil_model_mission_to(&it.models[mostly(2, 3)], model(), a, closed, b % 3, order, take(3),
                                         memory[mostly(7, 8)], words, &detail);
    case 31: return nashveil_plan_leg(&it.plan, NULL, a, &out.leg);
    case 32: return nashveil_plan_conceded(&it.plan, &out.number);
    case 33:
        it.progress.words[a % 4] ^= mostly(0, 64);
        return nashveil_legs_new(&it.legs, &it.plan, who, NULL, b % 2 ? &it.progress : NULL);
    case 34: return nashveil_legs_action(&it.legs, &out.action, &it.progress);
    case 35: return b == 0 ? nashveil_legs_observe_end(&it.legs) : nashveil_legs_observe(&it.legs, a, scratch, words);
    case 36: return nashveil_vehicle_propose(vehicle, a, b % 3, closed, take(3));
    case 37:
        if (nashveil_vehicle_poll(vehicle, it.now, &out.duty) != NASHVEIL_OK) out.duty.ticket = b;
        return nashveil_vehicle_report(vehicle, a, a <= NASHVEIL_REPORT_DECLINED ? out.duty.ticket : b);
    case 38: return nashveil_vehicle_set_veil(vehicle, &it.veils[mostly(who, 2)]);
    case 39: return nashveil_vehicle_poll(vehicle, it.now += a, &out.duty);
    case 40: return a + b == 0 ? nashveil_vehicle_wipe(vehicle) : nashveil_vehicle_traffic(vehicle, &out.traffic);
    case CARRYING: return mediate();
    case CARRYING + 1: return carry();
    default: return work();
    }
}

static uint32_t successes[CALLS];

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    memset(&it, 0, sizeof it);
    vehicle_model_bytes = 0;
    for (size_t at = 0; at < COUNT(it.flashes); at++) it.flashes[at] = (ram_flash)RAM_FLASH_INIT(it.sectors[at]);
    input = data;
    input_end = data + size;
    /* The first calls start every handle. Most of the rest carry a negotiation on. */
    for (uint32_t step = 0; input < input_end; step++) {
        const uint32_t choice = take(256);
        const uint32_t any = choice < SINGLE ? choice
                             : choice < 140  ? SINGLE + choice % (CARRYING - SINGLE)
                                             : CARRYING + choice % (CALLS - CARRYING);
        const uint32_t call = step < STARTING && choice != 255 ? step : any;
        const nashveil_result result = make_call(call);
        if (result == NASHVEIL_ERROR_INTERNAL || nashveil_result_text(result) == nashveil_result_text(-1)) abort();
        successes[call] += result == NASHVEIL_OK;
    }
    return 0;
}

#ifndef FUZZING
static int all_succeeded(void) {
    for (uint32_t call = 0; call < CALLS; call++) {
        if (successes[call] == 0) return 0;
    }
    return 1;
}

/* Each compiler draws a call's arguments in its own order, and so may need more runs to reach the rarest call. */
int main(void) {
    static uint8_t data[1500];
    for (int run = 0; run < 150 || (run < 1500 && !all_succeeded()); run++) {
        for (size_t at = 0; at < sizeof data; at++) data[at] = (uint8_t)draw(256);
        LLVMFuzzerTestOneInput(data, sizeof data);
    }
    for (uint32_t call = 0; call < CALLS; call++) expect(successes[call] > 0 ? 0 : call + 1, 0, "never succeeds");
    return failures != 0;
}
#endif
