"""Lays out a lineage like a commit graph: one row each, oldest first, with merged branches in lanes of their own."""

from dataclasses import dataclass, field
from itertools import accumulate
from unicodedata import east_asian_width

from artifacts.lineage import Lineage, Relative
from artifacts.models import Artifact

ROW_HEIGHT = 60
LANE_WIDTH = 22
LABEL_WIDTH = 300
LABEL_COLUMNS = 40


@dataclass
class Node:
    artifact: Artifact | None
    x: int
    y: int
    successor: "Node | None" = None

    @property
    def short_title(self) -> str:
        """SVG text doesn't wrap."""
        title = self.artifact.title if self.artifact else ""
        widths = accumulate(2 if east_asian_width(character) in "WF" else 1 for character in title)
        fitting = sum(width <= LABEL_COLUMNS for width in widths)
        return title if fitting == len(title) else f"{title[: fitting - 1].rstrip()}…"

    @property
    def arrow(self) -> str:
        """The path to its successor. It changes lane at once, to pass clear of the rows between."""
        if not self.successor:
            return ""
        x, y = self.successor.x, self.successor.y
        return f"M{self.x} {self.y + 8} C{self.x} {self.y + 30} {x} {self.y + 20} {x} {self.y + 42} V{y - 10}"


@dataclass
class Graph:
    is_partial: bool
    nodes: list[Node] = field(default_factory=list)

    @property
    def label_x(self) -> int:
        return max(node.x for node in self.nodes) + LANE_WIDTH

    @property
    def width(self) -> int:
        return self.label_x + LABEL_WIDTH + 4

    @property
    def height(self) -> int:
        return len(self.nodes) * ROW_HEIGHT


def lay_out(lineage: Lineage) -> Graph:
    graph = Graph(lineage.is_partial)

    def place(relative: Relative, x: int) -> Node:
        earlier = [place(each, x + LANE_WIDTH if index else x) for index, each in enumerate(relative.predecessors)]
        node = Node(relative.artifact, x, len(graph.nodes) * ROW_HEIGHT + ROW_HEIGHT // 2)
        for predecessor in earlier:
            predecessor.successor = node
        graph.nodes.append(node)
        return node

    place(lineage.newest, LANE_WIDTH // 2)
    return graph
