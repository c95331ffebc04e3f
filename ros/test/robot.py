"""A simulated robot, and the owner who watches its node."""

import json
import math

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Path
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import String, UInt32

STEP_M = 0.4
LATCHED = QoSProfile(depth=16, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def point(stamped):
    return stamped.pose.position.x, stamped.pose.position.y


class Owner:
    """Watches a node and gives it orders. `arguments` are for the node's launch file."""

    def __init__(self, node, name, **arguments):
        self.name, self.arguments, self.statuses, self.driving = name, arguments, [], []
        for topic, heard in {"status": self.statuses, "driving": self.driving}.items():
            node.create_subscription(
                String,
                f"/{name}/nashveil/{topic}",
                lambda it, to=heard: to.append(json.loads(it.data)),
                LATCHED,
            )
        orders = dict.fromkeys(["mission", "accept", "blocked"], String)
        orders |= dict.fromkeys(["done", "decline", "abandon"], UInt32)
        self.orders = {
            topic: node.create_publisher(kind, f"/{name}/nashveil/{topic}", 10)
            for topic, kind in orders.items()
        }

    def is_heard(self):
        return self.statuses and all(it.get_subscription_count() for it in self.orders.values())

    def order(self, topic, data):
        self.orders[topic].publish(self.orders[topic].msg_type(data=data))

    def kinds(self):
        return [status["kind"] for status in self.statuses]

    def states(self):
        return [it["state"] for it in self.driving]


class Follower(Owner):
    """A robot without Nav2. It follows a leg that ends at its goal, and goes straight to any other goal."""

    def __init__(self, node, name, position, has_amcl=False, **arguments):
        super().__init__(node, name, **arguments)
        self.position, self.has_amcl = position, has_amcl
        self.ahead, self.goals, self.legs, self.track = [], [], [], []
        self.is_held = False
        kind, topic = (PoseWithCovarianceStamped, "amcl_pose") if has_amcl else (PoseStamped, "robot_pose")
        self.poses = node.create_publisher(kind, f"/{name}/{topic}", LATCHED)
        node.create_subscription(PoseStamped, f"/{name}/goal_pose", self.on_goal, 10)
        node.create_subscription(Path, f"/{name}/leg", self.on_leg, LATCHED)
        node.create_timer(0.04, self.step)

    def on_goal(self, goal):
        assert goal.header.frame_id == "map"
        self.goals.append(point(goal))
        self.choose_way()

    def on_leg(self, leg):
        self.legs.append(list(map(point, leg.poses)))
        self.choose_way()

    def choose_way(self):
        is_on_leg = self.legs and self.legs[-1][-1:] == self.goals[-1:]
        self.ahead = list(self.legs[-1]) if is_on_leg else self.goals[-1:]

    def step(self):
        if self.ahead and not self.is_held:
            share = STEP_M / max(math.dist(self.position, self.ahead[0]), STEP_M)
            moved = tuple(
                own + share * (to - own) for own, to in zip(self.position, self.ahead[0], strict=True)
            )
            self.position = self.ahead.pop(0) if share == 1 else moved
            self.track.append(self.position)
        message = self.poses.msg_type()
        message.header.frame_id = "map"
        pose = message.pose.pose if self.has_amcl else message.pose
        pose.position.x, pose.position.y = self.position
        self.poses.publish(message)
