/* A whole vehicle: the tug of scenarios/hospital. robot/robot.h has the motors, the radio and the flash. */

#include "robot.h"
#include "hospital_tug_private.h"

/* With `true` it can mediate, as one of the two vehicles must. */
static const nashveil_vehicle_config config = HOSPITAL_VEHICLE_INIT_TUG(true);
static uint32_t memory[HOSPITAL_VEHICLE_WORDS_TUG(true)];
static nashveil_vehicle tug;

static bool is_done(const nashveil_duty *duty) {
    switch (duty->kind) {
    case NASHVEIL_DUTY_GO_TO: return drive_to(&hospital_landmarks[duty->landmark], duty->zone);
    case NASHVEIL_DUTY_HAND_OVER: return give_parcel();
    case NASHVEIL_DUTY_TAKE_OVER: return take_parcel(&hospital_landmarks[duty->landmark]);
    case NASHVEIL_DUTY_END: return put_parcel_down();
    case NASHVEIL_DUTY_RESULT: return log_result(duty);
    default: return duty->kind == NASHVEIL_DUTY_CONSIDER; /* It takes every mission. */
    }
}

int main(void) {
    const nashveil_board *board = robot_start();
    if (is_commissioning()) check(nashveil_vehicle_provision(&config, board, serial(), memory, COUNT(memory), NULL));
    check(nashveil_vehicle_boot(&tug, &config, board, memory, COUNT(memory), NULL));
    for (nashveil_duty duty;;) {
        robot_input in;
        check(nashveil_vehicle_poll(&tug, clock_ms(), &duty));
        if (duty.frame.length != 0) radio_send(&duty.frame);
        if (is_done(&duty)) check(nashveil_vehicle_report(&tug, NASHVEIL_REPORT_DONE, duty.ticket));
        else if (has_news(&in)) check(nashveil_vehicle_report(&tug, in.report, in.landmark));
        else if (duty.kind == NASHVEIL_DUTY_IDLE && has_job(&in))
            check(nashveil_vehicle_propose(&tug, in.landmark, in.holder, NULL, 0));
        else if (radio_receive(&in, duty.wait_ms)) check(nashveil_vehicle_receive(&tug, in.bytes, in.length));
    }
}
