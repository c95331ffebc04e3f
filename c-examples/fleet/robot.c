/*
 * The owner and the motors of robot.h, in the simulated world. If a vehicle asks for the impossible, or says
 * what is not so, the run fails.
 */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "world.h"

#define OWN (&the->bodies[self])
#define TRAY (OWN->tray)
#define NAME robot_names[self]

enum { MS_PER_METRE = 1000, LIFT_MS = 2000, REACH_METRES = 1 };

static void require(bool condition, const char *otherwise) {
    if (condition) return;
    printf("FAILED: %s %s\n", NAME, otherwise);
    exit(1);
}

void check(nashveil_result result) {
    require(result == NASHVEIL_OK, nashveil_result_text(result));
}

/* In this simulation no job or report comes at the wrong moment, so even a warning fails the run. */
void warn(nashveil_result result) {
    check(result);
}

/* Whether this is the tray's mishap. Each happens once. */
static bool befalls(mishap kind) {
    if (TRAY->order.mishap != kind) return false;
    TRAY->order.mishap = NO_MISHAP;
    return true;
}

bool has_job(robot_input *in) {
    static uint16_t only;
    if (TRAY == NULL || TRAY->order.courier != self || TRAY->is_proposed || the->now < TRAY->due) return false;
    const order *wanted = &TRAY->order;
    const bool names_a_tug = wanted->tug != ANY_TUG, names_a_place = wanted->only != NASHVEIL_NONE;

    only = (uint16_t)wanted->only;
    in->job = (nashveil_proposal){.size = sizeof in->job, .landmark = TRAY->at, .holder = HOSPITAL_PLAYER_COURIER,
                                  .only = &only, .only_count = names_a_place, .has_partner = names_a_tug,
                                  .partner = wanted->tug, .goes_on = TRAY->goes_on};
    tell(TRAY, "%s asks %s to %s%s%s", NAME, names_a_tug ? robot_names[wanted->tug] : "any tug",
         TRAY->goes_on ? "go on with it" : "help take it", names_a_place ? " to the " : " anywhere",
         names_a_place ? hospital_outcome_names[only] : "");
    return TRAY->is_proposed = true;
}

bool takes_mission(const nashveil_vehicle *vehicle, const nashveil_duty *duty) {
    nashveil_job_info job = NASHVEIL_JOB_INFO_INIT;
    check(nashveil_vehicle_describe(vehicle, &job));
    require(job.has_partner && job.partner < TUG_1, "is asked by no courier");
    TRAY = the->bodies[job.partner].tray;
    tell(TRAY, "%s is willing%s", NAME, duty->closed_count != 0 ? " to use another door" : "");
    return true;
}

bool has_news(const nashveil_duty *duty, robot_input *in) {
    if (OWN->blocked != NASHVEIL_NONE) {
        in->report = NASHVEIL_REPORT_BLOCKED;
        in->about = OWN->blocked;
        OWN->blocked = NASHVEIL_NONE;
        return true;
    }
    if (duty->kind != NASHVEIL_DUTY_HAND_OVER || !duty->out_of_touch) return false;
    tell(TRAY, "%s gets no answer at the door, and abandons the job", NAME);
    in->report = NASHVEIL_REPORT_ABANDON;
    in->about = duty->ticket;
    return true;
}

/* Begins or carries on work that takes so long, and says whether it is over. */
static bool work_for(uint32_t milliseconds) {
    if (OWN->busy_until == 0) OWN->busy_until = the->now + milliseconds;
    if (the->now < OWN->busy_until) return false;
    OWN->busy_until = 0;
    return true;
}

static double metres(uint32_t one, uint32_t other) {
    const double *from = hospital_landmarks[one].position, *to = hospital_landmarks[other].position;
    return fabs(to[0] - from[0]) + fabs(to[1] - from[1]);
}

/* Says whether it has arrived. */
static bool travel(uint32_t landmark) {
    if (OWN->at != landmark && work_for((uint32_t)(MS_PER_METRE * metres(OWN->at, landmark)))) OWN->at = landmark;
    return OWN->at == landmark;
}

