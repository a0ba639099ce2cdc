"""A DXF plan as a line drawing, seen from above."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import ezdxf.path
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert
from ezdxf.entities.polyline import Polyline
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.validator import is_binary_dxf_file
from ezdxf.protocols import SupportsVirtualEntities, virtual_entities
from PIL import Image, ImageDraw

from cortex.assets.projectors.images import PREVIEW_EDGE, THUMBNAIL_EDGE, encode
from cortex.assets.projectors.result import Projected, ProjectionFailed

MAX_PRIMITIVES = 20_000
MAX_SEGMENTS = 20_000  # in the whole plan, so in any one polyline too
MAX_BLOCK_DEPTH = 32

_OUTLINED = {"LINE", "LWPOLYLINE", "POLYLINE", "CIRCLE", "ARC", "ELLIPSE", "SPLINE", "SOLID", "TRACE", "3DFACE"}
_Line = list[tuple[float, float]]


def thumbnail(path: Path) -> Projected:
    return _draw(_lines(path), THUMBNAIL_EDGE)


def preview(path: Path) -> Projected:
    return _draw(_lines(path), PREVIEW_EDGE)


def _open(path: Path) -> Drawing:
    return readfile(path) if is_binary_dxf_file(str(path)) else recover.readfile(path)[0]


def _lines(path: Path) -> list[_Line]:
    lines, segments = [], 0
    for number, entity in enumerate(_entities(_open(path).modelspace(), depth=0), start=1):
        _at_most(MAX_PRIMITIVES, number, "shapes")
        is_mesh = isinstance(entity, Polyline) and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
        if entity.dxftype() in _OUTLINED and not is_mesh:
            outline = ezdxf.path.make_path(entity)
            segments += len(outline)
            _at_most(MAX_SEGMENTS, segments, "line segments")
            line = [(point.x, point.y) for point in outline.flattening(math.inf, segments=12)]
            if len(line) > 1 and all(math.isfinite(x + y) for x, y in line):
                lines.append(line)
    if not lines:
        raise ProjectionFailed("The plan has no lines to draw.")
    return lines


def _entities(entities: Iterable[DXFEntity], depth: int) -> Iterator[DXFEntity]:
    """Block references are given too, so that a grid of empty blocks counts against the limit."""
    _at_most(MAX_BLOCK_DEPTH, depth, "levels of blocks")
    for entity in entities:
        yield entity
        if isinstance(entity, Insert) and entity.mcount > 1:
            yield from _entities(entity.multi_insert(), depth + 1)
        elif entity.dxftype() not in _OUTLINED and isinstance(entity, SupportsVirtualEntities):
            yield from _entities(virtual_entities(entity), depth + 1)


def _at_most(limit: int, found: int, what: str) -> None:
    if found > limit:
        raise ProjectionFailed(f"The plan has more than {limit:,} {what}, too many for a preview.")


def _draw(lines: list[_Line], edge: int) -> Projected:
    xs, ys = zip(*(point for line in lines for point in line), strict=True)
    left, top, width, height = min(xs), max(ys), max(xs) - min(xs), max(ys) - min(ys)
    # Drawn at twice the size and then halved, because Pillow doesn't smooth lines.
    margin = edge // 16
    scale = 2 * (edge - margin) / (max(width, height) or 1)
    image = Image.new("L", (round(width * scale) + 2 * margin, round(height * scale) + 2 * margin), "white")
    pen = ImageDraw.Draw(image)
    for line in lines:
        points = [((x - left) * scale + margin, (top - y) * scale + margin) for x, y in line]
        pen.line(points, fill="black", width=2 + edge // 1024)
    return encode(image.reduce(2).convert("RGB"))
