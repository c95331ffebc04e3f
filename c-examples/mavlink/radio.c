/*
 * The radio and the clock of robot.h on a Linux companion computer: frames in MAVLink TUNNEL messages. The
 * autopilot's bytes come in on the standard input, and go out on the standard error, which leaves the standard
 * output for the log. The environment gives MAVLINK_SYSTEM, MAVLINK_PEER and MAVLINK_PAYLOAD_TYPE.
 */

#include <common/mavlink.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "robot.h"

enum { COMPONENT = MAV_COMP_ID_ONBOARD_COMPUTER, HEARTBEAT_MS = 1000 };

static uint8_t own_system, peer_system;
/* The same at both ends. Those above 32767 are for local experiments; a product registers its own. */
static uint16_t payload_type;
static uint32_t last_heartbeat;

static unsigned long setting(const char *name, unsigned long most) {
    const char *text = getenv(name);
    char *rest = NULL;
    const unsigned long number = text == NULL ? 0 : strtoul(text, &rest, 0);
    if (number >= 1 && number <= most && *rest == '\0') return number;
    printf("Set %s to a number from 1 to %lu\n", name, most);
    exit(2);
}

static void transmit(const mavlink_message_t *message) {
    uint8_t packet[MAVLINK_MAX_PACKET_LEN];
    fwrite(packet, 1, mavlink_msg_to_send_buffer(packet, message), stderr);
}

/* An autopilot forwards a message only to a link on which it has heard the target. */
static void send_heartbeat(void) {
    mavlink_message_t message;
    mavlink_msg_heartbeat_pack(own_system, COMPONENT, &message, MAV_TYPE_ONBOARD_CONTROLLER, MAV_AUTOPILOT_INVALID,
                               0, 0, MAV_STATE_ACTIVE);
    transmit(&message);
    last_heartbeat = clock_ms();
}

void radio_start(void) {
    own_system = (uint8_t)setting("MAVLINK_SYSTEM", UINT8_MAX);
    peer_system = (uint8_t)setting("MAVLINK_PEER", UINT8_MAX);
    payload_type = (uint16_t)setting("MAVLINK_PAYLOAD_TYPE", UINT16_MAX);
    send_heartbeat();
}

void radio_send(const nashveil_frame *frame) {
    mavlink_message_t message;
    uint8_t payload[MAVLINK_MSG_TUNNEL_FIELD_PAYLOAD_LEN] = {0};
    memcpy(payload, frame->bytes, frame->length);
    mavlink_msg_tunnel_pack(own_system, COMPONENT, &message, peer_system, COMPONENT, payload_type,
                            (uint8_t)frame->length, payload);
    transmit(&message);
}

/* MAVLink's parser checks neither the target nor the length, which can claim up to 255. */
static bool has_frame(const mavlink_message_t *message, robot_input *in) {
    static mavlink_tunnel_t tunnel;
    if (message->msgid != MAVLINK_MSG_ID_TUNNEL) return false;
    mavlink_msg_tunnel_decode(message, &tunnel);
    in->bytes = tunnel.payload;
    in->length = tunnel.payload_length;
    return tunnel.target_system == own_system && tunnel.target_component == COMPONENT &&
           tunnel.payload_type == payload_type && tunnel.payload_length <= sizeof tunnel.payload;
}

bool radio_receive(robot_input *in, uint32_t wait_ms) {
    struct pollfd line = {STDIN_FILENO, POLLIN, 0};
    mavlink_message_t message;
    mavlink_status_t status;
    uint8_t byte;

    if (clock_ms() - last_heartbeat >= HEARTBEAT_MS) send_heartbeat();
    if (poll(&line, 1, wait_ms < 100 ? (int)wait_ms : 100) <= 0) return false;
    if (read(line.fd, &byte, 1) != 1) {
        puts("the autopilot has gone");
        exit(1);
    }
    return mavlink_parse_char(MAVLINK_COMM_0, byte, &message, &status) == MAVLINK_FRAMING_OK && has_frame(&message, in);
}

uint32_t clock_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)(now.tv_sec * 1000 + now.tv_nsec / 1000000);
}
