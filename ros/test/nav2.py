"""A stand-in for Nav2 with its default parameters, on a real action server. It keeps these rules of Nav2:

- It listens on `goal_pose` before it is active, and passes each pose to its own action, which rejects it.
- A new goal aborts the one before.
- It plans its own shortest path round the walls. It knows no zones, and does not read `leg`.
- For a goal that it cannot reach it takes a place within 0.5 m, and without one it aborts.
- It succeeds 0.25 m before the end of its path.
- AMCL publishes a pose only after each 0.25 m. TF has every step, by way of `odom`.
"""

import cmath
import heapq
import itertools
import math

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from rclpy.action import ActionClient, ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from robot import LATCHED, Owner, point
from test_msgs.action import Fibonacci
from tf2_msgs.msg import TFMessage

CELL_M = 0.25
PLANNER_TOLERANCE_M, GOAL_TOLERANCE_M, AMCL_STEP_M = 0.5, 0.25, 0.25
# Where odometry began, and which way the robot faced.
ODOM, ODOM_YAW = 3 - 2j, 1.0


def cell_of(position):
    return tuple(math.floor(it / CELL_M) for it in position)


def centre(cell):
    return tuple((it + 0.5) * CELL_M for it in cell)


def shortest_path(free, start, goal):
    """The centres of the cells after `start`, or `None`. A step cuts no corner of a wall."""
    before, heap = {}, [(0, 0, cell_of(start), None)]
    while heap and cell_of(goal) not in before:
        _, length, cell, parent = heapq.heappop(heap)
        if cell not in before:
            before[cell], (x, y) = parent, cell
            for to in itertools.product(range(x - 1, x + 2), range(y - 1, y + 2)):
                if to not in before and {to, (to[0], y), (x, to[1])} <= free:
                    longer = length + math.dist(cell, to)
                    heapq.heappush(heap, (longer + math.dist(to, cell_of(goal)), longer, to, cell))
    cell, path = min(before, key=lambda it: (it != cell_of(goal), math.dist(centre(it), goal))), []
    if math.dist(centre(cell), goal) > PLANNER_TOLERANCE_M:
        return None
    while before[cell] is not None:
        path.insert(0, centre(cell))
        cell = before[cell]
    return path


class Nav2(Owner):
    """`free` has the cells that are free in truth, whatever the world's map says."""

    def __init__(self, node, name, position, free, has_tf=True, **arguments):
        super().__init__(node, name, **arguments)
        self.node, self.position, self.free, self.has_tf = node, position, set(free), has_tf
        self.is_active, self.is_held, self.amcl_position = True, False, (math.inf, math.inf)
        self.goals, self.fates, self.track = [], [], [position]
        self.handle, self.ended, self.path = None, None, None
        self.amcl = node.create_publisher(PoseWithCovarianceStamped, f"/{name}/amcl_pose", LATCHED)
        self.tf = node.create_publisher(TFMessage, f"/{name}/tf", 100)
        self.static_tf = node.create_publisher(TFMessage, f"/{name}/tf_static", LATCHED)
        self.static_tf.publish(transform("base_footprint", "base_link", 0j, 0.0))
        self.serve()
        self.client = ActionClient(node, Fibonacci, f"/{name}/navigate_to_pose")
        node.create_subscription(PoseStamped, f"/{name}/goal_pose", lambda it: self.send(point(it)), 10)
        self.ticks = itertools.count()
        node.create_timer(0.02, self.step)

    def serve(self):
        # Any action will do. This one's goal is a number, which indexes `goals`.
        self.server = ActionServer(
            self.node,
            Fibonacci,
            f"/{self.name}/navigate_to_pose",
            self.execute,
            goal_callback=self.consider,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            callback_group=ReentrantCallbackGroup(),
        )

    def restart(self):
        """As after a crash, it forgets its goal and tells nobody."""
        self.handle = None
        self.server.destroy()
        self.serve()

    def send(self, goal):
        self.goals.append(goal)
        self.client.send_goal_async(Fibonacci.Goal(order=len(self.goals) - 1))

    def consider(self, _):
        if not self.is_active:
            self.fates.append("rejected")
        return GoalResponse.ACCEPT if self.is_active else GoalResponse.REJECT

    async def execute(self, handle):
        if self.handle is not None:
            self.end("preempted", self.handle.abort)
        self.handle, self.ended = handle, Future()
        self.path = shortest_path(self.free, self.position, self.goals[handle.request.order])
        await self.ended
        return Fibonacci.Result()

    def end(self, fate, tell):
        tell()
        self.fates.append(fate)
        self.ended.set_result(None)
        self.handle = None

    def step(self):
        """One transform for each tick, since a node in this process takes one message for each."""
        if next(self.ticks) % 2:
            if self.has_tf:
                self.tf.publish(transform("map", "odom", ODOM, ODOM_YAW))
            return
        if self.handle is not None:
            self.drive()
        if math.dist(self.position, self.amcl_position) > AMCL_STEP_M:
            self.amcl_position, message = self.position, PoseWithCovarianceStamped()
            message.header.frame_id = "map"
            message.pose.pose.position.x, message.pose.pose.position.y = self.position
            self.amcl.publish(message)
        if self.has_tf:
            in_odom = (complex(*self.position) - ODOM) * cmath.rect(1, -ODOM_YAW)
            self.tf.publish(transform("odom", "base_footprint", in_odom, 0.5))

    def drive(self):
        if self.handle.is_cancel_requested:
            self.end("cancelled", self.handle.canceled)
        elif self.path is None:
            self.end("aborted", self.handle.abort)
        elif not self.path or math.dist(self.position, self.path[-1]) <= GOAL_TOLERANCE_M:
            self.end("succeeded", self.handle.succeed)
        elif not self.is_held:
            self.position = self.path.pop(0)
            assert cell_of(self.position) in self.free
            self.track.append(self.position)


def transform(parent, child, shift, yaw):
    message = TFMessage(child_frame_id=child)
    message.header.frame_id = parent
    message.transform.translation.x, message.transform.translation.y = shift.real, shift.imag
    message.transform.rotation.z, message.transform.rotation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return message
