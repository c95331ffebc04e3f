import math
import pathlib
import re
import signal
import socket
import subprocess
import sys
import time
import xml.etree.ElementTree as xml

import nashveil
import pytest
import rclpy
from robot import Robot

HOSPITAL = pathlib.Path(__file__).parents[2] / "scenarios/hospital"
TOLERANCE_M = 0.2
# Only a failing test waits so long.
PATIENCE_S = 120


def command_of_launch_file(prefix, **given):
    """What `ros2 launch` would run. PyPI does not have it."""
    root = xml.parse(prefix / "share/nashveil_ros/launch/vehicle.launch.xml").getroot()
    values = {arg.get("name"): given.pop(arg.get("name"), arg.get("default")) for arg in root.iter("arg")}
    assert not given and None not in values.values()
    node = root.find("node")
    words = ["--ros-args", "-r", f"__ns:={node.get('namespace')}"]
    words += [
        it for param in node.iter("param") for it in ["-p", f"{param.get('name')}:={param.get('value')}"]
    ]
    words += [it for remap in node.iter("remap") for it in ["-r", f"{remap.get('from')}:={remap.get('to')}"]]
    words = [re.sub(r"\$\(var (\w+)\)", lambda it: str(values[it[1]]), word) for word in words]
    return [prefix / "lib" / node.get("pkg") / node.get("exec"), *words]


def udp_addresses(pid):
    """The local address of each UDP socket of a process."""
    folder = pathlib.Path(f"/proc/{pid}")
    own = {link.resolve().name for link in (folder / "fd").iterdir()}
    rows = [
        line.split() for table in (folder / "net").glob("udp*") for line in table.read_text().splitlines()[1:]
    ]
    addresses = [bytes.fromhex(row[1].partition(":")[0]) for row in rows if f"socket:[{row[9]}]" in own]
    return {socket.inet_ntoa(it[::-1]) if len(it) == 4 else it.hex() for it in addresses}


class Floor:
    def __init__(self, prefix, folder):
        self.prefix, self.folder, self.processes = prefix, folder, {}
        subprocess.run([sys.executable, "-m", "nashveil", "keygen", folder / "link.key"], check=True)
        self.node = rclpy.create_node("floor")
        assert udp_addresses("self") == {"127.0.0.1"}
        self.courier = Robot(self.node, "courier", (3.2, 3.2), has_amcl=True)
        self.tug = Robot(self.node, "tug", (14.2, 7.2), has_amcl=False)

    def command(self, name, **arguments):
        paths = {"world": HOSPITAL / "world.toml", "player": HOSPITAL / f"{name}.toml"}
        paths |= {"key": self.folder / "link.key", "store": self.folder / name}
        arguments = {"namespace": f"/{name}", "tolerance": TOLERANCE_M, **paths, **arguments}
        return command_of_launch_file(self.prefix, **arguments)

    def start(self, **arguments):
        for name in ["courier", "tug"]:
            self.processes[name] = subprocess.Popen(self.command(name, **arguments))
        self.until(lambda: self.courier.is_heard() and self.tug.is_heard())
        for process in self.processes.values():
            assert udp_addresses(process.pid) == {"127.0.0.1"}

    def until(self, is_met):
        deadline = time.monotonic() + PATIENCE_S
        while not is_met():
            assert time.monotonic() < deadline, (self.courier.kinds(), self.tug.kinds())
            assert all(process.poll() is None for process in self.processes.values())
            rclpy.spin_once(self.node, timeout_sec=0.05)

    def duty(self, robot, kind):
        """Waits until that is the robot's duty."""
        self.until(lambda: robot.kinds()[-1] == kind)
        return robot.statuses[-1]


@pytest.fixture
def floor(prefix, tmp_path):
    rclpy.init()
    floor = Floor(prefix, tmp_path)
    yield floor
    for process in floor.processes.values():
        process.kill()
        process.wait()
    floor.node.destroy_node()
    rclpy.shutdown()


def test_two_robots_take_the_tray_to_the_ward(floor):
    courier, tug = floor.courier, floor.tug
    floor.start()
    courier.order("mission", "")

    agreed = nashveil.negotiate(*(HOSPITAL / f"{name}.toml" for name in ["world", "courier", "tug"]))
    route = list(map(tuple, agreed.waypoints))
    west, east = [point for point, following in zip(route, route[1:], strict=False) if point == following]

    def hand_over(giver, taker, spot):
        """The taker stands still at first, so the parcel cannot pass."""
        taker.is_held = True
        floor.until(lambda: "hand-over" in giver.kinds() and spot in taker.goals)
        assert math.dist(giver.position, spot) <= TOLERANCE_M < math.dist(taker.position, spot)
        floor.duty(taker, "take-over")
        taker.is_held, seen = False, len(taker.statuses)
        floor.until(lambda: "go-to" in taker.kinds()[seen:])
        assert any(math.dist(it, spot) <= TOLERANCE_M for it in taker.track)

    hand_over(courier, tug, west)
    hand_over(tug, courier, east)
    floor.until(lambda: all("finished" in robot.kinds() for robot in [courier, tug]))
    for robot in [courier, tug]:
        result = robot.statuses[robot.kinds().index("finished")]
        assert (result["outcome"], result["holder"], result["deviator"]) == ("ward", "courier", None)
    assert math.dist(courier.position, route[-1]) <= TOLERANCE_M
    assert [*courier.legs[0], *tug.legs[0], *courier.legs[1]] == route
    assert (courier.goals, tug.goals) == ([west, east, route[-1]], [west, east])

    for process in floor.processes.values():
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE_S) == 0


def test_owners_have_their_say_and_a_node_outlives_a_crash(floor):
    courier, tug = floor.courier, floor.tug
    courier.is_held = True
    floor.start(confirm="true")
    for nonsense in ["[1]", "{", '{"start": 3}', '{"begin": "ward"}', '{"closed": ["wart"]}']:
        courier.order("mission", nonsense)
    courier.order("mission", '{"closed": ["ward"]}')
    offer = floor.duty(tug, "consider")
    assert [place["name"] for place in offer["closed"]] == ["ward"]
    tug.order("done", offer["ticket"] + 1)
    tug.order("decline", offer["ticket"])
    floor.until(lambda: "failed" in courier.kinds() and "failed" in tug.kinds())
    floor.duty(courier, "idle")

    courier.order("mission", "")
    tug.order("done", floor.duty(tug, "consider")["ticket"])
    door = floor.duty(courier, "go-to")["target"]
    floor.until(lambda: courier.goals)

    floor.processes["courier"].kill()
    floor.processes["courier"].wait()
    courier.goals.clear()
    floor.processes["courier"] = subprocess.Popen(floor.command("courier", confirm="true"))
    floor.until(lambda: courier.goals == [tuple(door["position"])])

    def is_halted():
        courier.order("blocked", door["name"])  # The first may come before the new node has found its sender.
        return courier.position in courier.goals

    floor.until(is_halted)
    assert floor.duty(tug, "consider")["closed"] == [door]


def test_an_error_in_the_player_file_stays_off_the_network(floor, tmp_path):
    (tmp_path / "tug.toml").write_text('player = "tug"\nprefers = ["theatre > wart"]\n')
    ended = subprocess.run(floor.command("tug", player=tmp_path / "tug.toml"), capture_output=True, text=True)
    assert ended.returncode == 2
    # What goes through the logger, and so to /rosout, begins with its level.
    assert ended.stderr.startswith("error: ") and "theatre > wart" in ended.stderr
