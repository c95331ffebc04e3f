/* robot.h in the simulated world. A vehicle that asks for the impossible halts, and the run fails. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "world.h"

#define OWN (&the->bodies[self])
#define NAME hospital_player_names[self]

enum { MS_PER_METRE = 1000, REACH_METRES = 1 };

static void require(bool condition, const char *otherwise) {
    if (condition) return;
    printf("\nFAILED: the %s %s\n", NAME, otherwise);
    exit(1);
}

void check(nashveil_result result) {
    require(result == NASHVEIL_OK, nashveil_result_text(result));
}

const nashveil_board *robot_start(void) {
    /* A real pair has its own key from `nashveil keygen`. */
    static const uint8_t key[NASHVEIL_KEY_BYTES] = {'o', 'n', 'l', 'y', ' ', 'a', ' ', 'd', 'e', 'm', 'o'};
    static nashveil_slots progress;
    static const nashveil_board board = {.size = sizeof board, .key = key, .progress = &progress};
    progress = ram_flash_slots(&OWN->flash);
    return &board;
}

bool is_commissioning(void) {
    const bool is_new = OWN->is_new;
    OWN->is_new = false;
    return is_new;
}

uint32_t serial(void) {
    return 1 + self;
}

uint32_t clock_ms(void) {
    return the->now;
}

bool has_job(robot_input *in) {
    if (the->proposer != self) return false;
    the->proposer = NASHVEIL_NOBODY;
    in->landmark = the->parcel_at;
    in->holder = the->carrier;
    return true;
}

bool has_news(robot_input *in) {
    in->report = OWN->news;
    in->landmark = OWN->news_landmark;
    OWN->news = 0;
    return in->report != 0;
}

/* Says whether it has arrived. */
static bool travel(uint32_t landmark) {
    if (OWN->heading != landmark) {
        const double *from = hospital_landmarks[OWN->at].position, *to = hospital_landmarks[landmark].position;
        OWN->heading = landmark;
        OWN->arrives = the->now + (uint32_t)(MS_PER_METRE * (fabs(to[0] - from[0]) + fabs(to[1] - from[1])));
    }
    if (the->now >= OWN->arrives) OWN->at = landmark;
    return OWN->at == landmark;
}

/* Another landmark in the zone that is no destination, or NASHVEIL_NONE. */
static uint32_t out_of_the_way(uint32_t zone, uint32_t goal) {
    for (uint32_t move = hospital_game.first_move[zone]; move < hospital_game.first_move[zone + 1]; move++) {
        const uint32_t state = hospital_game.moves[move], landmark = hospital_atlas.sites[state].landmark;
        const bool is_alike = hospital_game.letters[state] == hospital_game.letters[zone] &&
                              hospital_game.owners[state] == self;
        if (is_alike && landmark != goal && landmark != OWN->at && landmark != the->blocked) return landmark;
    }
    return NASHVEIL_NONE;
}

static bool find(uint32_t news, uint32_t landmark) {
    const char *place = hospital_landmarks[landmark].name;
    if (news == NASHVEIL_REPORT_BLOCKED) printf(" [the %s finds the door at %s blocked]", NAME, place);
    else printf(" [the %s makes a detour by %s]", NAME, place);
    OWN->news = news;
    OWN->news_landmark = landmark;
    return false;
}

bool drive_to(const nashveil_landmark *place, uint32_t zone) {
    const uint32_t goal = (uint32_t)(place - hospital_landmarks);
    require(the->carrier == self, "sets off without the parcel");
    require(goal != the->blocked, "makes for a blocked door again");
    if (the->due.blocked_door && the->is_door[goal]) {
        the->due.blocked_door = false;
        return find(NASHVEIL_REPORT_BLOCKED, the->blocked = goal);
    }
    const uint32_t aside = the->due.detour && zone != NASHVEIL_NONE ? out_of_the_way(zone, goal) : NASHVEIL_NONE;
    if (aside != NASHVEIL_NONE) {
        if (!travel(aside)) return false;
        the->due.detour = false;
        return find(NASHVEIL_REPORT_REACHED, the->parcel_at = aside);
    }
    if (!travel(goal)) return false;
    printf(" -> %s", place->name);
    the->parcel_at = goal;
    return true;
}

bool give_parcel(void) {
    if (the->carrier == self) the->carrier = NASHVEIL_NOBODY;
    if (!the->due.reboot) return true;
    /* The worst moment: it has let go of the parcel, and not yet said so. */
    the->due.reboot = false;
    printf(" [the %s reboots]", NAME);
    exit(POWER_CUT);
}

bool take_parcel(const nashveil_landmark *place) {
    if (!travel((uint32_t)(place - hospital_landmarks)) || the->carrier == 1 - self) return false;
    const double *parcel = hospital_landmarks[the->parcel_at].position;
    const double gap = fabs(parcel[0] - place->position[0]) + fabs(parcel[1] - place->position[1]);
    require(gap <= REACH_METRES, "takes over where the parcel is not");
    the->is_door[the->parcel_at] = true;
    the->parcel_at = OWN->at;
    if (the->carrier != self) printf(", to the %s", NAME);
    the->carrier = self;
    return the->is_door[OWN->at] = true;
}

bool put_parcel_down(void) {
    require(the->carrier == self, "ends the job without the parcel");
    return the->is_delivered = true;
}

bool log_result(const nashveil_duty *duty) {
    OWN->result = *duty;
    return OWN->has_result = true;
}

void radio_send(const nashveil_frame *frame) {
    body *other = &the->bodies[1 - self];
    the->frames_sent++;
    if (draw(100) < LOSS_PERCENT || other->frames_in - other->frames_out == AIR_FRAMES) {
        the->frames_lost++;
    } else {
        other->air[other->frames_in++ % AIR_FRAMES] = *frame;
    }
}

bool radio_receive(robot_input *in, uint32_t wait_ms) {
    if (OWN->frames_in == OWN->frames_out && wait_ms != 0) end_turn();
    if (OWN->frames_in == OWN->frames_out) return false;
    const nashveil_frame *frame = &OWN->air[OWN->frames_out++ % AIR_FRAMES];
    in->bytes = frame->bytes;
    in->length = frame->length;
    return true;
}
