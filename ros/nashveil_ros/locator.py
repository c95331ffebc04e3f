"""Where the robot is: its pose, from TF or from a topic, and its level."""

import cmath
import math
from collections import deque
from collections.abc import Sequence
from typing import Any

from geometry_msgs.msg import Pose, PoseStamped, PoseWithCovarianceStamped, Transform
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from std_msgs.msg import String

try:
    from tf2_msgs.msg import TFMessage
except ImportError:
    TFMessage = None

Point = tuple[float, float]

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Only the latest transforms count, and a node that is short of time would lag by its whole queue.
TF = QoSProfile(depth=10)
STATIC_TF = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
TRAIL_LENGTH = 100


class Locator:
    """The latest pose counts, whichever source it came from."""

    def __init__(self, node: Node, frame: str, base_frame: str, levels: Sequence[str]) -> None:
        self._node, self._frame, self._base_frame, self._levels = node, frame, base_frame, levels
        self.pose: Pose | None = None
        self.trail: deque[Point] = deque(maxlen=TRAIL_LENGTH)
        """The positions that nobody has looked at yet, oldest first."""
        self.level = levels[0] if len(levels) == 1 else None
        # Each frame's parent, and where the frame lies in it.
        self._tree: dict[str, tuple[str, Transform]] = {}
        node.create_subscription(PoseStamped, "robot_pose", self._on_pose, qos_profile_sensor_data)
        # AMCL publishes only after each 0.25 m, and keeps its last pose for those who come late.
        node.create_subscription(PoseWithCovarianceStamped, "amcl_pose", self._on_amcl_pose, LATCHED)
        node.create_subscription(String, "level", self._on_level, LATCHED)
        if TFMessage is None:
            node.get_logger().warning("tf2_msgs is not installed, so the pose is not taken from TF")
        else:
            # As in Nav2, these are in the robot's namespace.
            node.create_subscription(TFMessage, "tf", self._on_tf, TF)
            node.create_subscription(TFMessage, "tf_static", self._on_tf, STATIC_TF)

    @property
    def position(self) -> Point | None:
        return None if self.pose is None else point_of(self.pose)

    def distance_to(self, point: Point) -> float:
        return math.inf if self.position is None else math.dist(self.position, point)

    def _on_level(self, message: String) -> None:
        if self._levels:
            self.level = message.data
            if self.level not in self._levels:
                self._node.get_logger().warning(f"the level `{self.level}` is none of {list(self._levels)}")

    def _on_pose(self, message: PoseStamped) -> None:
        if message.header.frame_id == self._frame:
            self._take(message.pose)
        else:
            warning = f"poses in `{message.header.frame_id}` are ignored: the map's frame is `{self._frame}`"
            self._node.get_logger().warning(warning, once=True)

    def _on_amcl_pose(self, message: PoseWithCovarianceStamped) -> None:
        self._on_pose(PoseStamped(header=message.header, pose=message.pose.pose))

    def _on_tf(self, message: Any) -> None:
        for it in message.transforms:
            self._tree[it.child_frame_id.lstrip("/")] = it.header.frame_id.lstrip("/"), it.transform
        base, own = self._lineage(self._base_frame), self._lineage(self._frame)
        has_moved = any(it.child_frame_id.lstrip("/") in base + own for it in message.transforms)
        if has_moved and base[-1] == own[-1]:
            (position, heading), (origin, turn) = self._in_root(base), self._in_root(own)
            there = (position - origin) / turn
            self._take(pose_at((there.real, there.imag), cmath.phase(heading / turn)))

    def _take(self, pose: Pose) -> None:
        """A localiser that has diverged sends NaN, and the robot's place is then unknown."""
        self.pose = pose if all(map(math.isfinite, point_of(pose))) else None
        if self.position is not None:
            self.trail.append(self.position)

    def _lineage(self, frame: str) -> list[str]:
        """A frame and its ancestors."""
        frames = [frame]
        while frames[-1] in self._tree and (parent := self._tree[frames[-1]][0]) not in frames:
            frames.append(parent)
        return frames

    def _in_root(self, lineage: list[str]) -> tuple[complex, complex]:
        """Where the first frame lies on the floor of the last, and which way it faces."""
        position, heading = 0j, 1 + 0j
        for frame in lineage[:-1]:
            transform = self._tree[frame][1]
            shift, it = transform.translation, transform.rotation
            yaw = math.atan2(2 * (it.w * it.z + it.x * it.y), 1 - 2 * (it.y * it.y + it.z * it.z))
            turn = cmath.rect(1, yaw)
            position, heading = complex(shift.x, shift.y) + turn * position, turn * heading
        return position, heading


def point_of(pose: Pose) -> Point:
    return pose.position.x, pose.position.y


def pose_at(point: Point, heading: float) -> Pose:
    pose = Pose()
    pose.position.x, pose.position.y = point
    pose.orientation.z, pose.orientation.w = math.sin(heading / 2), math.cos(heading / 2)
    return pose
