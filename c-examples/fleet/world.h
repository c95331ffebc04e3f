/*
 * A simulated hospital for a fleet of ../vehicle.c. Each robot runs in a process of its own, so that a reboot
 * loses all but the flash. They take turns, and the world's clock moves only in between.
 *
 * The world keeps its own truth about each tray, which changes only by what a robot physically does.
 */

#ifndef WORLD_H
#define WORLD_H

#include "ram_flash.h"
#include "robot.h"
#include "hospital.h"

enum { TICK_MS = 100, LOSS_PERCENT = 20, AIR_FRAMES = 16 };

/* A robot's number is its address too. */
enum { COURIER_1, COURIER_2, COURIER_3, TUG_1, TUG_2, TUG_3, SPARE_TUG, ROBOTS, ANY_TUG, NOBODY };

typedef enum mishap { NO_MISHAP, BLOCKED_DOOR, COURIER_REBOOTS, TUG_DIES } mishap;

/* What the dispatcher wants of a courier. */
typedef struct order {
    uint32_t courier, tug, from;
    /* The one outcome that counts as done, or NASHVEIL_NONE if all do. */
    uint32_t only;
    uint32_t after_seconds;
    mishap mishap;
} order;

typedef struct tray {
    order order;
    uint32_t number, due;
    /* A landmark, or NASHVEIL_NONE on the way. */
    uint32_t at;
    /* Who has it, or NOBODY while it is set down for a handover; and who had it last. */
    uint32_t carrier, keeper;
    /* The tug that has carried it, and the robot that stands ready to take it; or NOBODY. */
    uint32_t tug, taker;
    /* The door that was found blocked, or NASHVEIL_NONE. */
    uint32_t blocked;
    bool is_proposed, goes_on, is_put_down;
    /* How many of its robots have reported the delivery. */
    uint32_t receipts;
} tray;

typedef struct body {
    uint8_t sectors[2 * 4096];
    ram_flash flash;
    bool is_on, is_provisioned;
    /* The frames on their way to it. */
    nashveil_frame air[AIR_FRAMES];
    uint32_t frames_in, frames_out;
    /* The landmark that it was last at. */
    uint32_t at;
    /* When its present drive or lift is over; 0 if there is none. */
    uint32_t busy_until;
    /* A door that it has yet to report as blocked, or NASHVEIL_NONE. */
    uint32_t blocked;
    /* The tray of its latest job. */
    tray *tray;
} body;

typedef struct world {
    uint32_t now, seed, frames_sent, frames_heard, frames_missed;
    body bodies[ROBOTS];
} world;

/* In memory that all processes share. */
extern world *the;

/* In a robot's process: which one it is. */
extern uint32_t self;

extern const char *const robot_names[ROBOTS];

/* In a robot's process: lets the others and the clock go on. */
void end_turn(void);

/* Prints a line of the story. */
void tell(const tray *about, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The exit status of a robot whose power is cut. */
enum { POWER_CUT = 3 };

static inline uint32_t player_of(uint32_t robot) {
    return robot < TUG_1 ? HOSPITAL_PLAYER_COURIER : HOSPITAL_PLAYER_TUG;
}

/* xorshift32: the same run on every machine. */
static inline uint32_t draw(uint32_t bound) {
    the->seed ^= the->seed << 13;
    the->seed ^= the->seed >> 17;
    the->seed ^= the->seed << 5;
    return (the->seed >> 4) % bound;
}

/* Gives each robot that is on a turn, and moves the clock. */
void tick(void);

#endif
