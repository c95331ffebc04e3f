/*
 * Robots on one channel in the world of yard/, and the truth about the parcel. The truth changes only by what
 * a robot physically does, and every duty and result is checked against it.
 */

#ifndef BENCH_H
#define BENCH_H

#include <stdbool.h>

#include "../check.h"
#include "ram_flash.h"
#include "yard_cart_private.h"
#include "yard_truck_private.h"

/* The first two are numbered as their players. */
enum { CART, TRUCK, SPARE, ROBOTS, FLOOR = ROBOTS };
enum { TICK_MS = 100, DUTY_MS = 1500, SECOND = 1000, MINUTE = 60 * SECOND, WORDS = 4096, NONCE_BYTES = 16 };

#define AT(place) YARD_LANDMARK_##place
#define DUTY(kind) NASHVEIL_DUTY_##kind

typedef struct robot {
    nashveil_vehicle vehicle;
    nashveil_vehicle_config config;
    uint32_t memory[WORDS];
    size_t words;
    uint8_t sectors[2 * NASHVEIL_SLOT_BYTES(YARD_PROGRESS_BYTES)];
    ram_flash flash;
    /* Where it keeps a ledger, or null. */
    const nashveil_slots *ledger;
    uint32_t player, address;
    bool is_on, has_random;
    /* It does not finish a duty of this kind. */
    uint32_t stalls_at;
    /* The latest duty, and when it was begun. */
    nashveil_duty duty;
    uint32_t began;
    bool has_result;
    nashveil_duty result;
} robot;

static robot robots[ROBOTS];
static robot *const cart = &robots[CART], *const truck = &robots[TRUCK], *const spare = &robots[SPARE];

static struct truth {
    /* A landmark, or NASHVEIL_NONE on the way. */
    uint32_t at;
    /* A robot or the FLOOR, and the last robot that had it. */
    uint32_t carrier, keeper;
    bool is_heated, is_put_down;
} parcel;

static struct air {
    bool is_dark;
    /* It may change a frame on its way. */
    void (*tamper)(const robot *sender, nashveil_frame *frame);
    uint8_t nonces[2000][NONCE_BYTES];
    uint32_t frames;
} air;

static const uint8_t key[NASHVEIL_KEY_BYTES] = {'t', 'h', 'e', ' ', 'y', 'a', 'r', 'd'};
static uint32_t now, erases;

static uint32_t true_outcome(void) {
    if (parcel.is_heated) return parcel.at == AT(RAMP) ? YARD_OUTCOME_HOT_RAMP : YARD_OUTCOME_HOT;
    switch (parcel.at) {
    case AT(RAMP): return YARD_OUTCOME_RAMP;
    case AT(LOCKER): return YARD_OUTCOME_LOCKER;
    case AT(SILO): return YARD_OUTCOME_SILO;
    default: return YARD_OUTCOME_ELSEWHERE;
    }
}

static uint32_t random_word(void *context) {
    (void)context;
    return draw(1u << 16) << 16 | draw(1u << 16);
}

static int32_t counted_erase(void *flash, uint32_t slot) {
    erases++;
    return ram_flash_slots(flash).erase(flash, slot);
}

/* All that was in its RAM is lost. */
static void power_on(robot *it, bool is_provisioned_first) {
    nashveil_slots slots = ram_flash_slots(&it->flash);
    const nashveil_board board = {.size = sizeof board, .key = key, .progress = &slots, .ledger = it->ledger,
                                  .random = it->has_random ? random_word : NULL};

    slots.erase = counted_erase;
    memset(&it->vehicle, 0, sizeof it->vehicle);
    memset(it->memory, 0x5a, sizeof it->memory);
    if (is_provisioned_first) {
        memset(it->sectors, 0xff, sizeof it->sectors);
        OK(nashveil_vehicle_provision(&it->config, &board, it->address, it->memory, it->words, NULL));
    }
    OK(nashveil_vehicle_boot(&it->vehicle, &it->config, &board, it->memory, it->words, NULL));
    it->duty.kind = 0;
    it->is_on = true;
}

static void reboot(robot *it) {
    power_on(it, false);
}

/* A chip erase, provisioning and a boot. */
static void commission(robot *it) {
    power_on(it, true);
}

/* The cart mediates, and the truck only answers. */
static void build(robot *it, uint32_t player, uint32_t address) {
    const nashveil_vehicle_config configs[] = {YARD_VEHICLE_INIT_CART(1), YARD_VEHICLE_INIT_TRUCK(0)};
    const size_t words[] = {YARD_VEHICLE_WORDS_CART(1), YARD_VEHICLE_WORDS_TRUCK(0)};

    memset(it, 0, sizeof *it);
    it->config = configs[player];
    it->words = words[player];
    it->flash = (ram_flash)RAM_FLASH_INIT(it->sectors);
    it->player = player;
    it->address = address;
    commission(it);
}

static void set_up(void) {
    memset(&air, 0, sizeof air);
    memset(spare, 0, sizeof *spare);
    build(cart, CART, 100);
    build(truck, TRUCK, 200);
}

static void note_nonce(const nashveil_frame *frame) {
    CHECK(air.frames < COUNT(air.nonces));
    memcpy(air.nonces[air.frames++ % COUNT(air.nonces)], frame->bytes, NONCE_BYTES);
}

