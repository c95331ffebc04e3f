/* The truck on a Linux companion computer, with MAVLink on its standard input and error. */

#include <common/mavlink.h>
#include <stdio.h>
#include <sys/random.h>

#include "report.h"
#include "truck.h"
#include "try.h"
#include "tunnel.h"

extern const uint8_t link_key[NASHVEIL_KEY_BYTES];

static const tunnel_address own = {2, MAV_COMP_ID_ONBOARD_COMPUTER};

static nashveil_result serve(const nashveil_run *run) {
    static nashveil_seal seal;
    bool agreed = false;

    TRY(nashveil_seal_keyed(&seal, link_key));
    TRY(truck_boot(&seal, run));
    for (int byte = getchar(); byte != EOF; byte = getchar()) {
        mavlink_message_t message;
        mavlink_status_t status;
        mavlink_tunnel_t tunnel;
        nashveil_frame reply;
        uint8_t packet[MAVLINK_MAX_PACKET_LEN];

        if (!mavlink_parse_char(MAVLINK_COMM_0, (uint8_t)byte, &message, &status)) continue;
        if (!tunnel_unpack(&message, own, &tunnel)) continue;
        TRY(truck_serve(tunnel.payload, tunnel.payload_length, &reply, &agreed));
        if (reply.length == 0) continue;
        const tunnel_address sender = {message.sysid, message.compid};
        tunnel_pack(&reply, own, sender, &message);
        fwrite(packet, 1, mavlink_msg_to_send_buffer(packet, &message), stderr);
    }
    return agreed ? truck_depart() : NASHVEIL_OK;
}

int main(void) {
    nashveil_run run;
    return getentropy(run.bytes, sizeof run.bytes) != 0 || report_result(serve(&run)) != 0;
}
