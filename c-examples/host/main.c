/* The demo on a workstation. A board supplies the same two functions. */

#include <stdio.h>

#include "demo.h"
#include "print.h"

void print(const char *text) {
    fputs(text, stdout);
}

int main(void) {
    return demo_run();
}
