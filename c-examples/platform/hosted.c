/* Any machine with a C library. */

#include <stdio.h>
#include <stdlib.h>

#include "board.h"
#include "print.h"

/* A buffer would come from the heap, and hide that nothing else does. */
void print(const char *text) {
    static int is_unbuffered = 0;
    if (!is_unbuffered) is_unbuffered = setvbuf(stdout, NULL, _IONBF, 0) == 0;
    fputs(text, stdout);
}

void board_exit(int status) {
    exit(status);
}
