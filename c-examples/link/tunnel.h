/* Frames in MAVLink TUNNEL messages. Include your dialect's mavlink.h first. */

#ifndef TUNNEL_H
#define TUNNEL_H

#include <stdbool.h>
#include <string.h>

#include "nashveil.h"

/* MAVLink leaves the payload types above 32767 to local use. Both ends must pick the same. */
#define TUNNEL_PAYLOAD_TYPE 0xce56

typedef struct tunnel_address {
    uint8_t system;
    uint8_t component;
} tunnel_address;

/* Whether `message` has a frame for `own`. If so, it is `payload_length` bytes of `tunnel->payload`. */
static inline bool tunnel_unpack(const mavlink_message_t *message, tunnel_address own,
                                 mavlink_tunnel_t *tunnel) {
    if (message->msgid != MAVLINK_MSG_ID_TUNNEL) return false;
    mavlink_msg_tunnel_decode(message, tunnel);
    /* MAVLink's parser checks neither the target nor the length, which can claim up to 255. */
    return tunnel->payload_type == TUNNEL_PAYLOAD_TYPE && tunnel->target_system == own.system &&
           tunnel->target_component == own.component && tunnel->payload_length <= sizeof tunnel->payload;
}

static inline void tunnel_pack(const nashveil_frame *frame, tunnel_address own, tunnel_address peer,
                               mavlink_message_t *message) {
    mavlink_tunnel_t tunnel;
    memset(&tunnel, 0, sizeof tunnel);
    tunnel.payload_type = TUNNEL_PAYLOAD_TYPE;
    tunnel.target_system = peer.system;
    tunnel.target_component = peer.component;
    tunnel.payload_length = (uint8_t)frame->length;
    memcpy(tunnel.payload, frame->bytes, frame->length);
    mavlink_msg_tunnel_encode(own.system, own.component, message, &tunnel);
}

#endif
