"""A negotiation through MAVLink TUNNEL messages: the C recipe on one side, and pymavlink on the other.

Usage: test_mavlink.py NASHVEIL TRUCK KEY
"""

import json
import os
import select
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from pymavlink.dialects.v20 import common as mavlink

PAYLOAD_TYPE = 0xCE56
TRUCK = (2, mavlink.MAV_COMP_ID_ONBOARD_COMPUTER)
SCENARIO = Path(__file__).parents[2] / "scenarios" / "delivery"


def carry(mediator, udp, truck):
    """Passes frames on until the mediator is done, and counts the messages that came back."""
    link = mavlink.MAVLink(truck.stdin, srcSystem=1, srcComponent=1)
    replies, address = 0, None
    while mediator.poll() is None:
        ready = select.select([udp, truck.stderr], [], [], 0.05)[0]
        if udp in ready:
            frame, address = udp.recvfrom(256)
            payload = frame.ljust(128, b"\0")
            # The truck must pass over these. If it served one, there would be a reply too many.
            link.heartbeat_send(0, 0, 0, 0, 0)
            link.tunnel_send(3, TRUCK[1], PAYLOAD_TYPE, len(frame), payload)
            link.tunnel_send(TRUCK[0], 1, PAYLOAD_TYPE, len(frame), payload)
            link.tunnel_send(*TRUCK, 0, len(frame), payload)
            link.tunnel_send(*TRUCK, PAYLOAD_TYPE, 255, payload)
            link.tunnel_send(*TRUCK, PAYLOAD_TYPE, len(frame), payload)
        if truck.stderr in ready:
            for message in link.parse_buffer(os.read(truck.stderr.fileno(), 4096)) or []:
                assert message.get_type() == "TUNNEL"
                assert (message.target_system, message.payload_type) == (1, PAYLOAD_TYPE)
                udp.sendto(bytes(message.payload[: message.payload_length]), address)
                replies += 1
    return replies


def main(tool, program, key):
    pipe = subprocess.PIPE
    with (
        tempfile.TemporaryDirectory() as folder,
        socket.socket(type=socket.SOCK_DGRAM) as udp,
        subprocess.Popen([program], bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe) as truck,
    ):
        udp.bind(("127.0.0.1", 0))
        command = [
            tool,
            "mediate",
            SCENARIO / "world.toml",
            "--json",
            "--timeout-ms",
            "20000",
            "--tries",
            "1",
        ]
        command += ["--local", SCENARIO / "drone.toml", "--ledger", Path(folder) / "ledger"]
        command += ["--peer", f"truck=127.0.0.1:{udp.getsockname()[1]}", "--key", f"truck={key}"]
        with subprocess.Popen(command, stdout=pipe, stderr=pipe) as mediator:
            replies = carry(mediator, udp, truck)
            record = json.load(mediator.stdout)
        said, late = truck.communicate()
    assert (record.get("result"), record.get("outcome")) == ("agreed", "d"), record
    assert said.startswith(b"agreed on d") and truck.returncode == 0, (said, late)
    assert replies == record["link"]["sent"] and not late
    print(f"MAVLink: agreed in {replies} round trips")


if __name__ == "__main__":
    main(*sys.argv[1:])
