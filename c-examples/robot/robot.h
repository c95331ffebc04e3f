/*
 * What ../vehicle.c asks of the rest of its firmware. None of it knows of the protocol.
 *
 * A function that gives a bool does not wait. It starts or carries on the work, and says whether that is
 * done. After a reboot it may be asked for what it has already done.
 */

#ifndef ROBOT_H
#define ROBOT_H

#include <stdbool.h>

#include "nashveil.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* One of the two vehicles must be able to mediate. The other saves flash with -DMEDIATES=false. */
#ifndef MEDIATES
#define MEDIATES true
#endif

/* What comes in: a job, news or a frame. */
typedef struct robot_input {
    uint32_t landmark, holder, report;
    const uint8_t *bytes;
    size_t length;
} robot_input;

/* Starts the hardware, and gives the key and the flash. */
const nashveil_board *robot_start(void);

/* True once in the robot's life, when its maker says so; never because the flash is blank. */
bool is_commissioning(void);

/* A number that no other device under this key has, nor has had. */
uint32_t serial(void);

/* Halts the robot on any error. */
void check(nashveil_result result);

/* A job from the owner, if one is waiting: the `landmark` where the parcel is, and its `holder`. */
bool has_job(robot_input *in);

/* Drives by the robot's own planner, and stays out of what `nashveil compile` lists for `zone`. */
bool drive_to(const nashveil_landmark *place, uint32_t zone);

bool give_parcel(void);
/* Goes there first. */
bool take_parcel(const nashveil_landmark *place);
bool put_parcel_down(void);
bool log_result(const nashveil_duty *duty);

/* What driving has turned up: a `report`, BLOCKED or REACHED, and its `landmark`. */
bool has_news(robot_input *in);

/* Starts the radio and the clock. `robot_start` calls it. */
void radio_start(void);

/* The radio may lose, repeat and damage frames. */
void radio_send(const nashveil_frame *frame);

/* Gives a frame's `bytes` and `length`. It waits for up to `wait_ms`, or until the robot has other news. */
bool radio_receive(robot_input *in, uint32_t wait_ms);

uint32_t clock_ms(void);

#endif
