"""Two nodes with their robots, on 127.0.0.1."""

import pathlib
import re
import socket
import subprocess
import sys
import time
import xml.etree.ElementTree as xml

import rclpy
from rclpy.action import ActionServer
from rclpy.executors import SingleThreadedExecutor

HOSPITAL = pathlib.Path(__file__).parents[2] / "scenarios/hospital"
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
    # The first line of the script cannot name a Python whose path has a space.
    return [sys.executable, prefix / "lib" / node.get("pkg") / node.get("exec"), *words]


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
        self.prefix, self.folder, self.scenario = prefix, folder, HOSPITAL
        self.robots, self.processes, self.nodes = [], {}, {}
        subprocess.run([sys.executable, "-m", "nashveil", "keygen", folder / "link.key"], check=True)
        self.node, self.executor = rclpy.create_node("floor"), SingleThreadedExecutor()
        self.executor.add_node(self.node)
        assert udp_addresses("self") == {"127.0.0.1"}

    def add(self, kind, *arguments, **keywords):
        self.robots.append(kind(self.node, *arguments, **keywords))
        return self.robots[-1]

    def command(self, name, **arguments):
        player = name.partition("_")[0]
        paths = {"world": self.scenario / "world.toml", "player": self.scenario / f"{player}.toml"}
        paths |= {"key": self.folder / "link.key", "store": self.folder / name}
        return command_of_launch_file(self.prefix, **{"namespace": f"/{name}", **paths, **arguments})

    def launch(self, **arguments):
        """Gives each robot its node, in a process of its own."""
        for robot in self.robots:
            self.processes[robot.name] = subprocess.Popen(self.command(robot.name, **arguments))
        self.until(lambda: all(robot.is_heard() for robot in self.robots))
        for process in self.processes.values():
            assert udp_addresses(process.pid) == {"127.0.0.1"}

    def start(self, **arguments):
        """The same in this process, which is quicker."""
        from nashveil_ros.vehicle import VehicleNode

        for robot in self.robots:
            words = self.command(robot.name, **{"retry_s": 0.3, **robot.arguments, **arguments})[2:]
            self.nodes[robot.name] = VehicleNode(cli_args=words)
            self.executor.add_node(self.nodes[robot.name])
        self.until(lambda: all(robot.is_heard() for robot in self.robots))

    def until(self, is_met):
        deadline = time.monotonic() + PATIENCE_S
        while not is_met():
            assert time.monotonic() < deadline, [(it.kinds(), it.driving) for it in self.robots]
            assert all(process.poll() is None for process in self.processes.values())
            self.executor.spin_once(timeout_sec=0.05)

    def settle(self):
        """Lets the nodes in this process take every order that has been given."""
        for robot in self.robots:
            assert all(it.wait_for_all_acked() for it in robot.orders.values())
        # Each turn takes one message, and no test gives so many.
        for _ in range(100):
            self.executor.spin_once(timeout_sec=0)

    def duty(self, robot, kind):
        """Waits until that is the robot's duty."""
        self.until(lambda: robot.kinds()[-1] == kind)
        return robot.statuses[-1]

    def result(self, robot):
        """Waits for the end of the robot's first job."""
        self.until(lambda: {"finished", "failed"} & set(robot.kinds()))
        return next(it for it in robot.statuses if it["kind"] in ("finished", "failed"))

    def clear(self):
        for process in self.processes.values():
            process.kill()
            process.wait()
        self.executor.shutdown()
        # A node does not destroy its action servers, and the next test would find them.
        for server in [it for it in self.node.waitables if isinstance(it, ActionServer)]:
            server.destroy()
        for node in [*self.nodes.values(), self.node]:
            node.destroy_node()
