/*
 * A simulated world for two copies of ../vehicle.c. Each runs in a process of its own, so that a reboot
 * loses all but the flash. They take turns, and the world's clock moves only in between.
 */

#ifndef WORLD_H
#define WORLD_H

#include "ram_flash.h"
#include "robot.h"
#include "hospital.h"

enum { TICK_MS = 50, LOSS_PERCENT = 30, AIR_FRAMES = 16 };

typedef struct body {
    uint8_t sectors[2 * NASHVEIL_SLOT_BYTES(HOSPITAL_PROGRESS_BYTES)];
    ram_flash flash;
    bool is_new;
    /* The frames on their way to it. */
    nashveil_frame air[AIR_FRAMES];
    uint32_t frames_in, frames_out;
    /* The landmark where it stands, the one that it is making for, and the time of its arrival. */
    uint32_t at, heading, arrives;
    /* What it has to report, or 0. */
    uint32_t news, news_landmark;
    bool has_result;
    nashveil_duty result;
} body;

/* What is to go wrong. Each waits for its chance, and is then cleared. */
typedef struct mishaps {
    bool detour, blocked_door, reboot;
} mishaps;

typedef struct world {
    uint32_t now, seed, frames_sent, frames_lost;
    body bodies[2];
    /* The job that waits at the owner of `proposer`, or NASHVEIL_NOBODY. */
    uint32_t proposer;
    /* The parcel: where it is, who has it or NASHVEIL_NOBODY, and whether it has been put down for good. */
    uint32_t parcel_at, carrier;
    bool is_delivered;
    /* The landmarks at which it has changed hands, and the one that is blocked or NASHVEIL_NONE. */
    bool is_door[HOSPITAL_LANDMARKS];
    uint32_t blocked;
    mishaps due;
} world;

/* In memory that all three processes share. */
extern world *the;

/* In a vehicle's process: which player it is. */
extern uint32_t self;

/* In a vehicle's process: lets the other vehicle and the clock go on. */
void end_turn(void);

/* The exit status of a vehicle whose power is cut. */
enum { POWER_CUT = 3 };

/* xorshift32: the same run on every machine. */
static inline uint32_t draw(uint32_t bound) {
    the->seed ^= the->seed << 13;
    the->seed ^= the->seed >> 17;
    the->seed ^= the->seed << 5;
    return (the->seed >> 4) % bound;
}

#endif
