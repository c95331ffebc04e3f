/* The robots' processes, and their turns. */

#define _DEFAULT_SOURCE

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "world.h"

enum { BOOT_MS = 2000 };

/* The `main` of each copy of vehicle.c. */
int courier_main(void), tug_main(void);

uint32_t self;

/* A byte through `go` begins a robot's turn, and one through `done` ends it. */
static struct process {
    pid_t id;
    int go[2], done[2];
    uint32_t boots_at;
} processes[ROBOTS];

static void wait_for_turn(void) {
    char byte;
    if (read(processes[self].go[0], &byte, 1) != 1) exit(0);
}

void end_turn(void) {
    if (write(processes[self].done[1], "", 1) != 1) exit(1);
    wait_for_turn();
}

static void power_on(uint32_t who) {
    struct process *process = &processes[who];
    if (pipe(process->go) != 0 || pipe(process->done) != 0 || (process->id = fork()) < 0) exit(1);
    if (process->id == 0) {
        for (uint32_t each = 0; each < ROBOTS; each++) {
            if (each == who || processes[each].id != 0) close(processes[each].go[1]);
        }
        self = who;
        wait_for_turn();
        exit(player_of(who) == HOSPITAL_PLAYER_COURIER ? courier_main() : tug_main());
    }
    close(process->go[0]);
    close(process->done[1]);
}

static void give_turn(uint32_t who) {
    struct process *process = &processes[who];
    body *robot = &the->bodies[who];
    char byte;
    int status = 0;

    if (!robot->is_on || the->now < process->boots_at) {
        robot->frames_out = robot->frames_in;
        return;
    }
    if (process->id == 0) power_on(who);
    if (write(process->go[1], "", 1) == 1 && read(process->done[0], &byte, 1) == 1) return;
    if (waitpid(process->id, &status, 0) < 0 || !WIFEXITED(status) || WEXITSTATUS(status) != POWER_CUT) exit(1);
    close(process->go[1]);
    close(process->done[0]);
    *process = (struct process){.boots_at = the->now + BOOT_MS};
}

void tick(void) {
    for (uint32_t who = 0; who < ROBOTS; who++) give_turn(who);
    the->now += TICK_MS;
}
