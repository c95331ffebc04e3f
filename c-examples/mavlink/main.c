/*
 * The truck on a Linux companion computer, with the autopilot's MAVLink on its standard input and error.
 *
 * Usage: mavlink_truck SYSTEM PAYLOAD_TYPE
 */

#include <common/mavlink.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#include "report.h"
#include "truck.h"
#include "try.h"
#include "tunnel.h"

extern const uint8_t link_key[NASHVEIL_KEY_BYTES];

static void transmit(const mavlink_message_t *message) {
    uint8_t packet[MAVLINK_MAX_PACKET_LEN];
    fwrite(packet, 1, mavlink_msg_to_send_buffer(packet, message), stderr);
}

/* Waits for a message, with a heartbeat each second. False once the autopilot has gone. */
static bool receive(tunnel_end own, mavlink_message_t *message) {
    static time_t last_beat = -1;
    struct pollfd line = {STDIN_FILENO, POLLIN, 0};
    struct timespec now;
    mavlink_status_t status;
    uint8_t byte;

    for (;;) {
        clock_gettime(CLOCK_MONOTONIC, &now);
        if (now.tv_sec != last_beat) {
            last_beat = now.tv_sec;
            tunnel_heartbeat(own, message);
            transmit(message);
        }
        if (poll(&line, 1, 100) <= 0) continue;
        if (read(line.fd, &byte, 1) != 1) return false;
        if (mavlink_parse_char(MAVLINK_COMM_0, byte, message, &status) == MAVLINK_FRAMING_OK) return true;
    }
}

static nashveil_result serve(tunnel_end own, const nashveil_run *run) {
    static nashveil_seal seal;
    mavlink_message_t message;
    nashveil_frame request, reply;
    bool agreed = false;

    TRY(nashveil_seal_keyed(&seal, link_key));
    TRY(truck_boot(&seal, run));
    while (receive(own, &message)) {
        if (!tunnel_unpack(own, &message, &request)) continue;
        TRY(truck_serve(request.bytes, request.length, &reply, &agreed));
        if (reply.length == 0) continue;
        tunnel_pack(own, message.sysid, message.compid, &reply, &message);
        transmit(&message);
    }
    return agreed ? truck_depart() : NASHVEIL_OK;
}

/* The number in `text` if it is from 1 to `most`, and else 0. */
static unsigned long setting(const char *text, unsigned long most) {
    char *rest = NULL;
    const unsigned long number = strtoul(text, &rest, 0);
    return *rest == '\0' && number <= most ? number : 0;
}

int main(int count, char **arguments) {
    tunnel_end own = {0, MAV_COMP_ID_ONBOARD_COMPUTER, 0};
    nashveil_run run;

    if (count == 3) {
        own.system = (uint8_t)setting(arguments[1], UINT8_MAX);
        own.payload_type = (uint16_t)setting(arguments[2], UINT16_MAX);
    }
    if (own.system == 0 || own.payload_type == 0) {
        puts("Usage: mavlink_truck SYSTEM PAYLOAD_TYPE, from 1 to 255 and from 1 to 65535");
        return 2;
    }
    return getentropy(run.bytes, sizeof run.bytes) != 0 || report_result(serve(own, &run)) != 0;
}
