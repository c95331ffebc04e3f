/* Checks that work on boards too. A program ends with `return failures != 0`. */

#ifndef CHECK_H
#define CHECK_H

#include <string.h>

#include "nashveil.h"
#include "print.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

static uint32_t failures;

static inline void expect(int64_t found, int64_t expected, const char *text) {
    if (found == expected) return;
    failures++;
    print("FAILED with ");
    print_number((uint32_t)found);
    print(": ");
    print(text);
    print("\n");
}

#define CHECK(condition) expect((condition) != 0, 1, #condition)
#define OK(call) expect(call, NASHVEIL_OK, #call)

/* xorshift32: the same numbers on every target. */
static uint32_t seed = 2026;

static inline uint32_t draw(uint32_t bound) {
    seed ^= seed << 13;
    seed ^= seed >> 17;
    seed ^= seed << 5;
    return (seed >> 4) % bound;
}

#endif
