/* Frames in MAVLink TUNNEL messages. Include your dialect's mavlink.h first. */

#ifndef TUNNEL_H
#define TUNNEL_H

#include <stdbool.h>
#include <string.h>

#include "nashveil.h"

/* One end of the tunnel. */
typedef struct tunnel_end {
    uint8_t system;
    uint8_t component;
    /* The same at both ends. Those above 32767 are for local experiments; a product registers its own. */
    uint16_t payload_type;
} tunnel_end;

/* Send this once a second. An autopilot forwards a message only to a link on which it has heard the target. */
static inline void tunnel_heartbeat(tunnel_end own, mavlink_message_t *message) {
    mavlink_msg_heartbeat_pack(own.system, own.component, message, MAV_TYPE_ONBOARD_CONTROLLER,
                               MAV_AUTOPILOT_INVALID, 0, 0, MAV_STATE_ACTIVE);
}

/* Whether `message` has a frame for `own`. If so, it is copied to `frame`. */
static inline bool tunnel_unpack(tunnel_end own, const mavlink_message_t *message, nashveil_frame *frame) {
    mavlink_tunnel_t tunnel;
    if (message->msgid != MAVLINK_MSG_ID_TUNNEL) return false;
    mavlink_msg_tunnel_decode(message, &tunnel);
    /* MAVLink's parser checks neither the target nor the length, which can claim up to 255. */
    if (tunnel.payload_type != own.payload_type || tunnel.target_system != own.system ||
        tunnel.target_component != own.component || tunnel.payload_length > sizeof tunnel.payload) {
        return false;
    }
    frame->length = tunnel.payload_length;
    memcpy(frame->bytes, tunnel.payload, frame->length);
    return true;
}

/* Makes the message that carries `frame` to that system and component. */
static inline void tunnel_pack(tunnel_end own, uint8_t system, uint8_t component, const nashveil_frame *frame,
                               mavlink_message_t *message) {
    mavlink_tunnel_t tunnel;
    memset(&tunnel, 0, sizeof tunnel);
    tunnel.payload_type = own.payload_type;
    tunnel.target_system = system;
    tunnel.target_component = component;
    tunnel.payload_length = (uint8_t)frame->length;
    memcpy(tunnel.payload, frame->bytes, frame->length);
    mavlink_msg_tunnel_encode(own.system, own.component, message, &tunnel);
}

#endif
