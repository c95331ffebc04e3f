/*
 * `make demo`: a drone and a truck do two jobs. Each step that is printed is a duty that a nashveil_vehicle
 * gave its robot. The world and the two private rankings are in scenarios/valley.
 *
 * Only a demonstration has both vehicles in one program. vehicle.c is the firmware of one real robot.
 */

#include <stdbool.h>
#include <string.h>

#include "nashveil.h"
#include "print.h"
#include "ram_flash.h"
#include "try.h"
#include "valley_drone_private.h"
#include "valley_truck_private.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum { DRONE = VALLEY_PLAYER_DRONE, TRUCK = VALLEY_PLAYER_TRUCK, TICK_MS = 100, PATIENCE_MS = 60 * 1000 };

/* What each robot's firmware would have. The drone mediates, which takes more memory. */
static const nashveil_vehicle_config configs[] = {[DRONE] = VALLEY_VEHICLE_INIT_DRONE(true),
                                                  [TRUCK] = VALLEY_VEHICLE_INIT_TRUCK(false)};
static uint32_t drone_memory[VALLEY_VEHICLE_WORDS_DRONE(true)], truck_memory[VALLEY_VEHICLE_WORDS_TRUCK(false)];
static uint8_t sectors[2][2 * NASHVEIL_SLOT_BYTES(VALLEY_PROGRESS_BYTES)];
static ram_flash flashes[] = {RAM_FLASH_INIT(sectors[0]), RAM_FLASH_INIT(sectors[1])};
static nashveil_vehicle vehicles[2];

/* The world: the time, and who has the box. That is NASHVEIL_NOBODY while it is set down for a handover. */
static uint32_t now_ms, carrier;

/* How the job in hand has ended, as each vehicle reports it. */
static struct ending {
    bool is_over;
    uint32_t outcome, failure;
} endings[2];

static nashveil_result switch_on(uint32_t who, uint32_t *memory, size_t words) {
    /* Real robots share a key from `nashveil keygen`. */
    static const uint8_t key[NASHVEIL_KEY_BYTES] = "only a demo";
    const nashveil_slots progress = ram_flash_appending(&flashes[who]);
    const nashveil_board board = {.size = sizeof board, .key = key, .progress = &progress};
    const uint32_t serial_number = 1 + who;

    /* This flash is blank at each run. A real robot is provisioned once in its life, and not at each boot. */
    TRY(nashveil_vehicle_provision(&configs[who], &board, serial_number, memory, words, NULL));
    return nashveil_vehicle_boot(&vehicles[who], &configs[who], &board, memory, words, NULL);
}

static void say(uint32_t who, const char *what, uint32_t landmark) {
    print("  ");
    print(valley_player_names[who]);
    print(what);
    print(valley_landmarks[landmark].name);
    print("\n");
}

/* Stands for the robot's owner and its motors. It says whether the duty is done. */
static bool carry_out(uint32_t who, const nashveil_duty *duty) {
    switch (duty->kind) {
    case NASHVEIL_DUTY_CONSIDER:
        return true; /* The owner takes any mission. */
    case NASHVEIL_DUTY_GO_TO:
        say(who, " takes it to the ", duty->landmark);
        return true;
    case NASHVEIL_DUTY_HAND_OVER:
        say(who, " hands it over at the ", duty->landmark);
        carrier = NASHVEIL_NOBODY;
        return true;
    case NASHVEIL_DUTY_TAKE_OVER:
        if (carrier != NASHVEIL_NOBODY) return false;
        carrier = who;
        return true;
    case NASHVEIL_DUTY_END:
        say(who, " puts it down at the ", duty->landmark);
        return true;
    case NASHVEIL_DUTY_RESULT:
        endings[who] = (struct ending){true, duty->outcome, duty->failure};
        return true;
    default:
        return false;
    }
}

/* One round of a robot's main loop. The radio is a call to the partner. */
static nashveil_result take_turn(uint32_t who) {
    nashveil_duty duty;

    TRY(nashveil_vehicle_poll(&vehicles[who], now_ms, &duty));
    if (duty.frame.length != 0) TRY(nashveil_vehicle_receive(&vehicles[1 - who], duty.frame.bytes, duty.frame.length));
    if (carry_out(who, &duty)) TRY(nashveil_vehicle_report(&vehicles[who], NASHVEIL_REPORT_DONE, duty.ticket));
    return NASHVEIL_OK;
}

/* Whether both vehicles report that the job is done, with this outcome. */
static bool both_report(uint32_t outcome) {
    for (const struct ending *it = endings; it < endings + 2; it++) {
        if (!it->is_over || it->failure != NASHVEIL_FAILURE_NONE || it->outcome != outcome) return false;
    }
    return true;
}

