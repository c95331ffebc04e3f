/* The radio and the clock of robot.h for two programs in one folder: each has a datagram socket there. */

#define _POSIX_C_SOURCE 200809L

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#include "nashveil_own.h"
#include "robot.h"

static const struct sockaddr_un sockets[] = {{.sun_family = AF_UNIX, .sun_path = "radio-0"},
                                             {.sun_family = AF_UNIX, .sun_path = "radio-1"}};
static struct pollfd radio = {.events = POLLIN};

void radio_start(void) {
    unlink(sockets[NASHVEIL_OWN_PLAYER].sun_path);
    radio.fd = socket(AF_UNIX, SOCK_DGRAM, 0);
    if (bind(radio.fd, (const struct sockaddr *)&sockets[NASHVEIL_OWN_PLAYER], sizeof sockets[0]) == 0) return;
    perror(sockets[NASHVEIL_OWN_PLAYER].sun_path);
    exit(1);
}

/* While the partner is not running, the frame is lost, as on any radio. */
void radio_send(const nashveil_frame *frame) {
    const struct sockaddr *partner = (const struct sockaddr *)&sockets[1 - NASHVEIL_OWN_PLAYER];
    (void)sendto(radio.fd, frame->bytes, frame->length, 0, partner, sizeof sockets[0]);
}

bool radio_receive(robot_input *in, uint32_t wait_ms) {
    static nashveil_frame frame;
    if (poll(&radio, 1, wait_ms < 100 ? (int)wait_ms : 100) <= 0) return false;
    const ssize_t length = recv(radio.fd, frame.bytes, sizeof frame.bytes, 0);
    in->bytes = frame.bytes;
    in->length = length < 0 ? 0 : (size_t)length;
    return length > 0;
}

uint32_t clock_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)(now.tv_sec * 1000 + now.tv_nsec / 1000000);
}