static void transmit(const robot *sender, nashveil_frame frame) {
    note_nonce(&frame);
    if (air.tamper != NULL) air.tamper(sender, &frame);
    for (robot *it = robots; it < robots + ROBOTS && !air.is_dark; it++) {
        if (it != sender && it->is_on) OK(nashveil_vehicle_receive(&it->vehicle, frame.bytes, frame.length));
    }
}

static void begin_duty(robot *it) {
    const nashveil_duty *duty = &it->duty;
    const uint32_t who = (uint32_t)(it - robots);

    it->began = now;
    if (duty->kind == DUTY(GO_TO) || duty->kind == DUTY(END)) CHECK(parcel.carrier == who);
    if (duty->kind == DUTY(HAND_OVER)) CHECK(parcel.keeper == who && parcel.at == duty->landmark);
    if (duty->kind == DUTY(GO_TO)) {
        parcel.is_heated |= parcel.at == AT(BAKERY);
        parcel.at = NASHVEIL_NONE;
    }
    if (duty->kind != DUTY(RESULT)) return;
    if (duty->failure == NASHVEIL_FAILURE_NONE) CHECK(parcel.is_put_down && duty->outcome == true_outcome());
    if (duty->failure != NASHVEIL_FAILURE_CUSTODY) CHECK(duty->holder == robots[parcel.keeper].player);
}

/* Says whether it could. */
static bool finish_duty(robot *it) {
    const uint32_t who = (uint32_t)(it - robots);

    switch (it->duty.kind) {
    case DUTY(CONSIDER): return true;
    case DUTY(GO_TO): parcel.at = it->duty.landmark; return true;
    case DUTY(HAND_OVER): parcel.carrier = FLOOR; return true;
    case DUTY(END): return parcel.is_put_down = true;
    case DUTY(RESULT): it->result = it->duty; return it->has_result = true;
    case DUTY(TAKE_OVER):
        if (parcel.carrier != FLOOR || parcel.at != it->duty.landmark) return false;
        parcel.carrier = parcel.keeper = who;
        return true;
    default: return false;
    }
}

static nashveil_result report(robot *it, uint32_t kind, uint32_t about) {
    return nashveil_vehicle_report(&it->vehicle, kind, about);
}

static void poll_robot(robot *it) {
    const uint32_t kind = it->duty.kind, ticket = it->duty.ticket;
    OK(nashveil_vehicle_poll(&it->vehicle, now, &it->duty));
    if (it->duty.kind != kind || it->duty.ticket != ticket) begin_duty(it);
    if (it->duty.frame.length != 0) transmit(it, it->duty.frame);
}

static void tick(void) {
    now += TICK_MS;
    for (robot *it = robots; it < robots + ROBOTS; it++) {
        if (!it->is_on) continue;
        poll_robot(it);
        if (now - it->began < DUTY_MS || it->duty.kind == it->stalls_at || !finish_duty(it)) continue;
        OK(report(it, NASHVEIL_REPORT_DONE, it->duty.ticket));
        poll_robot(it);
    }
}

static void run_for(uint32_t milliseconds) {
    for (const uint32_t began = now; now - began < milliseconds;) tick();
}

#define RUN_UNTIL(condition)                                                                \
    do {                                                                                    \
        for (const uint32_t since = now; now - since < 3 * MINUTE && !(condition);) tick(); \
        expect((condition) != 0, 1, "in time: " #condition);                                \
    } while (0)

/* Until the robot has begun a duty of this kind. */
static void run_to(robot *it, uint32_t kind) {
    RUN_UNTIL(it->duty.kind == kind);
}

static void run_to_leg(robot *it, uint32_t landmark) {
    RUN_UNTIL(it->duty.kind == DUTY(GO_TO) && it->duty.landmark == landmark);
}

static void expect_failure(robot *it, uint32_t failure) {
    RUN_UNTIL(it->has_result);
    expect(it->result.failure, failure, "the failure");
    it->has_result = false;
}

static void expect_outcome(robot *it, uint32_t outcome) {
    expect_failure(it, NASHVEIL_FAILURE_NONE);
    expect(it->result.outcome, outcome, "the outcome");
}

static void expect_delivery(uint32_t outcome) {
    expect_outcome(cart, outcome);
    expect_outcome(truck, outcome);
}

static void abandon(robot *it) {
    poll_robot(it);
    OK(report(it, NASHVEIL_REPORT_ABANDON, it->duty.ticket));
}

static nashveil_job_info describe(robot *it) {
    nashveil_job_info info = NASHVEIL_JOB_INFO_INIT;
    OK(nashveil_vehicle_describe(&it->vehicle, &info));
    return info;
}

static void load(uint32_t landmark, uint32_t who) {
    parcel = (struct truth){landmark, who, who, false, false};
}

/* A new parcel, and a job for it. */
static void start(robot *proposer, uint32_t landmark, uint32_t who) {
    load(landmark, who);
    run_to(proposer, DUTY(IDLE));
    OK(nashveil_vehicle_propose(&proposer->vehicle, landmark, robots[who].player, NULL, 0));
    poll_robot(proposer);
}

static nashveil_result go_on(robot *proposer, uint32_t holder) {
    const nashveil_proposal proposal = {.size = sizeof proposal, .holder = holder, .goes_on = 1};
    run_to(proposer, DUTY(IDLE));
    return nashveil_vehicle_propose_mission(&proposer->vehicle, &proposal);
}

#endif
