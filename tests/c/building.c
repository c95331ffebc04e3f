/*
 * A building of a million and a half cells, on a board with 16 KiB of RAM. It builds the model anew from the
 * arrays, negotiates from every start, and drives the legs with their reports repeated.
 *
 * It uses the low-level calls because it tests three of their families: building a model, missions and legs.
 */

#include "building_courier_private.h"
#include "building_tug_private.h"
#include "check.h"

enum { CLOSED = 2 };

static nashveil_model model, mission;
static nashveil_responder responders[2];
static nashveil_mediator mediator;
static nashveil_plan plan;
static nashveil_legs legs;
static uint32_t scratch[BUILDING_BUILD_WORDS], memory[2][BUILDING_VEILED_WORDS];
static union {
    uint8_t rebuilt[BUILDING_MODEL_BYTES];
    struct {
        uint32_t mission[NASHVEIL_MISSION_WORDS(BUILDING_NODES, BUILDING_EDGES, BUILDING_OUTCOMES, CLOSED)];
        uint32_t mediator[NASHVEIL_MEDIATOR_WORDS(BUILDING_NODES + CLOSED, BUILDING_EDGES, BUILDING_NODES,
                                                  BUILDING_OUTCOMES)];
    } words;
} room;
static uint32_t handovers, repeats;

/* Says whether both accepted a plan. */
static int negotiate(uint32_t start, const uint32_t *closed, size_t closed_count) {
    nashveil_step step;
    nashveil_reply reply;
    uint32_t said = 0;

    OK(nashveil_model_mission(&mission, &model, start, closed, closed_count, room.words.mission,
                              COUNT(room.words.mission), NULL));
    OK(nashveil_mediator_new(&mediator, &mission, &building_mediator_config, room.words.mediator,
                             COUNT(room.words.mediator), NULL));
    for (uint32_t who = 0; who < 2; who++) {
        OK(nashveil_responder_stance(&responders[who], &said));
        OK(nashveil_mediator_meet(&mediator, who, said));
    }
    for (OK(nashveil_mediator_step(&mediator, &step)); step.kind == NASHVEIL_STEP_ASK && failures == 0;
         OK(nashveil_mediator_step(&mediator, &step))) {
        OK(nashveil_responder_ask(&responders[step.player], &step.query, 0, &reply));
        OK(nashveil_mediator_receive(&mediator, step.player, &reply));
    }
    if (step.kind == NASHVEIL_STEP_WITHHELD) return 0;
    OK(nashveil_plan_open(&plan, &mission, step.plan, step.plan_length, NULL));
    for (uint32_t who = 0; who < 2; who++) {
        OK(nashveil_responder_accepts(&responders[who], &plan, scratch, COUNT(scratch), &said));
        CHECK(said == 1);
    }
    return 1;
}

/* Drives the plan. If it has a handover, `door` gets the two states of the last. */
static int drive(uint32_t door[CLOSED], int is_closed) {
    nashveil_leg leg = {.then = NASHVEIL_THEN_GO_ON};
    nashveil_plan_info info;
    nashveil_action action;
    nashveil_progress progress;
    int has_door = 0;

    OK(nashveil_legs_new(&legs, &plan, 0, &building_atlas, NULL));
    for (uint32_t index = 0; leg.then != NASHVEIL_THEN_END && failures == 0; index++) {
        const nashveil_leg before = leg;
        OK(nashveil_plan_leg(&plan, &building_atlas, index, &leg));
        CHECK(!is_closed || leg.to == leg.from || (leg.to != door[0] && leg.to != door[1]));
        if (before.then == NASHVEIL_THEN_HAND_OVER && !is_closed) {
            has_door = 1;
            handovers++;
            door[0] = before.to;
            door[1] = leg.from;
        }
        OK(nashveil_legs_observe(&legs, leg.from, scratch, COUNT(scratch)));
        if (leg.via != NASHVEIL_NONE && !building_atlas.sites[leg.from].inside) {
            /* Out into the zone, and only then to the leg's end, which is reported twice. */
            OK(nashveil_legs_observe(&legs, leg.via, scratch, COUNT(scratch)));
            OK(nashveil_legs_observe(&legs, leg.to, scratch, COUNT(scratch)));
            repeats++;
        }
        OK(nashveil_legs_observe(&legs, leg.to, scratch, COUNT(scratch)));
    }
    OK(nashveil_legs_observe_end(&legs));
    OK(nashveil_legs_action(&legs, &action, &progress));
    OK(nashveil_plan_describe(&plan, &info));
    CHECK(action.deviator == NASHVEIL_NOBODY && action.at.outcome == info.outcome);
    print(" ");
    print(building_outcome_names[info.outcome]);
    return has_door;
}

int main(void) {
    const nashveil_veil *const veils[] = {&building_veil_courier, &building_veil_tug};
    uint32_t agreements = 0;

    CHECK(sizeof building_model <= 8192);
    OK(nashveil_model_build(&model, &building_game, &building_automaton, room.rebuilt, sizeof room.rebuilt,
                            scratch, COUNT(scratch), NULL, NULL));
    CHECK(memcmp(room.rebuilt, building_model, sizeof building_model) == 0);
    OK(nashveil_model_open(&model, building_model, sizeof building_model, scratch, COUNT(scratch), NULL, NULL));
    for (uint32_t who = 0; who < 2; who++) {
        OK(nashveil_responder_veiled(&responders[veils[who]->player], &model, veils[who], memory[who],
                                     BUILDING_VEILED_WORDS, NULL));
    }
    for (uint32_t state = 0; state < BUILDING_STATES && failures == 0; state++) {
        const uint32_t start = building_atlas.sites[state].start;
        uint32_t door[CLOSED] = {0, 0};
        if (start == NASHVEIL_NONE) continue;
        print(building_state_names[state]);
        print(":");
        if (negotiate(start, NULL, 0)) {
            agreements++;
            if (drive(door, 0) && negotiate(start, door, CLOSED)) drive(door, 1);
        }
        print("\n");
    }
    print("agreed from ");
    print_number(agreements);
    print(" starts, in a model of ");
    print_number(sizeof building_model);
    print(" bytes\n");
    CHECK(2 * agreements > BUILDING_STATES && handovers > 0 && repeats > 0);
    return failures != 0;
}
