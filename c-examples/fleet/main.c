/* Gives two vehicles twenty missions, and counts those in which the parcel arrives where both say it has. */

#define _DEFAULT_SOURCE

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "world.h"

enum { MISSIONS = 20, PATIENCE_MS = 600 * 1000, BOOT_MS = 2000 };

/* The `main` of each copy of vehicle.c. */
int courier_main(void), tug_main(void);

world *the;
uint32_t self;

/* A byte through `go` begins a vehicle's turn, and one through `done` ends it. */
static struct process {
    pid_t id;
    int go[2], done[2];
    uint32_t boots_at;
} processes[2];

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
        for (uint32_t each = 0; each < 2; each++) {
            if (each == who || processes[each].id != 0) close(processes[each].go[1]);
        }
        self = who;
        wait_for_turn();
        exit(who == HOSPITAL_PLAYER_COURIER ? courier_main() : tug_main());
    }
    close(process->go[0]);
    close(process->done[1]);
}

static void give_turn(uint32_t who) {
    struct process *process = &processes[who];
    char byte;
    int status = 0;

    if (the->now < process->boots_at) {
        the->bodies[who].frames_out = the->bodies[who].frames_in;
        return;
    }
    if (process->id == 0) power_on(who);
    if (write(process->go[1], "", 1) == 1 && read(process->done[0], &byte, 1) == 1) return;
    if (waitpid(process->id, &status, 0) < 0 || !WIFEXITED(status) || WEXITSTATUS(status) != POWER_CUT) exit(1);
    close(process->go[1]);
    close(process->done[0]);
    *process = (struct process){.boots_at = the->now + BOOT_MS};
}

/* Puts the parcel at the next state from which a mission can start. */
static void place_parcel(void) {
    static uint32_t next = HOSPITAL_START_STATE;
    while (hospital_atlas.sites[next].start == NASHVEIL_NONE) next = (next + 1) % HOSPITAL_STATES;
    the->parcel_at = hospital_atlas.sites[next].landmark;
    the->carrier = hospital_game.owners[next];
    the->bodies[the->carrier].at = the->bodies[the->carrier].heading = the->parcel_at;
    the->is_delivered = false;
    the->blocked = NASHVEIL_NONE;
    next = (next + 1) % HOSPITAL_STATES;
}

static bool is_done(void) {
    bool is_right = the->is_delivered;
    for (uint32_t who = 0; who < 2; who++) {
        const nashveil_duty *result = &the->bodies[who].result;
        is_right = is_right && the->bodies[who].has_result && result->failure == NASHVEIL_FAILURE_NONE &&
                   result->deviator == NASHVEIL_NOBODY && result->holder == the->carrier &&
                   strcmp(hospital_outcome_names[result->outcome], hospital_landmarks[the->parcel_at].name) == 0;
    }
    return is_right;
}

static bool run_mission(uint32_t number) {
    body *bodies = the->bodies;

    place_parcel();
    the->proposer = number % 2;
    bodies[0].has_result = bodies[1].has_result = false;
    printf("%2u  the %s has it at %s", (unsigned)number, hospital_player_names[the->carrier],
           hospital_landmarks[the->parcel_at].name);
    for (const uint32_t began = the->now; the->now - began < PATIENCE_MS; the->now += TICK_MS) {
        if (bodies[0].has_result && bodies[1].has_result) break;
        give_turn(0);
        give_turn(1);
    }
    if (!is_done()) printf(": NOT DONE (failure %u)\n", (unsigned)bodies[0].result.failure);
    else puts(bodies[0].result.conceded != 0 ? ": done, with a concession" : ": done");
    return is_done();
}

int main(void) {
    uint32_t done = 0;

    setvbuf(stdout, NULL, _IONBF, 0);
    the = mmap(NULL, sizeof *the, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (the == MAP_FAILED) return 1;
    the->seed = 2026;
    for (body *each = the->bodies; each < the->bodies + 2; each++) {
        each->flash = (ram_flash)RAM_FLASH_INIT(each->sectors);
        each->is_new = true;
    }
    for (uint32_t number = 1; number <= MISSIONS; number++) {
        the->due.detour |= number == 2;
        the->due.reboot |= number == 4;
        the->due.blocked_door |= number == 6;
        done += run_mission(number);
    }
    const bool is_spared = the->due.detour || the->due.reboot || the->due.blocked_door;
    if (is_spared) puts("FAILED: no mission gave a chance for one of the mishaps");
    printf("The radio lost %u of %u frames.\n", (unsigned)the->frames_lost, (unsigned)the->frames_sent);
    printf("%u of %u missions done\n", (unsigned)done, (unsigned)MISSIONS);
    return done != MISSIONS || is_spared;
}
