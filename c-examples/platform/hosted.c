/* Any machine with a C library and getentropy. */

#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>

#include "board.h"
#include "print.h"

/* Unbuffered, since stdio would take its buffer from the heap, and Valgrind checks that nothing is allocated. */
void print(const char *text) {
    static int is_unbuffered = 0;
    if (!is_unbuffered) is_unbuffered = setvbuf(stdout, NULL, _IONBF, 0) == 0;
    fputs(text, stdout);
}

static uint32_t random_word(void *context) {
    uint32_t word = 0;
    (void)context;
    if (getentropy(&word, sizeof word) != 0) exit(1);
    return word;
}

uint32_t (*const board_random)(void *context) = random_word;

void board_exit(int status) {
    exit(status);
}
