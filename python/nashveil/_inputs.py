"""Worlds and players made in code. Each becomes the text of its file, which stays in memory."""

import copy
import numbers
import os
import pathlib
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from . import _graphs, _toml
from ._errors import InputError
from ._graphs import Graph, Nodes, name_of
from ._keys import Path, PlayerKeys, WorldKeys

if TYPE_CHECKING:
    from typing_extensions import Unpack


class World:
    """The keys of a world file, with dicts for its tables. A `map` may be a networkx graph.

    Paths are relative to the working folder. The keys are checked when the world is used.
    """

    def __init__(self, *, players: Iterable[str], **keys: "Unpack[WorldKeys]") -> None:
        self._nodes = Nodes()
        # The edge list of each graph, by the path that stands for it.
        self._edge_lists: dict[str, str] = {}
        given: dict[str, Any] = {"players": players if isinstance(players, str) else list(players), **keys}
        if isinstance(delivery := keys.get("delivery"), Mapping):
            given["delivery"] = self._without_graphs(delivery)
        self._keys: dict[str, Any] = _plain(given, self._nodes)
        self._texts = {"<world>": _toml.table(self._keys), **self._edge_lists}

    def save(self, path: Path) -> None:
        """Writes the world file, for `nashveil compile` and the other commands.

        Each graph becomes an edge list beside it: for `town.toml`, `town.1.csv` and so on.
        """
        file, keys = pathlib.Path(path), copy.deepcopy(self._keys)
        beside = {name: file.with_suffix(f".{number}.csv") for number, name in enumerate(self._edge_lists, 1)}
        for table, key in _paths_in(keys):
            if table[key] in beside:
                table[key] = beside[table[key]].name
            elif not os.path.isabs(table[key]):
                folder, name = os.path.split(table[key])
                there = os.path.join(os.path.realpath(folder), name)
                table[key] = os.path.relpath(there, file.parent.resolve())
        for name, text in self._edge_lists.items():
            beside[name].write_text(text, "utf-8")
        file.write_text(_toml.table(keys), "utf-8")

    def _without_graphs(self, delivery: Mapping[str, Any]) -> dict[str, Any]:
        """`delivery` with an edge list for each graph, and with the graphs' coordinates."""
        graphs: dict[str, Graph] = {}

        def listed(table: Any, player: str | None) -> Any:
            if not isinstance(table, Mapping) or not isinstance(graph := table.get("map"), Graph):
                return table
            self._nodes.add(graph, player)
            graphs[name := f"<graph {len(graphs) + 1}>.csv"] = graph
            return {**table, "map": name}

        keys = dict(listed(delivery, None))
        if isinstance(vehicles := keys.get("vehicles"), Mapping):
            keys["vehicles"] = {name: listed(vehicle, name) for name, vehicle in vehicles.items()}
        if isinstance(lanes := keys.get("lanes"), Mapping):
            self._nodes.lanes.update(map(name_of, lanes))
        points = {name: _graphs.coordinates(graph) for name, graph in graphs.items()}
        are_apart = False
        if any(points.values()) and keys.get("coordinates") is None:
            if not (are_apart := _graphs.disagree(list(graphs.values()))):
                keys["coordinates"] = {node: point for it in points.values() for node, point in it.items()}
            if any(map(_graphs.is_in_degrees, graphs.values())):
                keys.setdefault("units", "degrees")
        for name, graph in graphs.items():
            self._edge_lists[name] = _graphs.edge_list(graph, points[name] if are_apart else {})
        if isinstance(given := keys.get("coordinates"), Mapping):
            # Here a tuple is a position, even if a node is equal to it.
            keys["coordinates"] = {
                key: list(it) if isinstance(it, tuple) else it for key, it in given.items()
            }
        return keys

    def __repr__(self) -> str:
        return f"<World players={self._keys.get('players')!r}>"


class Player:
    """The keys of a player file. The ranking is written to no file, and shown by no repr."""

    def __init__(self, player: str, **keys: "Unpack[PlayerKeys]") -> None:
        self.name = player
        self._text = _toml.table(_plain({"player": player, **keys}, Nodes()))

    def __repr__(self) -> str:
        return f"<Player {self.name!r}>"


class Inputs:
    """Gives each input of one call a path, and gathers the texts that stand in for files."""

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}
        self.nodes = Nodes()

    def world(self, world: World | Path) -> str:
        if isinstance(world, World):
            self.texts.update(world._texts)
            self.nodes = world._nodes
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


def _plain(value: object, nodes: Nodes) -> Any:
    """A copy that has only what TOML has, with a name for each node and no key whose value is `None`."""
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, bool):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if value in nodes:
        return name_of(value)
    if isinstance(value, Mapping):
        return {key: _plain(it, nodes) for key, it in value.items() if it is not None}
    if isinstance(value, Iterable) and not isinstance(value, Graph | bytes):
        items = [_plain(it, nodes) for it in value]
        # A set's order changes from run to run, and the model would change with it.
        return sorted(items, key=_toml.value) if isinstance(value, set | frozenset) else items
    raise InputError(f"a world or a player cannot hold this {type(value).__name__}")


def _paths_in(keys: dict[str, Any]) -> Iterator[tuple[Any, Any]]:
    """Each table or list of a world that holds a path, with the path's key."""

    def tables(value: object) -> list[Any]:
        return [it for it in value.values() if isinstance(it, dict)] if isinstance(value, dict) else []

    delivery, goals = keys.get("delivery"), keys.get("goals")
    with_maps = [delivery, *tables(delivery.get("vehicles"))] if isinstance(delivery, dict) else []
    found = [(table, key) for table in with_maps for key in ["map", "keepout"]]
    found += [(keys, "goals"), *((goal, "file") for goal in tables(goals))]
    yield from ((table, key) for table, key in found if isinstance(table.get(key), str))
    if isinstance(goals, list):
        yield from ((goals, index) for index, it in enumerate(goals) if isinstance(it, str))
