"""The robot's side of the node: goals out, poses in."""

import math
from collections.abc import Sequence
from itertools import pairwise

from geometry_msgs.msg import Pose, PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Path
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from std_msgs.msg import Header

Point = tuple[float, float]

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Driver:
    """Sends the robot along one way at a time, and knows when it has arrived."""

    def __init__(self, node: Node, frame: str, tolerance: float) -> None:
        self._node, self._frame, self._tolerance = node, frame, tolerance
        self._pose: Pose | None = None
        self._goal: PoseStamped | None = None
        # How many subscribers there were when the goal was last published.
        self._listeners = 0
        self._goals = node.create_publisher(PoseStamped, "goal_pose", 10)
        self._legs = node.create_publisher(Path, "leg", LATCHED)
        node.create_subscription(PoseStamped, "robot_pose", self._on_pose, qos_profile_sensor_data)
        # AMCL is silent while the robot stands, and keeps its last pose for those who come late.
        node.create_subscription(PoseWithCovarianceStamped, "amcl_pose", self._on_amcl_pose, LATCHED)

    @property
    def position(self) -> Point | None:
        return None if self._pose is None else _point(self._pose)

    def drive(self, way: Sequence[Point]) -> None:
        """Publishes a leg, and makes its end the goal."""
        headings = [_heading(*step) for step in pairwise(way)] or [0.0]
        poses = list(map(self._stamped, way, [*headings, headings[-1]]))
        self._legs.publish(Path(header=self._header(), poses=poses))
        self._goal, self._listeners = poses[-1], 0

    def meet_at(self, point: Point) -> None:
        """Sets a goal for a robot that carries nothing, and may go as it likes."""
        self._goal, self._listeners = self._stamped(point, _heading(self.position or point, point)), 0

    def halt(self) -> None:
        """Drops the goal. A topic cannot cancel one, so a robot still on its way is sent to where it is."""
        if self._goal is not None and self._pose is not None and not self.has_arrived():
            self._legs.publish(Path(header=self._header()))
            self._goals.publish(PoseStamped(header=self._header(), pose=self._pose))
        self._goal = None

    def has_arrived(self) -> bool:
        if self._goal is None or self._pose is None:
            return False
        return math.dist(_point(self._pose), _point(self._goal.pose)) <= self._tolerance

    def announce(self) -> None:
        """Publishes a new goal, and the same again for a navigator that has started since."""
        listeners = self._goals.get_subscription_count()
        if self._goal is not None and listeners > self._listeners and not self.has_arrived():
            self._goals.publish(PoseStamped(header=self._header(), pose=self._goal.pose))
        self._listeners = listeners

    def _on_pose(self, message: PoseStamped) -> None:
        if message.header.frame_id == self._frame:
            self._pose = message.pose
        else:
            warning = f"poses in `{message.header.frame_id}` are ignored: the map's frame is `{self._frame}`"
            self._node.get_logger().warning(warning, once=True)

    def _on_amcl_pose(self, message: PoseWithCovarianceStamped) -> None:
        self._on_pose(PoseStamped(header=message.header, pose=message.pose.pose))

    def _header(self) -> Header:
        return Header(frame_id=self._frame, stamp=self._node.get_clock().now().to_msg())

    def _stamped(self, point: Point, heading: float) -> PoseStamped:
        pose = Pose()
        pose.position.x, pose.position.y = point
        pose.orientation.z, pose.orientation.w = math.sin(heading / 2), math.cos(heading / 2)
        return PoseStamped(header=self._header(), pose=pose)


def _point(pose: Pose) -> Point:
    return pose.position.x, pose.position.y


def _heading(start: Point, end: Point) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])
