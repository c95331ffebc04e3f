"""One goal at a time for the robot's navigator, and what became of it.

Nav2 turns each `goal_pose` into a goal of its action, and tells the sender nothing. So a goal that appears
in the action's status just after we have sent one is taken for ours. One that it rejects never appears.
"""

import time
from typing import Any, Literal

from action_msgs.msg import GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from geometry_msgs.msg import Pose, PoseStamped
from rclpy.node import Node
from rclpy.qos import qos_profile_action_status_default
from std_msgs.msg import Header

Fate = Literal["driving", "rejected", "displaced", "succeeded", "failed"]

RUNNING = (GoalStatus.STATUS_ACCEPTED, GoalStatus.STATUS_EXECUTING, GoalStatus.STATUS_CANCELING)


class Navigator:
    def __init__(self, node: Node, frame: str, action: str, retry_s: float) -> None:
        self._node, self._frame, self._retry_s = node, frame, retry_s
        self._goals = node.create_publisher(PoseStamped, "goal_pose", 10)
        self._cancels: Any = node.create_client(CancelGoal, f"{action}/_action/cancel_goal")
        self._status_topic = node.create_subscription(
            GoalStatusArray, f"{action}/_action/status", self._on_status, qos_profile_action_status_default
        ).topic_name

        self._wanted: Pose | None = None
        # How often the wanted goal has been sent, and the id under which the action has it.
        self._sent = 0
        self._id: bytes | None = None
        self._is_displaced = False
        # How many of the goals that appear before `_expected_until` are ours.
        self._expected, self._expected_until = 0, 0.0
        # Nothing is sent before this, unless what we wait for comes sooner.
        self._quiet_until = 0.0
        self._is_cancelling = False

        self._servers: set[bytes] = set()
        self._listeners = 0
        self._statuses: dict[bytes, int] = {}
        self._own: set[bytes] = set()

    @property
    def has_action(self) -> bool:
        """Whether the navigator tells of its goals, as Nav2 does, or only listens on `goal_pose`."""
        return bool(self._servers)

    @property
    def is_there(self) -> bool:
        return self.has_action or self._goals.get_subscription_count() > 0

    def header(self) -> Header:
        return Header(frame_id=self._frame, stamp=self._node.get_clock().now().to_msg())

    def want(self, goal: Pose | None) -> None:
        self._wanted, self._sent, self._id, self._is_displaced = goal, 0, None, False
        self._listeners = 0

    def pause(self) -> None:
        self._quiet_until = time.monotonic() + self._retry_s

    @property
    def is_paused(self) -> bool:
        return time.monotonic() < self._quiet_until

    def stop_at(self, pose: Pose) -> None:
        """A topic cannot cancel a goal, so a navigator without the action is sent to where it is."""
        if not self.has_action:
            self._goals.publish(PoseStamped(header=self.header(), pose=pose))

    def is_driving(self) -> bool:
        """Whether a goal of ours is running, or may be about to."""
        is_awaited = self._expected > 0 and time.monotonic() < self._expected_until
        return self.has_action and (is_awaited or bool(self._running() & self._own))

    def look_around(self) -> None:
        """Notices a navigator that has started, or started anew and so forgotten our goal."""
        publishers = self._node.get_publishers_info_by_topic(self._status_topic)
        servers = {bytes(it.endpoint_gid) for it in publishers}
        if servers - self._servers:
            self.want(self._wanted)
            # Its list of earlier goals must come first, or one of those would be taken for ours.
            self.pause()
        self._servers = servers

    def step(self) -> Fate:
        """Sends or cancels what is due."""
        if not self.has_action:
            return self._announce()
        if self._wanted is None:
            if not self.is_paused:
                self._cancel()
            return "driving"
        if self._id is None:
            if not self.is_paused:
                self._send(self._wanted)
            return "rejected" if self._sent > 1 else "driving"
        return self._fate_of(self._id)

    def _fate_of(self, goal: bytes) -> Fate:
        status = self._statuses.get(goal)
        if status in RUNNING:
            return "driving"
        if status == GoalStatus.STATUS_SUCCEEDED:
            return "succeeded"
        # Nav2 aborts a goal when it is given another. That says nothing about the way.
        if self._running() - self._own:
            self._is_displaced = True
        elif self._is_displaced:
            self.want(self._wanted)
        else:
            return "failed"
        return "displaced"

    def _announce(self) -> Fate:
        """Publishes a new goal, and the same again for a listener that has started since."""
        listeners = self._goals.get_subscription_count()
        if self._wanted is not None and listeners > self._listeners:
            self._goals.publish(PoseStamped(header=self.header(), pose=self._wanted))
        self._listeners = listeners
        return "driving"

    def _send(self, goal: Pose) -> None:
        self._goals.publish(PoseStamped(header=self.header(), pose=goal))
        self.pause()
        # If this repeats a goal that is only slow to appear, both will.
        self._expected, self._expected_until = 2 if self._sent else 1, self._quiet_until
        self._sent, self._is_cancelling = self._sent + 1, False

    def _cancel(self) -> None:
        for goal in self._running() & self._own:
            # With an id and no time, a request cancels that goal alone.
            request = CancelGoal.Request()
            request.goal_info.goal_id.uuid = list(goal)
            self._cancels.call_async(request)
            # Nav2 would abort a goal that came while it is cancelling.
            self.pause()
            self._is_cancelling = True

    def _running(self) -> set[bytes]:
        return {goal for goal, status in self._statuses.items() if status in RUNNING}

    def _on_status(self, message: GoalStatusArray) -> None:
        goals = sorted(
            message.status_list, key=lambda it: (it.goal_info.stamp.sec, it.goal_info.stamp.nanosec)
        )
        statuses = {bytes(it.goal_info.goal_id.uuid): it.status for it in goals}
        for goal in statuses:
            if goal not in self._statuses and self._expected and time.monotonic() < self._expected_until:
                self._own.add(goal)
                self._expected, self._quiet_until = self._expected - 1, 0.0
                self._id = goal if self._sent else None
        self._statuses = statuses
        self._own &= statuses.keys()
        if self._is_cancelling and not self._running() & self._own:
            self._is_cancelling, self._quiet_until = False, 0.0
