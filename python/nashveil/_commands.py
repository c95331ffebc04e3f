"""The tool's commands as functions. Each keyword is the flag of the same name."""

import json
import os
import pathlib
import tempfile
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from . import _native
from ._errors import InputError, warn
from ._graphs import Start, names, state_name
from ._inputs import Inputs, Player, World
from ._keys import Choose, Path, Privacy
from ._results import Audit, Negotiation, Result, Solution, Verdict

R = TypeVar("R", bound=Result)


def negotiate(
    world: World | Path,
    a: Player | Path,
    b: Player | Path,
    *,
    start: Start | None = None,
    closed: object = (),
    only: object = (),
    order: Iterable[object] | None = None,
    choose: Choose | None = None,
    plain: bool = False,
    privacy: Privacy | None = None,
    ledgers: Mapping[str, Path] | None = None,
    seed: int | None = None,
    report: bool = True,
    limits: Mapping[str, int] | None = None,
) -> Negotiation:
    """Lets two vehicles negotiate in this process, each keeping its secrets.

    No agreement is a result like any other. `report=False` saves the time of drawing.
    """
    call = _Call("negotiate", world, [a, b], limits)
    call.mission(start, closed, only)
    call.flags(order=_listed(order), choose=choose, plain=plain)
    ledger = [f"{name}={os.fspath(path)}" for name, path in (ledgers or {}).items()]
    call.flags(privacy=privacy, ledger=ledger, seed=seed)
    # Neither of these two files holds anything private.
    with tempfile.TemporaryDirectory(prefix="nashveil-") as folder:
        plan, page = pathlib.Path(folder, "plan.json"), pathlib.Path(folder, "report.html")
        call.flags(plan=plan, report=page if report else None)
        result, asides = call.run(Negotiation, unless_about=folder)
        result.plan = json.loads(plan.read_bytes()) if plan.exists() else None
        result.report = page.read_text("utf-8") if report else None
    if result.route is not None:
        holders = {leg["holder"] for leg in result.legs or []}
        result.route_nodes = [call.inputs.nodes.held(state, holders) for state in result.route]
        result.nodes = call.inputs.nodes.path(result.route_nodes)
    result.advice = [f"{label}: {text}" for label, text in asides if label.startswith("private")]
    return result


def solve(
    world: World | Path,
    a: Player | Path,
    b: Player | Path,
    *,
    start: Start | None = None,
    closed: object = (),
    only: object = (),
    stats: bool = False,
    limits: Mapping[str, int] | None = None,
) -> Solution:
    """Lists every equilibrium outcome, with both preferences in the open."""
    call = _Call("solve", world, [a, b], limits)
    call.mission(start, closed, only)
    call.flags(stats=stats)
    return call.run(Solution)[0]


def verify(
    world: World | Path,
    a: Player | Path,
    b: Player | Path | None = None,
    *,
    plan: Negotiation | Mapping[str, Any] | Path,
    start: Start | None = None,
    closed: object = (),
    only: object = (),
    limits: Mapping[str, int] | None = None,
) -> Verdict:
    """Checks a plan against the true preferences of the one or two players given."""
    call = _Call("verify", world, [a] if b is None else [a, b], limits)
    if isinstance(plan, Negotiation):
        if plan.plan is None:
            raise InputError(f"there is no plan, as the negotiation's result is `{plan.result}`")
        plan = plan.plan
    if isinstance(plan, Mapping):
        plan = call.inputs.text("plan", json.dumps(dict(plan)))
    call.mission(start, closed, only)
    call.flags(plan=os.fspath(plan))
    return call.run(Verdict)[0]


def audit(
    world: World | Path,
    a: Player | Path,
    *,
    queries: Iterable[object] | None = None,
    order: Iterable[object] | None = None,
    prior: Path | None = None,
    partner: Player | Path | None = None,
    samples: int | None = None,
    seed: int | None = None,
    privacy: Privacy | None = None,
    limits: Mapping[str, int] | None = None,
) -> Audit:
    """Shows what an observer can conclude from one vehicle's replies."""
    call = _Call("audit", world, [a], limits)
    call.flags(queries=_listed(queries), order=_listed(order), prior=prior and os.fspath(prior))
    call.flags(samples=samples, seed=seed, privacy=privacy, partner=partner and call.inputs.player(partner))
    return call.run(Audit)[0]


def _listed(items: Iterable[object] | None) -> str | None:
    return None if items is None else ",".join(names(items)) or None


class _Call:
    def __init__(
        self,
        command: str,
        world: World | Path,
        players: Iterable[Player | Path],
        limits: Mapping[str, int] | None,
    ) -> None:
        self.inputs = Inputs()
        self.words = [command]
        self.paths = [self.inputs.world(world), *map(self.inputs.player, players)]
        self.flags(**{f"max-{name.replace('_', '-')}": most for name, most in (limits or {}).items()})

    def mission(self, start: Start | None, closed: object, only: object) -> None:
        several = self.inputs.nodes.several
        self.flags(start=state_name(start), closed=several(closed), only=several(only))

    def flags(self, **flags: object) -> None:
        for name, value in flags.items():
            if value is True:
                self.words.append(f"--{name}")
            elif value is not None and value is not False:
                self.words += [f"--{name}={it}" for it in (value if isinstance(value, list) else [value])]

    def run(self, kind: type[R], unless_about: str | None = None) -> tuple[R, list[tuple[str, str]]]:
        """Gives the result and the asides, and warns of those that do not mention `unless_about`."""
        fields, lines, asides = _native.call([*self.words, "--", *self.paths], self.inputs.texts)
        warn((it for it in asides if unless_about is None or unless_about not in it[1]), depth=2)
        return kind(json.loads(fields), "\n".join(lines)), asides
