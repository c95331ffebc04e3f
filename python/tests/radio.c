/*
 * The radio and the clock of robot.h, in step with test_with_c.py. Standard input is a socket that keeps
 * messages apart. A message of one byte is no frame: it asks for the next one, or lets time pass.
 */

#include <stdlib.h>
#include <unistd.h>

#include "robot.h"

enum { STEP_MS = 25 };
static uint32_t now;

void radio_start(void) {}

void radio_send(const nashveil_frame *frame) {
    if (write(STDIN_FILENO, frame->bytes, frame->length) < 0) exit(1);
}

bool radio_receive(robot_input *in, uint32_t wait_ms) {
    static nashveil_frame frame;
    (void)wait_ms;
    if (write(STDIN_FILENO, "", 1) < 0) exit(1);
    const ssize_t length = read(STDIN_FILENO, frame.bytes, sizeof frame.bytes);
    if (length <= 0) exit(1);
    now += STEP_MS;
    in->bytes = frame.bytes;
    in->length = (size_t)length;
    return length > 1;
}

uint32_t clock_ms(void) {
    return now;
}
