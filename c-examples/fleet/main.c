/* The dispatcher of three couriers and three tugs. It counts the trays that arrive where their robots say. */

#define _DEFAULT_SOURCE

#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>

#include "world.h"

enum { PATIENCE_MS = 600 * 1000, MOST_ORDERS = 3 };

/* Three of the places where missions start, in the order of scenarios/hospital/world.toml. */
enum { PHARMACY, LABORATORY, RECEPTION };
static const char *const rooms[] = {"pharmacy", "laboratory", "reception"};

#define ANYWHERE NASHVEIL_NONE
#define TO(place) HOSPITAL_OUTCOME_##place

static const struct scene {
    const char *title;
    uint32_t count;
    order orders[MOST_ORDERS];
} scenes[] = {
    {"A tray goes wherever the two owners agree", 1, {{COURIER_1, ANY_TUG, PHARMACY, ANYWHERE, 0, NO_MISHAP}}},
    {"Three couriers call at once, and each names where its tray must go", 3,
     {{COURIER_1, ANY_TUG, PHARMACY, TO(THEATRE), 0, NO_MISHAP},
      {COURIER_2, ANY_TUG, LABORATORY, TO(STORE), 0, NO_MISHAP},
      {COURIER_3, ANY_TUG, RECEPTION, TO(STORE), 0, NO_MISHAP}}},
    {"Two couriers ask for the same tug", 2,
     {{COURIER_1, TUG_2, PHARMACY, TO(STORE), 0, NO_MISHAP}, {COURIER_2, TUG_2, LABORATORY, TO(STORE), 8, NO_MISHAP}}},
    {"A door is blocked", 1, {{COURIER_3, ANY_TUG, RECEPTION, TO(THEATRE), 0, BLOCKED_DOOR}}},
    {"A courier loses power in a handover", 1, {{COURIER_2, TUG_1, LABORATORY, TO(WARD), 0, COURIER_REBOOTS}}},
    {"A tug dies, and a spare stands in", 1, {{COURIER_1, TUG_3, PHARMACY, TO(WARD), 0, TUG_DIES}}},
};

const char *const robot_names[ROBOTS] = {"courier 1", "courier 2", "courier 3", "tug 1", "tug 2", "tug 3", "tug 4"};

world *the;

void tell(const tray *about, const char *format, ...) {
    va_list arguments;
    printf("%5u s  tray %u  ", (unsigned)(the->now / 1000), (unsigned)about->number);
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
}

static void *shared(size_t bytes) {
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

/* Puts a new tray on its courier. */
static void load(tray *it, const order *wanted, uint32_t number) {
    body *courier = &the->bodies[wanted->courier];
    *it = (tray){.order = *wanted, .number = number, .due = the->now + 1000 * wanted->after_seconds,
                 .at = wanted->from, .carrier = wanted->courier, .keeper = wanted->courier,
                 .tug = NOBODY, .taker = NOBODY, .blocked = NASHVEIL_NONE};
    courier->at = wanted->from;
    courier->tray = it;
    tell(it, "%s picks it up in the %s", robot_names[wanted->courier], rooms[wanted->from]);
}

/* Counts the trays that both their robots have reported as delivered, and whose planned mishap has happened. */
static uint32_t count_done(const tray *trays, uint32_t count) {
    uint32_t done = 0;
    for (const tray *it = trays; it < trays + count; it++) done += it->receipts == 2 && it->order.mishap == NO_MISHAP;
    return done;
}

int main(void) {
    tray *trays = shared(COUNT(scenes) * MOST_ORDERS * sizeof *trays);
    uint32_t count = 0;

    setvbuf(stdout, NULL, _IONBF, 0);
    the = shared(sizeof *the);
    if (the == NULL || trays == NULL) return 1;
    the->seed = 2026;
    for (uint32_t who = 0; who < ROBOTS; who++) {
        body *robot = &the->bodies[who];
        robot->flash = (ram_flash)RAM_FLASH_INIT(robot->sectors);
        robot->is_on = who != SPARE_TUG;
        robot->at = HOSPITAL_LANDMARK_STORE;
        robot->blocked = NASHVEIL_NONE;
    }
    puts("A pharmacy's three couriers work in the two wings of a hospital, and a contractor's three tugs in the\n"
         "corridor between them. All share one radio channel. Doors are named by their x,y in metres.");
    for (const struct scene *scene = scenes; scene < scenes + COUNT(scenes); scene++) {
        const uint32_t deadline = the->now + PATIENCE_MS;
        printf("\n%s\n", scene->title);
        for (const order *each = scene->orders; each < scene->orders + scene->count; each++, count++) {
            load(&trays[count], each, count + 1);
        }
        while (the->now < deadline && count_done(trays, count) < count) tick();
    }
    printf("\nThe robots sent %u frames, and each listener missed about %u%% of them.\n", (unsigned)the->frames_sent,
           (unsigned)(100 * the->frames_missed / (the->frames_missed + the->frames_heard)));
    printf("%u of %u trays delivered\n", (unsigned)count_done(trays, count), (unsigned)count);
    return count_done(trays, count) != count;
}
