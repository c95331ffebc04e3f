"""A networkx graph as the edge list that the tool reads, and its nodes as the tool's places."""

import csv
import io
import itertools
import math
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, runtime_checkable

from ._errors import InputError

Point = tuple[float, float]
Start = str | tuple[object, str]

# The first of these that an edge has is its cost.
COSTS = ("cost", "weight", "length")
# Two graphs' nodes of one name are one place if they are this near. Otherwise each keeps its own position.
SAME_PLACE_M = 0.1
METRES_IN_A_DEGREE = 111_000


@runtime_checkable
class Graph(Protocol):
    """What is used of networkx's four kinds of graph, so that it need not be installed."""

    nodes: Any
    edges: Any
    graph: Mapping[str, Any]

    def is_directed(self) -> bool: ...


def name_of(place: object) -> str:
    """The name of a node, or of a cell: `(2, 3)` is `2,3`."""
    return ",".join(map(name_of, place)) if isinstance(place, tuple) else str(place)


def names(items: Iterable[object]) -> list[str]:
    """One name, or any collection of names and nodes."""
    return [items] if isinstance(items, str) else list(map(name_of, items))


class Nodes:
    """The nodes of a world's graphs, by the names of their places."""

    def __init__(self) -> None:
        self.lanes: set[str] = set()
        """A named lane is a place between two nodes."""
        self._all: set[object] = set()
        # `None` stands for the graph that both players share.
        self._named: dict[str | None, dict[str, object]] = {}

    def add(self, graph: Graph, player: str | None) -> None:
        named = self._named[player] = {}
        for node in graph.nodes:
            name = unicodedata.normalize("NFC", name_of(node)).replace("\xa0", " ").strip()
            if named.setdefault(name, node) is not node:
                raise InputError(f"the nodes {named[name]!r} and {node!r} would both be the place `{name}`")
        self._all.update(graph.nodes)

    def __contains__(self, value: object) -> bool:
        try:
            return value in self._all
        except TypeError:
            return False

    def find(self, name: str, player: str) -> Any:
        """The node with this name, from the graph of `player` if that has one. Without any, the name."""
        graphs = [self._named.get(player, {}), *self._named.values()]
        return next((named[name] for named in graphs if name in named), name)

    def held(self, state: str, holders: Iterable[str]) -> tuple[Any, str]:
        """The node and the holder of `PLACE@HOLDER`. Either name may have an `@` of its own."""
        holder = max((it for it in holders if state.endswith(f"@{it}")), key=len)
        return self.find(state.removesuffix(f"@{holder}"), holder), holder

    def path(self, route: Iterable[tuple[Any, str]]) -> list[Any]:
        nodes = (node for node, _ in route if node in self or node not in self.lanes)
        return [node for node, _ in itertools.groupby(nodes)]

    def several(self, places: object) -> list[str]:
        """The names of one place or of several. A tuple is one node, unless each of its items is one."""
        if not isinstance(places, Iterable):
            return [] if places is None else [name_of(places)]
        is_one = places in self and not all(it in self for it in places)
        return [name_of(places)] if is_one else names(places)


def state_name(start: Start | None) -> str | None:
    """`PLACE@HOLDER`, from that or from a pair."""
    if start is None or isinstance(start, str):
        return start
    if not isinstance(start, tuple | list) or len(start) != 2 or not isinstance(start[1], str):
        raise InputError(f'a start is "PLACE@HOLDER" or (PLACE, "HOLDER"), and not {start!r}')
    return f"{name_of(start[0])}@{start[1]}"


def edge_list(graph: Graph, points: Mapping[str, Point]) -> str:
    """If there are `points`, each edge is drawn as a line between its ends."""
    edges = list(graph.edges(data=True))
    cost = next((key for key in COSTS if any(key in data for _, _, data in edges)), None)
    keys = ["vehicle", *([cost] if cost else [])]
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    # OSMnx's `length` is in metres. Anyone else's may be in any unit.
    is_osmnx = "crs" in graph.graph or any("osmid" in data for _, _, data in edges)
    titles = ["length_m" if key == "length" and is_osmnx else key for key in keys]
    # The tool reads a geometry only beside OSMnx's titles for the ends.
    writer.writerow(
        ["u", "v", "one_way", *titles, "geometry"] if points else ["from", "to", "one_way", *titles]
    )
    one_way = "yes" if graph.is_directed() else "no"
    for *nodes, data in edges:
        ends = names(nodes)
        row = [*ends, one_way, *map(data.get, keys)]
        if all(end in points for end in ends):
            row.append("LINESTRING ({} {}, {} {})".format(*points[ends[0]], *points[ends[1]]))
        writer.writerow(row)
    return text.getvalue()


def coordinates(graph: Graph) -> dict[str, Point]:
    """The position of each node on an edge, from `pos`, or from `x` and `y`."""
    on_edge = {node for edge in graph.edges() for node in edge}
    points = (
        (node, data.get("pos", (data.get("x"), data.get("y")))) for node, data in graph.nodes(data=True)
    )
    try:
        return {
            name_of(node): (float(point[0]), float(point[1]))
            for node, point in points
            if node in on_edge and point[0] is not None
        }
    except (TypeError, ValueError, LookupError) as error:
        raise InputError("a node's `pos`, or its `x` and `y`, must be two numbers") from error


def disagree(graphs: list[Graph]) -> bool:
    """Whether one name stands for places that lie apart."""
    near = SAME_PLACE_M / (METRES_IN_A_DEGREE if any(map(is_in_degrees, graphs)) else 1)
    first: dict[str, Point] = {}
    points = (it for graph in graphs for it in coordinates(graph).items())
    return any(math.dist(first.setdefault(name, point), point) > near for name, point in points)


def is_in_degrees(graph: Graph) -> bool:
    """Whether the graph says so, as those of OSMnx do."""
    return str(graph.graph.get("crs")).lower() == "epsg:4326"
