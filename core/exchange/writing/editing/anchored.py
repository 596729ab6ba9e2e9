"""Moves what floats over a sheet: comments, pictures, shapes, charts and controls."""

import re
from functools import partial

from core.exchange.writing.editing.areas import Area, RowShift
from core.exchange.writing.editing.package import Element, Package, detach
from core.exchange.writing.editing.worksheet import Worksheet
from core.model.wording import listed

_SHAPE = re.compile(rb"<(\w+):shape[\s>].*?</\1:shape>", re.DOTALL)
_NOTE_ROW = re.compile(rb"(?<=:Row>)\s*\d+\s*(?=</)")
_CORNERS = re.compile(rb"(?<=:Anchor>)(\s*(?:\d+,\s*){2})(\d+)(,\s*(?:\d+,\s*){3})(\d+)")


def move_anchored(package: Package, sheet: Worksheet, shift: RowShift) -> list[str]:
    """Says which comments went with their rows."""
    lost: dict[str, None] = {}
    for kind, tag in (("comments", "{*}comment"), ("threadedComment", "{*}threadedComment")):
        for part in package.related(sheet.part, kind):
            for comment in list(package.xml(part).iter(tag)):
                cell = Area.of(comment.get("ref", ""))
                if shift.keeps(cell.top):
                    comment.set("ref", str(cell.on((shift.position(cell.top),) * 2)))
                else:
                    lost[str(cell)] = None
                    detach(comment)
    for part in package.related(sheet.part, "vmlDrawing"):
        package.parts[part] = _SHAPE.sub(partial(_moved_shape, shift), package.parts[part])
    drawings = map(package.xml, package.related(sheet.part, "drawing"))
    for start in [each for root in (sheet.root, *drawings) for each in root.iter("{*}from")]:
        _move_corners(start, shift)
    return [f"{sheet.name}: the comment on {listed(lost)} went with its row."] if lost else []


def _moved(shift: RowShift, index: int) -> int:
    """Drawings count their rows from 0."""
    return shift.position(index + 1) - 1


def _move_corners(start: Element, shift: RowShift) -> None:
    anchor, top = start.getparent(), start.find("{*}row")
    if anchor is None or top is None or anchor.get("editAs") == "absolute":
        return
    was = int(top.text or 0)
    top.text = str(now := _moved(shift, was))
    if (bottom := anchor.find("{*}to/{*}row")) is not None:
        end, keeps_size = int(bottom.text or 0), anchor.get("editAs") == "oneCell"
        bottom.text = str(end + now - was if keeps_size else _moved(shift, end))


def _moved_shape(shift: RowShift, found: re.Match[bytes]) -> bytes:
    shape, note = found[0], _NOTE_ROW.search(found[0])
    if note and not shift.keeps(int(note[0]) + 1):
        return b""

    def corners(each: re.Match[bytes]) -> bytes:
        row = int(note[0] if note else each[2])
        top, bottom = (max(0, int(each[n]) + _moved(shift, row) - row) for n in (2, 4))
        return b"%s%d%s%d" % (each[1], top, each[3], bottom)

    shape = _NOTE_ROW.sub(lambda row: b"%d" % _moved(shift, int(row[0])), shape)
    return _CORNERS.sub(corners, shape)
