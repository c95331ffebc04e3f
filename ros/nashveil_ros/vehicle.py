"""The node. It carries frames and duties between `nashveil.Vehicle` and topics, and decides nothing."""

import dataclasses
import json
import signal
import sys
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

from .driver import Driver, Point

TICK_S = 0.05

# A result is followed by `idle` at once, so a subscriber that comes late is given several.
HISTORY = QoSProfile(depth=16, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class VehicleNode(Node):
    def __init__(self) -> None:
        super().__init__("nashveil")
        world, player, key, store = map(self._path, ["world", "player", "key", "store"])
        self._confirms: bool = self._setting("confirm", False)
        tolerance = self._setting("tolerance", 0.5)
        if not tolerance > 0:
            raise InputError("the parameter `tolerance` must be above 0")
        self._driver = Driver(self, self._setting("frame", "map"), tolerance)
        self._vehicle = nashveil.Vehicle(world, player, key=key, store=store)
        self._duty: Duty | None = None
        self._is_confirmed = self._has_goal = False

        self._link = self.create_publisher(UInt8MultiArray, "link", 32)
        self._status = self.create_publisher(String, "~/status", HISTORY)
        self._listen(UInt8MultiArray, "link", self._vehicle.receive)
        self._listen(String, "~/mission", self._propose)
        self._listen(String, "~/blocked", self._vehicle.blocked)
        self._listen(UInt32, "~/done", self._confirm)
        self._listen(UInt32, "~/decline", lambda ticket: self._vehicle.decline(self._duty_with(ticket)))
        # The link's timeouts go on while a simulator is paused.
        self.create_timer(TICK_S, self._advance, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self._advance()

    def _setting(self, name: str, default: Any) -> Any:
        return self.declare_parameter(name, default, ParameterDescriptor(read_only=True)).value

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

    def _propose(self, text: str) -> None:
        try:
            self._vehicle.propose(**json.loads(text or "{}"))
        except InputError:
            raise
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError('a mission is {"start": "PLACE@HOLDER", "closed": [..]}, or empty') from error

    def _confirm(self, ticket: int) -> None:
        self._duty_with(ticket)
        self._is_confirmed = True

    def _duty_with(self, ticket: int) -> Duty:
        if self._duty is None or self._duty.ticket != ticket:
            raise InputError(f"{ticket} is not the ticket of the present duty")
        return self._duty

    def _advance(self) -> None:
        """Polls until there is nothing more to send or to report."""
        while True:
            duty = self._vehicle.poll()
            if duty.frame is not None:
                self._link.publish(UInt8MultiArray(data=duty.frame))
            if duty != self._duty:
                self._show(duty)
            if duty.target is not None and not self._has_goal:
                self._set_goal(duty, duty.target)
            self._driver.announce()
            if self._is_done(duty):
                self._vehicle.done(duty)
            elif duty.frame is None:
                return

    def _show(self, duty: Duty) -> None:
        if self._duty is None or self._duty.ticket != duty.ticket:
            self._driver.halt()
            self._is_confirmed = self._has_goal = False
            detail = duty.target.name if duty.target else duty.outcome or duty.reason
            self.get_logger().info(f"{duty.kind}: {detail}" if detail else duty.kind)
        self._duty = duty
        status = dataclasses.asdict(duty)
        del status["frame"], status["wait_ms"]
        self._status.publish(String(data=json.dumps(status)))

    def _set_goal(self, duty: Duty, target: Place) -> None:
        if duty.kind != "go-to":
            self._driver.meet_at(_position(target))
        elif self._driver.position is not None:
            self._driver.drive(list(map(_position, self._vehicle.way(self._driver.position))))
        else:
            warning = "the leg waits for a pose on `robot_pose` or `amcl_pose`"
            self.get_logger().warning(warning, throttle_duration_sec=10)
            return
        self._has_goal = True

    def _is_done(self, duty: Duty) -> bool:
        if duty.kind in ("idle", "wait"):
            return False
        is_there = duty.target is None or self._driver.has_arrived()
        needs_word = self._confirms and duty.kind in ("consider", "hand-over", "take-over", "end")
        return is_there and (self._is_confirmed or not needs_word)


def _position(place: Place) -> Point:
    if place.position is None:
        raise InputError(f"`{place.name}` has no position: the node needs a map in metres")
    return place.position


def main() -> int:
    # The handlers of rclpy would shut it down in the middle of a callback, which then fails.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    stops: list[int] = []
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda number, _: stops.append(number))
    try:
        node, executor = VehicleNode(), SingleThreadedExecutor()
        executor.add_node(node)
        while not stops:
            executor.spin_once()
    except nashveil.Error as error:
        # It may quote the player file, and the logger would publish that on /rosout.
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    finally:
        rclpy.try_shutdown()
    return 0
