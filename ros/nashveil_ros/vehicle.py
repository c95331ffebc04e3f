"""The node. It carries frames, duties and reports between `nashveil.Vehicle`, the topics and the robot."""

import dataclasses
import json
import signal
import sys
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

import nashveil
import rclpy
from nashveil import Duty, InputError, Place
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.clock import Clock, ClockType  # type: ignore[attr-defined]
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import String, UInt8MultiArray, UInt32

from .driver import Driver, Limits, State
from .errand import Errand
from .locator import Locator
from .navigator import Navigator

TICK_S = 0.05
# A parameter cannot be left without a value.
RANDOM = -1
# How long a node that ends waits for its goal to be cancelled.
STOP_S = 3.0

HINDRANCES = {
    "no-pose": "the robot's pose is needed, from TF, `robot_pose` or `amcl_pose`",
    "no-level": "the robot's level is needed, on `level`",
    "no-navigator": "nothing listens on `goal_pose` or `leg`: is Nav2 running, in this node's namespace?",
    "rejected": "the navigator does not take the goal: is Nav2 active, and the robot localised?",
    "displaced": "the navigator has another's goal, and the job waits for its end",
    "lift": "the robot must ride to another level, and say so on `level`",
}

# A result is followed by `idle` at once, so a subscriber that comes late is given several.
HISTORY = QoSProfile(depth=16, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class VehicleNode(Node):
    def __init__(self, **options: Any) -> None:
        super().__init__("nashveil", **options)
        world, player, key, store = map(self._path, ["world", "player", "key", "store"])
        self._confirms: bool = self._setting("confirm", False)
        tolerance, frame = self._positive("tolerance", 0.5), self._setting("frame", "map")
        # Nav2 may plan to 0.5 m from a goal and stop 0.25 m short, and AMCL may be 0.25 m behind.
        success_tolerance = max(tolerance, self._positive("success_tolerance", 1.0))
        self._limits = Limits(tolerance, success_tolerance, self._positive("tries", 4))
        action, retry_s = self._setting("action", "navigate_to_pose"), self._positive("retry_s", 2.0)

        fleet, address = self._setting("fleet", False), self._setting("address", RANDOM)
        address = None if address == RANDOM else address
        self._vehicle = nashveil.Vehicle(world, player, key=key, store=store, fleet=fleet, address=address)
        self._locator = Locator(self, frame, self._setting("base_frame", "base_link"), self._vehicle.levels)
        self._navigator = Navigator(self, frame, action, retry_s)
        self._driver = Driver(self, self._locator, self._navigator, self._limits)
        self._duty: Duty | None = None
        # The last `hand-over` that gave way to another duty.
        self._handover: Duty | None = None
        self._errand: Errand | None = None
        self._reported_stray: Place | None = None
        # How often the robot has strayed in this job, on its way to each target.
        self._strays: Counter[Place | None] = Counter()
        self._is_confirmed = self._is_stopping = False
        self._driving_text = ""

        self._link = self.create_publisher(UInt8MultiArray, "link", 32)
        self._status = self.create_publisher(String, "~/status", HISTORY)
        self._driving = self.create_publisher(String, "~/driving", HISTORY)
        self._listen(UInt8MultiArray, "link", self._vehicle.receive)
        self._listen_to_json("~/mission", self._propose, '{"start": "PLACE@HOLDER", "only": ["OUTCOME"]}')
        self._listen_to_json("~/accept", self._accept, '{"ticket": 1, "first": "OUTCOME"}')
        self._listen(String, "~/blocked", self._vehicle.blocked)
        self._listen(UInt32, "~/done", self._confirm)
        self._listen(UInt32, "~/decline", lambda ticket: self._vehicle.decline(self._duty_with(ticket)))
        self._listen(UInt32, "~/abandon", lambda ticket: self._vehicle.abandon(self._duty_with(ticket)))
        # The link's timeouts go on while a simulator is paused.
        self.create_timer(TICK_S, self._advance, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self._advance()

    def _setting(self, name: str, default: Any) -> Any:
        return self.declare_parameter(name, default, ParameterDescriptor(read_only=True)).value

    def _positive(self, name: str, default: float) -> Any:
        if not (value := self._setting(name, default)) > 0:
            raise InputError(f"the parameter `{name}` must be above 0")
        return value

    def _path(self, name: str) -> str:
        path: str = self._setting(name, "")
        if not path:
            raise InputError(f"the parameter `{name}` is needed")
        return path

    def _listen(self, kind: Any, topic: str, act: Callable[[Any], None]) -> None:
        def on_message(message: Any) -> None:
            try:
                act(message.data)
            except InputError as error:
                self.get_logger().warning(f"{topic}: {error}")
            self._advance()

        self.create_subscription(kind, topic, on_message, 32)

    def _listen_to_json(self, topic: str, act: Callable[..., None], form: str) -> None:
        def on_text(text: str) -> None:
            try:
                act(**json.loads(text or "{}"))
            except InputError:
                raise
            except (TypeError, ValueError, RecursionError) as error:
                raise InputError(f"the message must be JSON, such as {form}") from error

        self._listen(String, topic, on_text)

    def _propose(self, first: str | None = None, last: str | None = None, **mission: Any) -> None:
        is_idle = self._duty is not None and self._duty.kind == "idle"
        if not is_idle or (first is None and last is None):
            return self._vehicle.propose(**mission)
        self._vehicle.put(first=first, last=last)
        try:
            self._vehicle.propose(**mission)
        except Exception:
            self._vehicle.put()
            raise

    def _accept(self, ticket: int, **outcomes: str) -> None:
        if self._duty_with(ticket).kind != "consider":
            raise InputError("there is no mission to accept")
        if outcomes:
            self._vehicle.put(**outcomes)
        self._is_confirmed = True

    def _confirm(self, ticket: int) -> None:
        # A giver may have let go just as the taker called the handover off. The vehicle must hear of that.
        if self._handover is not None and self._handover.ticket == ticket:
            return self._vehicle.done(self._handover)
        self._duty_with(ticket)
        self._is_confirmed = True

    def _duty_with(self, ticket: int) -> Duty:
        if self._duty is None or self._duty.ticket != ticket:
            raise InputError(f"{ticket} is not the ticket of the present duty")
        return self._duty

    def _advance(self) -> None:
        """Polls until there is nothing more to send or to report."""
        while not self._is_stopping:
            duty = self._vehicle.poll()
            if duty.frame is not None:
                self._link.publish(UInt8MultiArray(data=duty.frame))
            if self._report_letting_go(duty):
                continue
            errand = self._show(duty)
            state = errand.step()
            self._show_driving(state, errand)
            if not self._report(duty, state, errand) and duty.frame is None:
                return

    def _report_letting_go(self, duty: Duty) -> bool:
        """An owner's `done` waits for the robot to arrive. It still counts if the taker is blocked first."""
        before = self._duty
        if before is None or (before.kind, duty.kind) != ("hand-over", "consider") or not self._is_confirmed:
            return False
        self._is_confirmed = False
        self._vehicle.done(before)
        return True

    def _show(self, duty: Duty) -> Errand:
        """Publishes a duty that has changed, and gives its errand."""
        if self._errand is None or self._duty is None or self._duty.ticket != duty.ticket:
            self._driver.halt()
            if self._duty is not None and self._duty.kind == "hand-over":
                self._handover = self._duty
            self._errand = Errand(duty, self._vehicle, self._locator, self._driver, self._limits.tolerance)
            self._is_confirmed, self._reported_stray = False, None
            detail = duty.target.name if duty.target else duty.outcome or duty.reason
            self.get_logger().info(f"{duty.kind}: {detail}" if detail else duty.kind)
        if self._duty is None or self._duty.job != duty.job:
            self._strays.clear()
        if duty != self._duty:
            self._duty = duty
            status = {**dataclasses.asdict(duty), "address": self._vehicle.address}
            del status["frame"], status["wait_ms"]
            self._status.publish(String(data=json.dumps(status)))
        return self._errand

    def _show_driving(self, state: State, errand: Errand) -> None:
        stray = errand.stray and errand.stray.name
        text = json.dumps({"state": state, "next_level": errand.next_level, "stray": stray})
        if text != self._driving_text:
            self._driving_text = text
            self._driving.publish(String(data=text))
        if state in HINDRANCES:
            self.get_logger().warning(HINDRANCES[state], throttle_duration_sec=10)

    def _report(self, duty: Duty, state: State, errand: Errand) -> bool:
        """Tells the vehicle what the robot has done, and says whether it took that."""
        try:
            if errand.stray is not None and errand.stray != self._reported_stray:
                self._report_stray(duty, errand.stray)
            # Nav2 goes round an obstacle by another zone, and the plan would fetch it back for ever.
            elif state == "blocked" or (
                duty.kind == "go-to" and self._strays[duty.target] >= self._limits.tries
            ):
                self._vehicle.blocked(duty.target)
            elif self._is_done(duty, state):
                self._vehicle.done(duty)
            else:
                return False
        except InputError as error:
            self.get_logger().warning(str(error), throttle_duration_sec=10)
            return False
        return True

    def _report_stray(self, duty: Duty, stray: Place) -> None:
        self._reported_stray = stray
        self._strays[duty.target] += 1
        self.get_logger().warning(f"the robot has left its leg, and is at `{stray.name}`")
        try:
            self._vehicle.reached(stray)
        except InputError:
            # The mission has no such play, as the place is closed, so any outcome might be false.
            self._vehicle.abandon(duty)

    def _is_done(self, duty: Duty, state: State) -> bool:
        if duty.kind in ("idle", "wait"):
            return False
        is_there = duty.target is None or state == "arrived"
        if self._confirms and duty.kind in ("consider", "hand-over", "take-over", "end"):
            return is_there and self._is_confirmed
        # Had the giver let go at once, a taker that is then blocked would leave the parcel in doubt.
        return is_there and (duty.kind != "hand-over" or duty.taken)

    def stop(self, executor: SingleThreadedExecutor) -> None:
        """Stops the robot, which nobody would watch. The job stays in the store."""
        self._is_stopping = True
        self._driver.halt()
        deadline = time.monotonic() + STOP_S
        while self._navigator.is_driving() and time.monotonic() < deadline:
            self._driver.step()
            executor.spin_once()


def main() -> int:
    # The handlers of rclpy would shut it down in the middle of a callback, which then fails.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    stops: list[int] = []
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda number, _: stops.append(number))
    try:
        node, executor = VehicleNode(), SingleThreadedExecutor()
        executor.add_node(node)
        try:
            while not stops:
                executor.spin_once()
        finally:
            node.stop(executor)
    except nashveil.Error as error:
        # It may quote the player file, and the logger would publish that on /rosout.
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    finally:
        rclpy.try_shutdown()
    return 0
