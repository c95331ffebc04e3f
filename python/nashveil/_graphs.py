"""A networkx graph as the edge list that the tool reads."""

import csv
import io
import unicodedata
from collections.abc import Mapping
from typing import Any, Protocol, runtime_checkable

from ._errors import InputError

# The first of these that an edge has is its cost.
COSTS = ("cost", "weight", "length")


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


def edge_list(graph: Graph) -> str:
    _refuse_namesakes(graph)
    edges = list(graph.edges(data=True))
    cost = next((key for key in COSTS if any(key in data for _, _, data in edges)), None)
    keys = ["vehicle", *([cost] if cost else [])]
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerow(["from", "to", "one_way", *keys])
    one_way = "yes" if graph.is_directed() else "no"
    writer.writerows([name_of(u), name_of(v), one_way, *map(data.get, keys)] for u, v, data in edges)
    return text.getvalue()


def _refuse_namesakes(graph: Graph) -> None:
    nodes: dict[str, object] = {}
    for node in graph.nodes:
        name = unicodedata.normalize("NFC", name_of(node)).replace("\xa0", " ").strip()
        if nodes.setdefault(name, node) is not node:
            raise InputError(f"the nodes {nodes[name]!r} and {node!r} would both be the place `{name}`")


def coordinates(graph: Graph) -> dict[str, tuple[float, ...]]:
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


def is_in_degrees(graph: Graph) -> bool:
    """Whether the graph says so, as those of OSMnx do."""
    return str(graph.graph.get("crs")).lower() == "epsg:4326"
