/* Prints the length of each frame that a radio of robot.h gives. */

#include <stdio.h>

#include "robot.h"

int main(void) {
    robot_input in;
    for (radio_start();;) {
        if (radio_receive(&in, 1000)) printf("%zu\n", in.length);
    }
}
