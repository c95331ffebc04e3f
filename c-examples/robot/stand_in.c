/*
 * A robot on a test bench: all of robot.h but the radio. It is new at each run, does every duty at once, and
 * exits after one job. The vehicle that holds the parcel at the world's start proposes the job.
 */

#include "board.h"
#include "nashveil_own.h"
#include "print.h"
#include "ram_flash.h"
#include "robot.h"

/* The build writes it from the file of `nashveil keygen`, anew for each run. */
extern const uint8_t link_key[NASHVEIL_KEY_BYTES];

/* It stays on the air for a while after the job, for a partner that has yet to hear of the end. */
enum { LINGER_MS = 1000 };
static bool has_proposed, is_over;
static uint32_t over_at;

const nashveil_board *robot_start(void) {
    static uint8_t progress_sectors[2 * NASHVEIL_SLOT_BYTES(NASHVEIL_OWN_PROGRESS_BYTES)];
    /* A veiled vehicle has a ledger of no bytes, and C has no empty array. */
    static uint8_t ledger_sectors[2 * NASHVEIL_SLOT_BYTES(NASHVEIL_OWN_LEDGER_BYTES) + 1];
    static ram_flash flashes[] = {RAM_FLASH_INIT(progress_sectors), RAM_FLASH_INIT(ledger_sectors)};
    static nashveil_slots progress, ledger;
    static nashveil_board board = {.size = sizeof board, .key = link_key, .progress = &progress, .ledger = &ledger};

    progress = ram_flash_appending(&flashes[0]);
    ledger = ram_flash_appending(&flashes[1]);
    board.random = board_random;
    radio_start();
    return &board;
}

#if PROVISIONS
bool is_commissioning(void) {
    return true;
}
#endif

uint32_t serial(void) {
    return 1 + NASHVEIL_OWN_PLAYER;
}

void warn(nashveil_result result) {
    if (result == NASHVEIL_OK) return;
    print("error ");
    print_number((uint32_t)result);
    print("\n");
}

void check(nashveil_result result) {
    warn(result);
    if (result != NASHVEIL_OK) board_exit(1);
}

bool has_job(robot_input *in) {
    if (is_over && clock_ms() - over_at > LINGER_MS) board_exit(0);
    if (NASHVEIL_OWN_PLAYER != NASHVEIL_OWN_START_HOLDER || has_proposed) return false;
    in->job = (nashveil_proposal)NASHVEIL_PROPOSAL_INIT;
    in->job.landmark = NASHVEIL_OWN_START_LANDMARK;
    in->job.holder = NASHVEIL_OWN_START_HOLDER;
    return has_proposed = true;
}

bool takes_mission(const nashveil_vehicle *vehicle, const nashveil_duty *duty) {
    (void)vehicle;
    (void)duty;
    return true;
}

bool has_news(const nashveil_duty *duty, robot_input *in) {
    (void)duty;
    (void)in;
    return false;
}

static bool say(const char *what, const char *where) {
    print(what);
    print(where);
    print("\n");
    return true;
}

bool drive_to(const nashveil_landmark *place, uint32_t zone) {
    (void)zone;
    return say("takes it to ", place->name);
}

bool give_parcel(void) {
    return say("hands over", "");
}

bool take_parcel(const nashveil_landmark *place) {
    return say("takes over at ", place->name);
}

bool put_parcel_down(void) {
    return say("puts it down", "");
}

bool log_result(const nashveil_duty *duty) {
    if (duty->failure != NASHVEIL_FAILURE_NONE) {
        print("failure ");
        print_number(duty->failure);
        print("\n");
        board_exit(1);
    }
    is_over = true;
    over_at = clock_ms();
    return say("agreed and done: ", nashveil_own_outcome_names[duty->outcome]);
}
