"""Takes the robot along one way at a time, and knows when it has arrived or cannot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from geometry_msgs.msg import Pose, PoseStamped
from nav_msgs.msg import Path
from rclpy.node import Node

from .locator import LATCHED, Locator, Point, point_of, pose_at
from .navigator import Navigator

State = Literal[
    "idle",
    "no-pose",
    "no-level",
    "no-navigator",
    "rejected",
    "displaced",
    "driving",
    "lift",
    "arrived",
    "blocked",
]

# Nav2 plans its own path to each goal. With goals this near, it has little reason to leave the way.
SPACING_M = 2.0
# The next goal is given this far before a waypoint: on a straight early enough not to stop,
# and at a corner late enough not to cut it.
STRAIGHT_M, CORNER_M = 1.0, 0.25
CORNER_RADIANS = 0.3


@dataclass(frozen=True)
class Limits:
    tolerance: float
    """How near its goal the robot has arrived."""
    success_tolerance: float
    """How near its goal it has arrived if the navigator says so."""
    tries: int
    """How many goals in a row fail before the way counts as blocked."""


@dataclass(frozen=True)
class Waypoint:
    pose: Pose
    passed_within: float


class Driver:
    def __init__(self, node: Node, locator: Locator, navigator: Navigator, limits: Limits) -> None:
        self._locator, self._navigator, self._limits = locator, navigator, limits
        self._legs = node.create_publisher(Path, "leg", LATCHED)
        self._ahead: list[Waypoint] = []
        self._goal: Waypoint | None = None
        self._failures = 0
        self._is_in_doubt = False
        # Where it last arrived. It is still there for the next duty, even if it stopped a little short.
        self._reached: Point | None = None

    def drive(self, way: Sequence[Point]) -> None:
        """Publishes a leg, and follows it."""
        headings = [_heading(*step) for step in pairwise(way)] or [0.0]
        poses = list(map(pose_at, way, [*headings, headings[-1]]))
        header = self._navigator.header()
        self._legs.publish(Path(header=header, poses=[PoseStamped(header=header, pose=it) for it in poses]))
        self._ahead, self._failures = _waypoints(poses, headings), 0

    def meet_at(self, point: Point) -> None:
        """Sets a goal for a robot that carries nothing, and may go as it likes."""
        pose = pose_at(point, _heading(self._locator.position or point, point))
        self._ahead, self._failures = [Waypoint(pose, 0)], 0

    def halt(self) -> None:
        if self._ahead and self._locator.pose is not None and not self._has_arrived():
            self._legs.publish(Path(header=self._navigator.header()))
            self._navigator.stop_at(self._locator.pose)
        self._ahead = []
        self._aim(None)

    def step(self) -> State:
        self._navigator.look_around()
        state = self._choose_goal()
        fate = self._navigator.step()
        if state != "driving":
            return state
        if fate == "succeeded" or fate == "failed":
            return self._conclude(fate == "succeeded")
        self._is_in_doubt = False
        if fate != "driving":
            return fate
        if not self._navigator.is_there and not self._legs.get_subscription_count():
            return "no-navigator"
        return "no-pose" if self._locator.pose is None else "driving"

    def _choose_goal(self) -> State:
        if not self._ahead:
            return "idle"
        while len(self._ahead) > 1 and self._distance_to(self._ahead[0]) <= self._ahead[0].passed_within:
            self._pass()
        if self._has_arrived():
            self._reached = point_of(self._ahead[-1].pose)
            self._aim(None)
            return "arrived"
        self._reached = None
        if self._failures >= self._limits.tries:
            self._aim(None)
            return "blocked"
        # A navigator without Nav2's action is given the end alone, and may follow `leg`.
        self._aim(self._ahead[0 if self._navigator.has_action else -1])
        return "driving"

    def _conclude(self, has_succeeded: bool) -> State:
        """Acts on the end of a goal. Nav2 also succeeds at a place near a goal that it cannot reach."""
        if self._locator.pose is None:
            return "no-pose"
        if not has_succeeded or self._distance_to(self._ahead[0]) > self._limits.success_tolerance:
            # The pause before the next try also lets a late pose come in.
            if not self._is_in_doubt:
                self._is_in_doubt = True
                self._navigator.pause()
            if self._navigator.is_paused:
                return "driving"
            self._failures += 1
            # Something may stand on this one waypoint.
            if self._failures > 1 and len(self._ahead) > 1:
                del self._ahead[0]
        elif len(self._ahead) > 1:
            self._pass()
        else:
            self._reached = point_of(self._ahead[0].pose)
        self._aim(None)
        return "driving"

    def _pass(self) -> None:
        del self._ahead[0]
        self._failures = 0

    def _aim(self, goal: Waypoint | None) -> None:
        if goal is not self._goal:
            self._goal, self._is_in_doubt = goal, False
            self._navigator.want(None if goal is None else goal.pose)

    def _has_arrived(self) -> bool:
        # The end of a way may be near, and yet behind a wall.
        if self._navigator.has_action and len(self._ahead) > 1:
            return False
        end, limits = self._ahead[-1], self._limits
        was_there = self._reached == point_of(end.pose)
        return self._distance_to(end) <= (limits.success_tolerance if was_there else limits.tolerance)

    def _distance_to(self, waypoint: Waypoint) -> float:
        return self._locator.distance_to(point_of(waypoint.pose))


def _waypoints(poses: list[Pose], headings: list[float]) -> list[Waypoint]:
    """The ends and corners of a way, and enough of the places between them."""
    waypoints = [Waypoint(poses[0], STRAIGHT_M)]
    for (pose, following), (before, after) in zip(pairwise(poses[1:]), pairwise(headings), strict=True):
        if abs(math.remainder(after - before, math.tau)) > CORNER_RADIANS:
            waypoints.append(Waypoint(pose, CORNER_M))
        elif math.dist(point_of(waypoints[-1].pose), point_of(following)) > SPACING_M:
            waypoints.append(Waypoint(pose, STRAIGHT_M))
    return waypoints + [Waypoint(pose, 0) for pose in poses[1:][-1:]]


def _heading(start: Point, end: Point) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])
