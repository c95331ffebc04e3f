"""Worlds and players made in code. Each becomes the text of its file, which stays in memory."""

import json
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from . import _graphs
from ._errors import InputError
from ._graphs import Graph, name_of

Path = str | os.PathLike[str]


class World:
    """The keys of a world file, with dicts for its tables. A `map` may be a networkx graph.

    Paths are relative to the working folder. The keys are checked when the world is used.
    """

    def __init__(self, *, players: Iterable[str], **keys: Any) -> None:
        self._players = players if isinstance(players, str) else list(players)
        keys = {"players": self._players, **keys}
        writer = _Writer()
        if isinstance(delivery := keys.get("delivery"), Mapping):
            keys["delivery"] = writer.with_graphs(delivery)
        self._texts = {"<world>": writer.table(keys), **writer.texts}

    def __repr__(self) -> str:
        return f"<World players={self._players!r}>"


class Player:
    """The keys of a player file. The ranking is written to no file, and shown by no repr."""

    def __init__(self, player: str, **keys: Any) -> None:
        self.name = player
        self._text = _Writer().table({"player": player, **keys})

    def __repr__(self) -> str:
        return f"<Player {self.name!r}>"


class Inputs:
    """Gives each input of one call a path, and gathers the texts that stand in for files."""

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}

    def world(self, world: World | Path) -> str:
        if isinstance(world, World):
            self.texts.update(world._texts)
            return "<world>"
        return _path(world, "a World")

    def player(self, player: Player | Path) -> str:
        if isinstance(player, Player):
            return self.text(f"player {player.name}", player._text)
        return _path(player, "a Player")

    def text(self, name: str, text: str) -> str:
        while f"<{name}>" in self.texts:
            name += " again"
        self.texts[f"<{name}>"] = text
        return f"<{name}>"


def _path(path: object, other: str) -> str:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"expected a path or {other}, not {type(path).__name__}")
    return os.fsdecode(path)


def names(places: Iterable[object]) -> list[str]:
    """One name, or any collection of names and nodes."""
    return [places] if isinstance(places, str) else list(map(name_of, places))


class _Writer:
    """Writes TOML with a line for each key, so that an error quotes the key at fault."""

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}
        self.graphs: list[Graph] = []

    def with_graphs(self, delivery: Mapping[str, Any]) -> dict[str, Any]:
        """`delivery` with an edge list for each graph, and with the graphs' coordinates."""
        keys = self._with_graph(delivery)
        if isinstance(vehicles := keys.get("vehicles"), Mapping):
            keys["vehicles"] = {name: self._with_graph(vehicle) for name, vehicle in vehicles.items()}
        points = {name: point for graph in self.graphs for name, point in _graphs.coordinates(graph).items()}
        if points and keys.get("coordinates") is None:
            keys["coordinates"] = points
            if any(map(_graphs.is_in_degrees, self.graphs)):
                keys.setdefault("units", "degrees")
        return dict(keys)

    def _with_graph(self, table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        if not isinstance(graph := table.get("map"), Graph):
            return dict(table)
        self.graphs.append(graph)
        name = f"<graph {len(self.graphs)}>.csv"
        self.texts[name] = _graphs.edge_list(graph)
        return {**table, "map": name}

    def table(self, keys: Mapping[Any, Any], path: str = "") -> str:
        lines, tables = [f"[{path[:-1]}]\n"] if path else [], []
        for key, value in keys.items():
            if isinstance(value, Mapping):
                tables.append(self.table(value, f"{path}{_key(key)}."))
            elif value is not None:
                is_point = path == "delivery.coordinates." and isinstance(value, tuple)
                lines.append(f"{_key(key)} = {self.value(list(value) if is_point else value)}\n")
        return "".join(lines + tables)

    def value(self, value: object) -> str:
        if isinstance(value, str | os.PathLike):
            return _string(os.fsdecode(value))
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, numbers.Integral):
            return str(int(value))
        if isinstance(value, numbers.Real):
            return repr(float(value))
        if self._is_node(value):
            return _string(name_of(value))
        if isinstance(value, Mapping):
            pairs = (f"{_key(key)} = {self.value(it)}" for key, it in value.items() if it is not None)
            return f"{{ {', '.join(pairs)} }}"
        if isinstance(value, Iterable) and not isinstance(value, Graph | bytes):
            items = map(self.value, value)
            # A set's order changes from run to run, and the model would change with it.
            return f"[{', '.join(sorted(items) if isinstance(value, set | frozenset) else items)}]"
        raise InputError(f"a world or a player cannot hold this {type(value).__name__}")

    def _is_node(self, value: object) -> bool:
        try:
            return any(value in graph.nodes for graph in self.graphs)
        except TypeError:
            return False


def _key(key: object) -> str:
    name = name_of(key)
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _string(name)


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
