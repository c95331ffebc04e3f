"""What the commands return."""

import html
from typing import Any, Literal


class Result:
    """A command's result. Each field of its JSON is an attribute, and `json` has them all.

    `str()` gives what the tool prints, which may be private. A repr shows nothing private.
    """

    _shown: tuple[str, ...] = ()

    def __init__(self, fields: dict[str, Any], text: str) -> None:
        vars(self).update(fields)
        self.json = fields
        self._text = text

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {' '.join(f'{key}={getattr(self, key)!r}' for key in self._shown)}>"

    def _public_text(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self._public_text())}</pre>"


class Negotiation(Result):
    """The result of `negotiate`. A field that the JSON leaves out is `None`."""

    result: Literal["agreed", "none", "withheld", "stopped"]
    outcome: str | None
    conceded: list[str]
    path: list[list[str]] | None
    legs: list[dict[str, str]] | None = None
    route: list[str] | None = None
    waypoints: list[list[float] | None] | None = None
    units: str | None = None
    length_m: float | None = None
    cost: float | None = None
    levels: list[str] | None = None
    lift_rides: int | None = None
    route_warning: str | None = None
    stopped_by: str | None
    transcript: list[dict[str, Any]]
    """An entry whose `ask` is `offer` also has the `path`, and for an objection the node `at`."""

    route_nodes: list[tuple[Any, str]] | None = None
    """Each entry of `route` as the graph's own node and the holder. On any other map, a node is its name."""
    nodes: list[Any] | None = None
    """The route as networkx and OSMnx take a path: the nodes alone, and that of a handover once."""
    plan: dict[str, Any] | None = None
    """The content of the plan file, once agreed."""
    report: str | None = None
    """The web page with the route, the regions and the transcript."""
    advice: list[str]
    """Why a vehicle stopped or withheld, and what to try. It is private to that vehicle's owner."""

    _shown = ("result", "outcome")

    def _repr_html_(self) -> str:
        if self.report is None:
            return super()._repr_html_()
        # A frame keeps the page's style and the ids of its figures apart from the notebook's.
        page = self.report.replace("&", "&amp;").replace('"', "&quot;")
        style = "width: 100%; height: 40em; border: 0; resize: vertical"
        return f'<iframe title="Nashveil report" sandbox="" style="{style}" srcdoc="{page}"></iframe>'


class Solution(Result):
    """The result of `solve`."""

    equilibria: list[str]
    pareto: list[str]
    stats: dict[str, float] | None = None

    _shown = ("equilibria", "pareto")


class Verdict(Result):
    """The result of `verify`. It is true if the plan is valid."""

    valid: bool
    checked: list[str] | None = None
    conceded: list[str] | None = None
    fault: Literal["illegal", "outcome", "improper", "deviation"] | None = None
    reason: str | None = None
    deviation: dict[str, Any] | None = None

    _shown = ("valid", "fault")

    def __bool__(self) -> bool:
        return self.valid

    def _public_text(self) -> str:
        if self.fault == "deviation":
            return "not valid: a player gains by leaving the plan. How is private: print() shows it"
        return self._text


class Audit(Result):
    """The result of `audit`. It is as private as the player's ranking."""

    player: str
    privacy: str
    answers: str
    cover: float
    prior: dict[str, Any]
    secrets: list[dict[str, Any]]
    other_pairs: dict[str, Any]

    _shown = ("player", "privacy")

    def _public_text(self) -> str:
        return f"the audit of {self.player} under `{self.privacy}` is private: print() shows it"
