"""Two C vehicles do a job over MAVLink, through mock autopilots. The drone sends by the manual's Python.

Usage: test_mavlink.py DRONE TRUCK RADIO_LOG
"""

import os
import re
import select
import socket
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack, suppress
from pathlib import Path

from pymavlink.dialects.v20 import common as mavlink

DRONE, TRUCK = (1, mavlink.MAV_COMP_ID_ONBOARD_COMPUTER), (2, mavlink.MAV_COMP_ID_ONBOARD_COMPUTER)
PAYLOAD_TYPE = 40000
PATIENCE_S = 60


class Port:
    """A MAVLink stream."""

    def __init__(self, source, write):
        self.fileno, self.write = source.fileno, write
        self.codec, self.is_open = mavlink.MAVLink(self, *DRONE), True

    def read(self):
        data = os.read(self.fileno(), 4096)
        self.is_open = bool(data)
        return self.codec.parse_buffer(data) or []


class Autopilot:
    """Forwards a broadcast, but an addressed message only to a link on which its target was heard.

    That is PX4's Mavlink::forward_message. ArduPilot's MAVLink_routing::check_and_forward is a little laxer:
    between vehicles, to have heard the target's system will do.
    """

    def __init__(self):
        self.heard = {"computer": set(), "radio": set()}

    def forwards(self, message, source, sink):
        self.heard[source].add((message.get_srcSystem(), message.get_srcComponent()))
        is_broadcast = not hasattr(message, "target_system")
        return is_broadcast or (message.target_system, message.target_component) in self.heard[sink]


def settings(own, peer, payload_type):
    return {
        "MAVLINK_SYSTEM": str(own[0]),
        "MAVLINK_PEER": str(peer[0]),
        "MAVLINK_PAYLOAD_TYPE": str(payload_type),
    }


def start(stack, program, environment):
    pipe = subprocess.PIPE
    vehicle = subprocess.Popen([program], env=environment, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe)
    stack.enter_context(vehicle)
    stack.callback(vehicle.kill)

    def write(data):
        with suppress(BrokenPipeError):
            vehicle.stdin.write(data)

    return vehicle, Port(vehicle.stderr, write)


def manual(stack):
    """Runs the manual's code as the drone's end. Gives its names, and the far end of its line."""
    os.environ.pop("MAVLINK20", None)
    pages = "".join(page.read_text() for page in (Path(__file__).parents[2] / "docs").rglob("*.md"))
    [code] = [it for it in re.findall(r"```python\n(.*?)```", pages, re.DOTALL) if "tunnel_send" in it]
    server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    device = f"tcp:127.0.0.1:{server.getsockname()[1]}"
    names = {"DEVICE": device, "PAYLOAD_TYPE": PAYLOAD_TYPE, "OWN": DRONE, "PEER": TRUCK}
    exec(code, names)
    stack.callback(names["link"].close)
    line = stack.enter_context(server.accept()[0])
    return names, Port(line, line.sendall)


def send(port, target, payload_type, frame):
    port.codec.tunnel_send(*target, payload_type, len(frame), frame.ljust(128, b"\0"))


def send_decoys(port, target, payload_type, frame):
    good = [*target, payload_type, len(frame)]
    for field, wrong in enumerate([3, 1, payload_type ^ 1, 255]):
        port.codec.tunnel_send(*good[:field], wrong, *good[field + 1 :], frame.ljust(128, b"\0"))


def do_a_job(drone_program, truck_program):
    """Each vehicle's computer is behind its own autopilot, so only heartbeats can open a route."""
    with ExitStack() as stack:
        python, near = manual(stack)
        truck, far = start(stack, truck_program, settings(TRUCK, DRONE, PAYLOAD_TYPE))
        drone, inner = start(stack, drone_program, settings(DRONE, TRUCK, PAYLOAD_TYPE))
        autopilots, crossed = {near: Autopilot(), far: Autopilot()}, Counter()
        while ports := [port for port in (inner, far) if port.is_open]:
            ready = select.select([near, python["link"].port, *ports], [], [])[0]
            for message in inner.read() if inner in ready else []:
                if message.get_type() == "HEARTBEAT":
                    python["heartbeat"]()
                else:
                    python["send"](bytes(message.payload[: message.payload_length]))
            for source, sink in (near, far), (far, near):
                for message in source.read() if source in ready else []:
                    is_sent = autopilots[source].forwards(message, "computer", "radio")
                    if is_sent and autopilots[sink].forwards(message, "radio", "computer"):
                        sink.write(message.get_msgbuf())
                        crossed[message.get_srcSystem(), message.get_type()] += 1
            while frame := python["receive"]():
                send(inner, DRONE, PAYLOAD_TYPE, frame)
            for vehicle in drone, truck:
                assert vehicle.poll() in (None, 0), vehicle.stdout.read()
        results = [re.findall(rb"agreed and done: \w+", vehicle.stdout.read()) for vehicle in (drone, truck)]
        assert (drone.wait(), truck.wait()) == (0, 0) and results[0] == results[1] != [], results
        return crossed[DRONE[0], "TUNNEL"] + crossed[TRUCK[0], "TUNNEL"]


def python_speaks_first_and_passes_over_decoys():
    with ExitStack() as stack:
        python, port = manual(stack)
        # Once it has heard MAVLink 2, pymavlink turns it on by itself.
        for say, kind in (python["heartbeat"], "HEARTBEAT"), (lambda: python["send"](b"frame"), "TUNNEL"):
            say()
            assert select.select([port], [], [], PATIENCE_S)[0], f"no {kind}"
            assert [message.get_type() for message in port.read()] == [kind]
        send_decoys(port, DRONE, PAYLOAD_TYPE, b"decoy")
        send(port, DRONE, PAYLOAD_TYPE, b"frame\0")
        while not (frame := python["receive"]()):
            assert select.select([python["link"].port], [], [], PATIENCE_S)[0]
        assert frame == b"frame\0", frame


def c_beats_and_passes_over_decoys(radio_log):
    with ExitStack() as stack:
        radio, port = start(stack, radio_log, settings(TRUCK, DRONE, 200))
        for _ in range(2):
            assert select.select([port], [], [], PATIENCE_S)[0], "the heartbeat has stopped"
            assert {message.get_type() for message in port.read()} == {"HEARTBEAT"}
        send_decoys(port, TRUCK, 200, b"decoy")
        send(port, TRUCK, 200, bytes(128))
        assert radio.communicate()[0] == b"128\nthe autopilot has gone\n"
    for wrong in "", "0", "65536", "-1", "4x":
        done = subprocess.run([radio_log], env=settings(TRUCK, DRONE, wrong), input=b"", capture_output=True)
        assert done.returncode == 2 and b"MAVLINK_PAYLOAD_TYPE" in done.stdout, wrong


def main(drone, truck, radio_log):
    python_speaks_first_and_passes_over_decoys()
    c_beats_and_passes_over_decoys(radio_log)
    print(f"MAVLink: a job done through two autopilots, in {do_a_job(drone, truck)} frames")


if __name__ == "__main__":
    main(*sys.argv[1:])