bool drive_to(const nashveil_landmark *place, uint32_t zone) {
    const uint32_t goal = (uint32_t)(place - hospital_landmarks);
    (void)zone;
    require(TRAY->carrier == self, "sets off without the tray");
    require(goal != TRAY->blocked, "makes for a blocked door again");
    TRAY->at = NASHVEIL_NONE;
    if (!travel(goal)) return false;
    if (befalls(BLOCKED_DOOR)) {
        tell(TRAY, "%s finds the door at %s blocked", NAME, place->name);
        OWN->blocked = TRAY->blocked = goal;
        return false;
    }
    TRAY->at = goal;
    return true;
}

bool give_parcel(void) {
    /* After a reboot, the vehicle may ask again for a handover that is done already. */
    if (TRAY->carrier != self) return true;
    if (TRAY->taker == NOBODY || !work_for(LIFT_MS)) return false;
    TRAY->carrier = NOBODY;
    if (!befalls(COURIER_REBOOTS)) return true;
    tell(TRAY, "%s has let go of it, and reboots before it can say so", NAME);
    exit(POWER_CUT);
}

bool take_parcel(const nashveil_landmark *place) {
    if (befalls(TUG_DIES)) {
        tell(TRAY, "%s dies on its way to the door", NAME);
        OWN->is_on = false;
        exit(POWER_CUT);
    }
    if (!travel((uint32_t)(place - hospital_landmarks))) return false;
    require(TRAY->at != NASHVEIL_NONE && metres(TRAY->at, OWN->at) <= REACH_METRES, "waits where the tray is not");
    require(self == TRAY->order.courier || TRAY->tug == NOBODY, "comes for a tray that has a tug");
    TRAY->taker = self;
    if (TRAY->carrier != NOBODY || !work_for(LIFT_MS)) return false;
    tell(TRAY, "%s takes it from %s at %s", NAME, robot_names[TRAY->keeper], place->name);
    if (self != TRAY->order.courier) TRAY->tug = self;
    TRAY->carrier = TRAY->keeper = self;
    TRAY->taker = NOBODY;
    TRAY->at = OWN->at;
    return true;
}

bool put_parcel_down(void) {
    require(TRAY->carrier == self && TRAY->at != NASHVEIL_NONE, "ends the job without the tray, or on the way");
    if (!work_for(LIFT_MS)) return false;
    tell(TRAY, "%s puts it down in the %s", NAME, hospital_landmarks[TRAY->at].name);
    return TRAY->is_put_down = true;
}

static void note_delivery(const nashveil_duty *result) {
    const order *wanted = &TRAY->order;
    require(self == wanted->courier || self == TRAY->tug, "reports the delivery of others");
    require(TRAY->is_put_down && result->holder == player_of(TRAY->carrier), "reports a delivery that was not made");
    require(strcmp(hospital_outcome_names[result->outcome], hospital_landmarks[TRAY->at].name) == 0,
            "reports another place");
    require(wanted->only == NASHVEIL_NONE || result->outcome == wanted->only, "delivers to a place that was not named");
    require(wanted->tug == ANY_TUG || wanted->tug == TRAY->tug, "works with a tug that was not named");
    require(result->deviator == NASHVEIL_NOBODY, "blames a robot that kept to the plan");
    if (++TRAY->receipts == 2) tell(TRAY, "both robots report: %s", hospital_outcome_names[result->outcome]);
}

/* What the dispatcher does when a courier's job has failed. */
static void try_again(uint32_t failure) {
    require(TRAY->carrier == self, "has lost the tray");
    TRAY->is_proposed = false;
    if (failure == NASHVEIL_FAILURE_BUSY) {
        tell(TRAY, "%s hears \"busy\"", NAME);
        TRAY->order.tug = ANY_TUG;
        return;
    }
    require(failure == NASHVEIL_FAILURE_CUSTODY, "fails for no reason");
    tell(TRAY, "an operator sees that %s still has it, and switches on a spare", NAME);
    the->bodies[SPARE_TUG].is_on = true;
    TRAY->order.tug = SPARE_TUG;
    TRAY->goes_on = true;
}

bool log_result(const nashveil_duty *duty) {
    if (duty->failure == NASHVEIL_FAILURE_NONE) note_delivery(duty);
    else if (self == TRAY->order.courier) try_again(duty->failure);
    else require(self != TRAY->tug, "fails a job that it has begun");
    return true;
}
