/*
 * What ../vehicle.c asks of the rest of its firmware. None of these functions knows the protocol.
 *
 * A function that gives a bool does not wait. It starts or carries on the work, and says whether that is
 * done. After a reboot it may be asked for what it has already done.
 */

#ifndef ROBOT_H
#define ROBOT_H

#include <stdbool.h>

#include "nashveil_vehicle.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* One of the two vehicles must be able to mediate. The other saves flash with -DMEDIATES=false. */
#ifndef MEDIATES
#define MEDIATES true
#endif

/* Firmware that a separate factory image provisions saves flash and stack with -DPROVISIONS=false. */
#ifndef PROVISIONS
#define PROVISIONS true
#endif

/* What `has_job` fills (`job`), or `has_news` (`report`, `about`), or `radio_receive` (`bytes`, `length`). */
typedef struct robot_input {
    nashveil_proposal job;
    uint32_t report, about;
    const uint8_t *bytes;
    size_t length;
} robot_input;

/* Starts the hardware, and gives the key, the flash and a source of random bits. */
const nashveil_board *robot_start(void);

/* True once in the robot's life, when its maker says so; never because the flash is blank. */
#if PROVISIONS
bool is_commissioning(void);
#else
#define is_commissioning() false
#endif

/*
 * The robot's address: a number that no other robot under this key has. A board with no random bits needs a
 * new number, or a new key, after each chip erase. Otherwise its nonces repeat.
 */
uint32_t serial(void);

/* Halts the robot on any error. */
void check(nashveil_result result);

/*
 * Tells the operator of any error, and goes on: a job or a report may be wrong, or come at the wrong moment.
 * If the flash has failed, the next poll says so again.
 */
void warn(nashveil_result result);

/* A `job` from the owner, if one is waiting. */
bool has_job(robot_input *in);

/*
 * Whether the owner takes the partner's mission; nashveil_vehicle_describe says whose it is. A giver is asked
 * too, when the taker finds the handover blocked. If it has let go of the parcel, it must abandon the job instead.
 */
bool takes_mission(const nashveil_vehicle *vehicle, const nashveil_duty *duty);

/* Drives by the robot's own planner, and stays out of what `nashveil compile` lists for `zone`. */
bool drive_to(const nashveil_landmark *place, uint32_t zone);

bool give_parcel(void);
/* Drives to the meeting at `place`, and takes the parcel there. */
bool take_parcel(const nashveil_landmark *place);
bool put_parcel_down(void);
bool log_result(const nashveil_duty *duty);

/*
 * A `report` other than DONE, if there is one: BLOCKED or REACHED `about` a landmark, or DECLINED or ABANDON
 * `about` the duty's ticket. Abandon when the duty is `out_of_touch` and the partner will not come back.
 */
bool has_news(const nashveil_duty *duty, robot_input *in);

/* Starts the radio and the clock. `robot_start` calls it. */
void radio_start(void);

/* The radio may lose, repeat and damage frames. */
void radio_send(const nashveil_frame *frame);

/* Gives a frame's `bytes` and `length`. It waits for up to `wait_ms`, or until the robot has other news. */
bool radio_receive(robot_input *in, uint32_t wait_ms);

uint32_t clock_ms(void);

#endif
