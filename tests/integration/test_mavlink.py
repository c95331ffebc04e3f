"""A negotiation in MAVLink TUNNEL messages, through a router: the C example against the manual's Python.

Usage: test_mavlink.py NASHVEIL TRUCK KEY
"""

import json
import os
import re
import select
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from pymavlink.dialects.v20 import common as mavlink

DRONE, TRUCK = (1, mavlink.MAV_COMP_ID_ONBOARD_COMPUTER), (2, mavlink.MAV_COMP_ID_ONBOARD_COMPUTER)
ROOT = Path(__file__).parents[2]
SCENARIO = ROOT / "tests" / "released" / "scenarios" / "delivery"


class Port:
    """One of the router's links."""

    def __init__(self, source, write):
        self.fileno, self.write = source.fileno, write
        self.codec = mavlink.MAVLink(self, *DRONE)
        self.heard, self.messages = set(), []


def route(source, other, hears_heartbeats):
    """Forwards an addressed message only to a link on which its target was heard.

    That is PX4's Mavlink::forward_message, set not to pass heartbeats on. ArduPilot's
    MAVLink_routing::check_and_forward is a little laxer: between vehicles, the target's system will do.
    """
    for message in source.codec.parse_buffer(os.read(source.fileno(), 4096)) or []:
        source.messages.append(message)
        is_heartbeat = message.get_type() == "HEARTBEAT"
        if hears_heartbeats or not is_heartbeat:
            source.heard.add((message.get_srcSystem(), message.get_srcComponent()))
        if not is_heartbeat and (message.target_system, message.target_component) in other.heard:
            send_decoys(message, other)
            other.write(message.get_msgbuf())


def send_decoys(message, port):
    """Each end must pass over these. If it took one, there would be a frame too many."""
    good = [message.target_system, message.target_component, message.payload_type, message.payload_length]
    for field, wrong in enumerate([3, 1, message.payload_type ^ 1, 255]):
        port.codec.tunnel_send(*good[:field], wrong, *good[field + 1 :], message.payload)


def manual(**settings):
    """Runs the manual's code, and gives its names."""
    os.environ.pop("MAVLINK20", None)
    pages = "".join(page.read_text() for page in (ROOT / "docs").rglob("*.md"))
    [code] = [
        block for block in re.findall(r"```python\n(.*?)```", pages, re.DOTALL) if "tunnel_send" in block
    ]
    exec(code, settings)
    return settings


def negotiate(tool, program, key, payload_type, hears_heartbeats):
    """Gives the mediator's JSON, what the truck printed, and the messages that it sent."""
    pipe = subprocess.PIPE
    with ExitStack() as stack:
        enter = stack.enter_context
        command = [program, str(TRUCK[0]), str(payload_type)]
        truck = enter(subprocess.Popen(command, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe))
        server = enter(socket.create_server(("127.0.0.1", 0)))
        device = f"tcp:127.0.0.1:{server.getsockname()[1]}"
        drone = manual(DEVICE=device, PAYLOAD_TYPE=payload_type, OWN=DRONE, PEER=TRUCK)
        stack.callback(drone["link"].close)
        line = enter(server.accept()[0])
        near, far = Port(line, line.sendall), Port(truck.stderr, truck.stdin.write)

        # The vehicles are switched on well before a mission.
        drone["heartbeat"]()
        for port, other in [(near, far), (far, near), (far, near)]:
            assert select.select([port], [], [], 60)[0], "an end sends no heartbeat, or only one"
            route(port, other, hears_heartbeats)

        udp = enter(socket.socket(type=socket.SOCK_DGRAM))
        udp.bind(("127.0.0.1", 0))
        command = [tool, "mediate", SCENARIO / "world.toml", "--json", "--tries", "1"]
        command += ["--timeout-ms", "60000" if hears_heartbeats else "1000"]
        command += [
            "--local",
            SCENARIO / "drone.toml",
            "--ledger",
            f"{enter(tempfile.TemporaryDirectory())}/ledger",
        ]
        command += ["--peer", f"truck=127.0.0.1:{udp.getsockname()[1]}", "--key", f"truck={key}"]
        mediator = enter(subprocess.Popen(command, stdout=pipe, stderr=pipe))
        address = None
        while mediator.poll() is None:
            ready = select.select([udp, near, far], [], [], 0.01)[0]
            if udp in ready:
                frame, address = udp.recvfrom(256)
                drone["send"](frame)
            for port, other in [(near, far), (far, near)]:
                if port in ready:
                    route(port, other, hears_heartbeats)
            while frame := drone["receive"]():
                udp.sendto(frame, address)
        return json.load(mediator.stdout), truck.communicate()[0], far.messages


def main(tool, program, key):
    record, said, messages = negotiate(tool, program, key, 40000, hears_heartbeats=True)
    assert (record.get("result"), record.get("outcome")) == ("agreed", "d"), record
    assert said.startswith(b"agreed on d"), said
    replies = [message for message in messages if message.get_type() == "TUNNEL"]
    link = record["link"]
    assert len(replies) == link["sent"] == link["received"] and not any(link["dropped"].values()), link
    assert {reply.payload_type for reply in replies} == {40000}

    # Without its heartbeats the truck is out of reach, so the router does hold to the rule.
    record, said, messages = negotiate(tool, program, key, 200, hears_heartbeats=False)
    assert record.get("error") == "machine" and not said, record
    assert {message.get_type() for message in messages} == {"HEARTBEAT"}

    for settings in [], ["2"], ["0", "40000"], ["256", "40000"], ["2", "65536"], ["2", "4x"], ["2", "-1"]:
        assert subprocess.run([program, *settings], input=b"", capture_output=True).returncode == 2, settings
    print(f"MAVLink: agreed in {len(replies)} round trips through a router, and only after a heartbeat")


if __name__ == "__main__":
    main(*sys.argv[1:])