/* The drone gets a new box and proposes the mission, and both robots run until the job is over. */
static nashveil_result run_job(const nashveil_proposal *mission) {
    const uint32_t deadline = now_ms + PATIENCE_MS;

    carrier = DRONE;
    memset(endings, 0, sizeof endings);
    TRY(nashveil_vehicle_propose_mission(&vehicles[DRONE], mission));
    for (; now_ms < deadline && !(endings[DRONE].is_over && endings[TRUCK].is_over); now_ms += TICK_MS) {
        TRY(take_turn(DRONE));
        TRY(take_turn(TRUCK));
    }
    if (both_report(endings[DRONE].outcome)) {
        print("agreed and done: ");
        print(valley_outcome_names[endings[DRONE].outcome]);
        print("\n");
    } else {
        print("the job has failed\n");
    }
    return NASHVEIL_OK;
}

/*
 * A vehicle answers only from its veil, which is its ranking with the secret taken out. This builds the veil of
 * the drone's ranking with the secret the other way round. Firmware needs neither call: `nashveil compile`
 * writes its veil.
 */
static nashveil_result compare_with_twin(bool *is_same) {
    static const nashveil_statement prefers[] = {
        {VALLEY_OUTCOME_CLINIC, NASHVEIL_BETTER, VALLEY_OUTCOME_SCHOOL},
        {VALLEY_OUTCOME_SCHOOL, NASHVEIL_BETTER, VALLEY_OUTCOME_FARM},
        {VALLEY_OUTCOME_FARM, NASHVEIL_BETTER, VALLEY_OUTCOME_MILL},
        {VALLEY_OUTCOME_MILL, NASHVEIL_BETTER, VALLEY_OUTCOME_ELSEWHERE},
    };
    static const nashveil_secret_term secret = {0, VALLEY_OUTCOME_FARM, VALLEY_OUTCOME_SCHOOL};
    static const nashveil_responder_config ranking = {.size = sizeof ranking, .player = DRONE,
                                                      .prefers = prefers, .prefers_count = COUNT(prefers),
                                                      .secrets = &secret, .secrets_count = 1};
    static nashveil_model model;
    uint32_t scratch[VALLEY_SCRATCH_WORDS], words[NASHVEIL_VEIL_WORDS(VALLEY_OUTCOMES)];
    nashveil_veil twin;

    TRY(nashveil_model_open(&model, valley_model, sizeof valley_model, scratch, COUNT(scratch), NULL, NULL));
    TRY(nashveil_veil_build(&model, &ranking, words, COUNT(words), scratch, COUNT(scratch), &twin, NULL));
    *is_same = memcmp(words, valley_veil_drone.words, sizeof words) == 0;
    print("\nThe drone's secret is whether it prefers the farm to the school. With the two swapped, the veil that it\n"
          "answers from ");
    print(*is_same ? "is the same, byte for byte: no reply, now or on any later mission, can tell which.\n"
                   : "differs.\n");
    return NASHVEIL_OK;
}

static nashveil_result play(bool *succeeded) {
    static const uint32_t ford = VALLEY_LANDMARK_FORD;
    nashveil_proposal mission = NASHVEIL_PROPOSAL_INIT;
    bool hides_secret = false;

    TRY(switch_on(DRONE, drone_memory, COUNT(drone_memory)));
    TRY(switch_on(TRUCK, truck_memory, COUNT(truck_memory)));
    print("A drone has a box of medicine at the depot, and can hand it to a truck. Each owner ranks the\n"
          "destinations in private. The short way to the clinic is through the gate, but there the truck\n"
          "could turn off to the mill. The long way is over the hill and the ford.\n");

    print("\nJob 1: to wherever both agree\n");
    mission.landmark = VALLEY_LANDMARK_DEPOT;
    mission.holder = DRONE;
    TRY(run_job(&mission));
    const bool reaches_clinic = both_report(VALLEY_OUTCOME_CLINIC);

    print("\nJob 2: the same, with the ford closed\n");
    mission.closed = &ford;
    mission.closed_count = 1;
    TRY(run_job(&mission));
    const bool shuns_gate = both_report(VALLEY_OUTCOME_SCHOOL);

    TRY(compare_with_twin(&hides_secret));
    *succeeded = reaches_clinic && shuns_gate && hides_secret;
    return NASHVEIL_OK;
}

int main(void) {
    bool succeeded = false;

    if (nashveil_abi_version() != NASHVEIL_ABI_VERSION) {
        print("nashveil.h and libnashveil.a do not belong together\n");
        return 1;
    }
    return print_error(play(&succeeded)) || !succeeded;
}
