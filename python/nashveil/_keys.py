"""The keys of the files, for type checkers. At run time the tool checks them, and offers the nearest name."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

Path = str | os.PathLike[str]
Privacy = Literal["veil", "region", "closure", "region-scan", "off"]
Choose = Literal["first", "best"]
Lift = Literal[
    "exists-forall",
    "forall-exists",
    "forall-forall",
    "mp-exists-forall",
    "mp-forall-exists",
    "mp-forall-forall",
]


class WorldKeys(TypedDict, total=False):
    order: Iterable[object] | None
    choose: Choose | None
    delivery: Mapping[str, Any] | None
    game: Mapping[str, Any] | None
    automaton: Mapping[str, Any] | None
    goals: Mapping[str, Any] | Iterable[Path] | Path | None
    known: Mapping[str, Iterable[str]] | None


class PlayerKeys(TypedDict, total=False):
    prefers: Iterable[str] | None
    prefers_goals: Iterable[str] | Path | None
    lift: Lift | None
    secrets: Iterable[str] | None
    secrets_goals: Iterable[str] | None
    privacy: Privacy | None
    answers: Literal["questions", "offers"] | None
    concede: bool | None
    cover: float | None
    budget: int | None
    scan_limit: int | None
    ledger_capacity: int | None
