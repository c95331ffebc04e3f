"""One side of a real job: bytes in, bytes out."""

import json
import os
import re
import time
from dataclasses import dataclass, field
from typing import Any, Literal

from . import _native
from ._errors import warn
from ._graphs import Start, name_of, state_name
from ._inputs import Inputs, Player, World
from ._keys import Path


@dataclass(frozen=True)
class Place:
    """A place of the map. `position` is x and y in metres, or longitude and latitude, if the map has them."""

    name: str
    position: tuple[float, float] | None
    level: str | None = field(default=None, compare=False)
    """Its floor, if the map has several. A zone that spans several has none."""
    node: Any = field(default=None, compare=False, repr=False)
    """The graph's own node, or on any other map the place's name there. A zone has none."""


@dataclass(frozen=True)
class Duty:
    """What to send, what to do, and how the job stands. It comes again until it is done or overtaken."""

    kind: Literal["idle", "wait", "consider", "go-to", "hand-over", "take-over", "end", "finished", "failed"]
    target: Place | None
    """Where to go, hand over or take over."""
    at: Place
    """Where the parcel last was. Until there is a plan, that is the mission's start."""
    holder: str
    job: int
    """The same on both vehicles, and rising."""
    closed: tuple[Place, ...]
    outcome: str | None
    failure: str | None
    """Why the job failed, as a word such as `withheld` or `no-equilibrium`."""
    reason: str | None
    """The same, as a sentence."""
    conceded: tuple[str, ...]
    deviator: str | None
    taking_over: bool
    """It has confirmed a handover, and has not heard the giver's word. It must not move the parcel."""
    out_of_touch: bool
    ticket: int
    """It changes whenever there is a new duty."""
    frame: bytes | None = field(repr=False, compare=False)
    """Send this to the partner. A failure to send it is just one more loss."""
    wait_ms: int = field(compare=False)
    """Poll again after at most this long."""


class Vehicle:
    """The firmware's vehicle. It has no socket and no motors: it takes frames, and gives frames and duties.

    `key` is a file from `nashveil keygen`, the same for both vehicles. `store` is this vehicle's own folder,
    where it keeps its job, and its ledger if it has one. A new `Vehicle` on that store goes on from there.
    One of the two vehicles must be one that `mediates`. A request is sent `tries` times, `timeout_ms` apart.
    """

    def __init__(
        self,
        world: World | Path,
        player: Player | Path,
        *,
        key: Path,
        store: Path,
        mediates: bool = True,
        timeout_ms: int | None = None,
        tries: int | None = None,
    ) -> None:
        inputs = Inputs()
        paths = [inputs.world(world), inputs.player(player), os.fspath(key), os.fspath(store)]
        self._core = _native.Vehicle(paths, inputs.texts, mediates, timeout_ms, tries)
        self._nodes = inputs.nodes
        self.name = self._core.name()
        self.levels = tuple(self._core.levels())
        """The levels on which this vehicle can be. There are none unless the map has several."""
        warn(self._core.take_asides(), depth=1)

    def propose(self, start: Start | None = None, closed: object = ()) -> None:
        """Proposes a mission while idle. `start` is `PLACE@HOLDER` or a pair, by default the world's."""
        self._core.propose(state_name(start), self._nodes.closed(closed))

    def receive(self, frame: bytes | bytearray | memoryview) -> None:
        """Takes any bytes that came as one frame. A bad frame is dropped."""
        self._core.receive(memoryview(frame).tobytes())

    def poll(self, now_ms: int | None = None) -> Duty:
        """Call this after every other call, and when `wait_ms` is over. A simulation gives its own clock."""
        now_ms = time.monotonic_ns() // 1_000_000 if now_ms is None else now_ms
        frame, text = self._core.poll(now_ms % 2**32)
        fields = json.loads(text)
        fields.update(
            target=fields["target"] and self._place(fields["target"]),
            at=self._place(fields["at"]),
            closed=tuple(map(self._place, fields["closed"])),
            conceded=tuple(fields["conceded"]),
            failure=fields["failure"] and re.sub(r"\B(?=[A-Z])", "-", fields["failure"]).lower(),
        )
        return Duty(frame=frame, **fields)

    def way(self, origin: tuple[float, float] | None = None, level: str | None = None) -> list[Place]:
        """A shortest way to drive the `go-to` of the last poll, place by place, inside the leg's zone.

        Give the robot's position as `origin` if it is not at a landmark, as when a mission starts in a zone.
        Give its `level` too if that may not be the level on which the leg begins.
        """
        return list(map(self._place, json.loads(self._core.way(origin, level))))

    def stray(
        self, position: tuple[float, float], level: str | None = None, within: float = 0.5
    ) -> Place | None:
        """The landmark or zone at `position`, if that is no part of the `go-to` of the last poll.

        Report it with `reached`. On a graph the robot is at the nearest node, if `within` so many metres.
        """
        fields = json.loads(self._core.stray(position, level, within))
        return self._place(fields) if fields else None

    def done(self, duty: Duty) -> None:
        """Reports a duty as done. That takes a mission under `consider`, and acknowledges a result."""
        self._core.done(duty.ticket)

    def decline(self, duty: Duty) -> None:
        """Declines the mission of a `consider`."""
        self._core.decline(duty.ticket)

    def blocked(self, landmark: object) -> None:
        """Reports a landmark as impassable. The vehicles close it, and negotiate from where the parcel is."""
        self._core.blocked(_name(landmark))

    def reached(self, landmark: object) -> None:
        """Reports that the holder has come to a landmark, whether or not it was told to."""
        self._core.reached(_name(landmark))

    def hands_over_at(self, landmark: object) -> None:
        """Reports that the holder will hand over there, whatever the plan says."""
        self._core.hands_over_at(_name(landmark))

    def ended(self) -> None:
        """Reports that the holder has ended the job where it is, whatever the plan says."""
        self._core.ended()

    def set_player(self, player: Player | Path) -> None:
        """Gives a veiled vehicle another ranking, between jobs or under `consider`. It is not stored."""
        inputs = Inputs()
        self._core.set_player(inputs.player(player), inputs.texts)
        warn(self._core.take_asides(), depth=1)

    def close(self) -> None:
        """Unlocks the store. All is stored already, so a process may also just end."""
        self._core.close()

    def _place(self, fields: dict[str, Any]) -> Place:
        position, node = fields.get("position"), fields.get("node")
        node = node and self._nodes.find(node, self.name)
        return Place(fields["name"], position and tuple(position), fields.get("level"), node)

    def __enter__(self) -> "Vehicle":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Vehicle {self.name!r}>"


def _name(landmark: object) -> str:
    return landmark.name if isinstance(landmark, Place) else name_of(landmark)
