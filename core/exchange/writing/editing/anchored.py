"""This module moves what floats over a sheet: comments, pictures, shapes, charts and controls."""

import re
from functools import partial

from core.exchange.writing.editing.areas import CellRange, RowShift
from core.exchange.writing.editing.package import Element, Package, detach
from core.exchange.writing.editing.worksheet import Worksheet
from core.model.wording import list_text

_COMMENT_TAGS = {"comments": "{*}comment", "threadedComment": "{*}threadedComment"}  # by link kind
# VML, the old format for the boxes of notes and for controls, is seldom valid XML.
_VML_SHAPE = re.compile(rb"<(\w+):shape[\s>].*?</\1:shape>", re.DOTALL)
_VML_NOTE_ROW = re.compile(rb"(?<=:Row>)\s*\d+\s*(?=</)")
# An anchor is eight numbers, of which the third is the top row and the seventh the bottom row.
_VML_ANCHOR = re.compile(rb"(?<=:Anchor>)(\s*(?:\d+,\s*){2})(\d+)(,\s*(?:\d+,\s*){3})(\d+)")


def move_anchored(package: Package, sheet: Worksheet, shift: RowShift) -> list[str]:
    """Move a sheet's comments and drawings with their rows.

    Return a sentence that names the comments deleted with their rows, or nothing if none was.
    """
    lost_comments = _move_comments(package, sheet, shift)
    for part in package.linked_parts(sheet.part, "vmlDrawing"):
        package.parts[part] = _VML_SHAPE.sub(partial(_moved_vml_shape, shift), package.parts[part])
    drawings = [package.xml(part) for part in package.linked_parts(sheet.part, "drawing")]
    for root in (sheet.root, *drawings):
        for top_left in root.iter("{*}from"):
            _move_anchor(top_left, shift)
    if not lost_comments:
        return []
    return [f"{sheet.name}: the comment on {list_text(lost_comments)} went with its row."]


def _move_comments(package: Package, sheet: Worksheet, shift: RowShift) -> list[str]:
    """Move each comment with its row, and return the addresses of those whose row is removed."""
    lost = []
    for kind, tag in _COMMENT_TAGS.items():
        for part in package.linked_parts(sheet.part, kind):
            for comment in list(package.xml(part).iter(tag)):
                cell = CellRange.parse(comment.get("ref", ""))
                if shift.keeps(cell.top):
                    row = shift.new_number(cell.top)
                    comment.set("ref", str(cell.with_rows((row, row))))
                else:
                    lost.append(str(cell))
                    detach(comment)
    return list(dict.fromkeys(lost))


def _new_row_index(shift: RowShift, index: int) -> int:
    """Return where a row moves to, counting from 0 as drawings do."""
    return shift.new_number(index + 1) - 1


def _move_anchor(top_left: Element, shift: RowShift) -> None:
    """Move the top and bottom rows of the drawing that has this top left corner."""
    anchor = top_left.getparent()
    top = top_left.find("{*}row")
    if anchor is None or top is None or anchor.get("editAs") == "absolute":
        return
    old_top = int(top.text or 0)
    new_top = _new_row_index(shift, old_top)
    top.text = str(new_top)
    bottom = anchor.find("{*}to/{*}row")
    if bottom is None:
        return
    old_bottom = int(bottom.text or 0)
    if anchor.get("editAs") == "oneCell":  # It moves with its cells, but keeps its size.
        bottom.text = str(old_bottom + new_top - old_top)
    else:
        bottom.text = str(_new_row_index(shift, old_bottom))


def _moved_vml_shape(shift: RowShift, shape_match: re.Match[bytes]) -> bytes:
    """Return a shape's VML with its rows moved, or nothing for a note whose row is removed."""
    shape = shape_match[0]
    note_row = _VML_NOTE_ROW.search(shape)
    if note_row and not shift.keeps(int(note_row[0]) + 1):
        return b""

    def moved_anchor(anchor: re.Match[bytes]) -> bytes:
        before_top, top, before_bottom, bottom = anchor.groups()
        # A note moves as far as its cell does, and any other shape as far as its top row.
        row = int(note_row[0] if note_row else top)
        distance = _new_row_index(shift, row) - row
        new_top = max(0, int(top) + distance)
        new_bottom = max(0, int(bottom) + distance)
        return b"%s%d%s%d" % (before_top, new_top, before_bottom, new_bottom)

    shape = _VML_NOTE_ROW.sub(lambda row: b"%d" % _new_row_index(shift, int(row[0])), shape)
    return _VML_ANCHOR.sub(moved_anchor, shape)
