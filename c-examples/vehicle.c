/* A whole vehicle, for any world and either player. robot/robot.h has the motors, the radio and the flash. */

#include "robot.h"
#include "nashveil_own.h" /* from `nashveil compile` */

static const nashveil_vehicle_config config = NASHVEIL_OWN_VEHICLE_INIT(MEDIATES);
static uint32_t memory[NASHVEIL_OWN_VEHICLE_WORDS(MEDIATES)];
static nashveil_vehicle vehicle;

static bool is_done(const nashveil_duty *duty) {
    switch (duty->kind) {
    case NASHVEIL_DUTY_GO_TO: return drive_to(&nashveil_own_landmarks[duty->landmark], duty->zone);
    case NASHVEIL_DUTY_HAND_OVER: return give_parcel();
    case NASHVEIL_DUTY_TAKE_OVER: return take_parcel(&nashveil_own_landmarks[duty->landmark]);
    case NASHVEIL_DUTY_END: return put_parcel_down();
    case NASHVEIL_DUTY_RESULT: return log_result(duty);
    default: return duty->kind == NASHVEIL_DUTY_CONSIDER && takes_mission(&vehicle, duty);
    }
}

int main(void) {
    const nashveil_board *board = robot_start();
    if (is_commissioning()) check(nashveil_vehicle_provision(&config, board, serial(), memory, COUNT(memory), NULL));
    check(nashveil_vehicle_boot(&vehicle, &config, board, memory, COUNT(memory), NULL));
    for (nashveil_duty duty;;) {
        robot_input in;
        check(nashveil_vehicle_poll(&vehicle, clock_ms(), &duty));
        if (duty.frame.length != 0) radio_send(&duty.frame);
        if (is_done(&duty)) warn(nashveil_vehicle_report(&vehicle, NASHVEIL_REPORT_DONE, duty.ticket));
        else if (has_news(&duty, &in)) warn(nashveil_vehicle_report(&vehicle, in.report, in.about));
        else if (duty.kind == NASHVEIL_DUTY_IDLE && has_job(&in))
            warn(nashveil_vehicle_propose_mission(&vehicle, &in.job));
        else if (radio_receive(&in, duty.wait_ms)) warn(nashveil_vehicle_receive(&vehicle, in.bytes, in.length));
    }
}
