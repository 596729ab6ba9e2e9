"""Draws cells, and says how much room they need."""

from collections.abc import Collection, Iterable, Sequence
from functools import cache, lru_cache

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPainterPath, QPen

from desktopapp.session.grid.lettering import Lettering
from desktopapp.session.grid.model import GridModel, Look, on_two_lines
from desktopapp.session.grid.sheet import Heading, Spot, Tone
from desktopapp.widgets.theme import colours, tint

ARROW_WIDTH = 16
_CORNER, _NARROWEST_WRAPPED = 8, 84
_PADDING, _MARK, _NARROWEST, _WIDEST = 5, 12, 54, 420
_LEFT = (Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft).value
_RIGHT = (Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight).value
_INKS = {Tone.MUTED: "muted", Tone.ALERT: "warning", Tone.LINK: "accent"}


@cache
def _ink(colour: str, strength: float = 1) -> QColor:
    return tint(colour, strength)


class CellPainter:
    def __init__(self, font: QFont, model: GridModel) -> None:
        self._model = model
        self._plain, self._bold = Lettering(font), Lettering(font, bold=True)
        self._small = Lettering(font, bold=True, scale=0.72)
        self._heading_width = lru_cache(256)(self._measure_heading)
        self.theme = colours()
        self.outlined: Collection[Spot] = ()  # cut, or about to be filled

    def paint(
        self, painter: QPainter, spot: Spot, box: QRect, *, is_focused: bool, is_tinted: bool
    ) -> None:
        theme = self.theme
        look = self._model.look(spot)
        left, right = _PADDING, _PADDING
        painter.fillRect(box, _ink(theme.locked if look.is_locked else theme.base))
        if look.bars:
            self._paint_bars(painter, box, look.bars)
        if look.owners:
            left += self._paint_owners(painter, box, look)
        elif look.aside:
            self._small.write(painter, _ink(theme.muted), look.aside, box.left() + 1, _middle(box))
        if look.level:
            left += self._paint_level(painter, box, box.adjusted(left, 0, -right, 0), look)
        if is_focused:
            painter.setPen(QPen(_ink(theme.accent), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(box.adjusted(1, 1, -1, -1))
            if self._model.cell(spot).choices:
                room = box.adjusted(0, 0, -_PADDING, 0)
                self._plain.write_in(painter, _ink(theme.accent), "▾", room, _RIGHT)
                right = ARROW_WIDTH
        if is_tinted:
            painter.fillRect(box, _ink(theme.accent, 0.27))
        if spot in self.outlined:
            painter.setPen(QPen(_ink(theme.text), 1, Qt.PenStyle.DashLine))
            painter.drawRect(box.adjusted(0, 0, -1, -1))
        if look.text:
            wraps = spot[1] in self._model.sheet.wrapping
            self._paint_text(painter, box.adjusted(left, 0, -right, 0), look, wraps)

    def needed_height(self, spot: Spot, width: int) -> int:
        look, metrics = self._model.look(spot), self._plain.metrics
        room = QRect(0, 0, width - 2 * _PADDING - ARROW_WIDTH, 0)
        if look.is_number or self._plain.width(look.text) <= room.width():
            return metrics.height()
        return metrics.boundingRect(room, _wrapped(metrics, look.text, room), look.text).height()

    def needed_width(self, column: int, rows: Iterable[int]) -> int:
        model, sheet = self._model, self._model.sheet
        if sheet.width:
            return sheet.width
        heading = sheet.columns[column]
        needs = [self._heading_width(heading)]
        for row in rows:
            look, cell = model.look((row, column)), model.cell((row, column))
            if column in sheet.wrapping and not look.is_number:
                needs.append(_NARROWEST_WRAPPED)
                continue
            width = self._lettering(look).width(look.text) + 2 * _PADDING + 3
            width += _MARK + 2 if cell.level else 0  # a finding comes and goes, and gets none
            if look.owners:
                marks = look.aside or "".join(each.mark for each in look.owners)
                width += self._small.width(marks) - (0 if look.aside else _PADDING)
            has_arrow = cell.field and cell.field.has_choices and not heading.room
            needs.append(width + ARROW_WIDTH * bool(has_arrow))
        return min(max(needs), _WIDEST)

    def _measure_heading(self, heading: Heading) -> int:
        least = self._plain.width(heading.room) + 2 * _PADDING if heading.room else _NARROWEST
        lines = on_two_lines(heading.text).splitlines()
        return max([least, *(self._plain.width(line) + 2 * _PADDING for line in lines)])

    def _paint_owners(self, painter: QPainter, box: QRect, look: Look) -> int:
        """Gives the width that their marks take."""
        is_own = look.tone is Tone.STRONG or bool(look.aside)
        painter.fillRect(box, _ink(look.owners[0].colour, 0.2 if is_own else 0.08))
        left = 2
        for text, colour in [(look.aside, self.theme.text)] if look.aside else look.owners:
            self._small.write(painter, _ink(colour), text, box.left() + left, _middle(box))
            left += self._small.width(text)
        return left - _PADDING

    def _paint_level(self, painter: QPainter, box: QRect, room: QRect, look: Look) -> int:
        """An icon where there is room for one, and otherwise a corner."""
        assert look.level is not None
        painter.fillRect(box, _ink(look.level.colour, 0.14))
        needed = self._lettering(look).width(look.text) + _MARK
        if needed <= room.width() and not look.owners:
            look.level.icon.paint(painter, QRect(room.left() - 2, box.top(), _MARK, box.height()))
            return _MARK
        corner = QPainterPath(box.topRight())
        corner.lineTo(box.right() - _CORNER, box.top())
        corner.lineTo(box.right(), box.top() + _CORNER)
        painter.fillPath(corner, _ink(look.level.colour))
        return 0

    def _paint_text(self, painter: QPainter, box: QRect, look: Look, wraps: bool) -> None:
        text, lettering = look.text, self._lettering(look)
        ink, room = _ink(getattr(self.theme, _INKS.get(look.tone, "text"))), box.width()
        is_long = lettering.width(text) > room
        if is_long and wraps and not look.is_number:
            flags = _wrapped(lettering.metrics, text, box.adjusted(0, 0, -ARROW_WIDTH, 0))
            lettering.write_in(painter, ink, text, box, flags)
        elif is_long or not text.isprintable():
            text = (
                lettering.metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
                if is_long
                else text
            )
            lettering.write_in(painter, ink, text, box, _RIGHT if look.is_number else _LEFT)
        else:
            indent = room - lettering.width(text) if look.is_number else 0
            lettering.write(painter, ink, text, box.left() + indent, _middle(box))

    def _lettering(self, look: Look) -> Lettering:
        return self._bold if look.tone is Tone.STRONG else self._plain

    def _paint_bars(self, painter: QPainter, box: QRect, shares: Sequence[float]) -> None:
        for n, share in enumerate(shares):
            if share < 1:
                left, right = (
                    box.left() + each * box.width() // len(shares) for each in (n, n + 1)
                )
                depth = _ink(self.theme.of_series(1), round(0.55 - 0.4 * share, 2))
                painter.fillRect(left, box.top(), right - left, box.height(), depth)


def _wrapped(metrics: QFontMetrics, text: str, room: QRect) -> int:
    """Between words, unless one of them is too long for a line."""
    fits = all(metrics.horizontalAdvance(word) <= room.width() for word in text.split())
    return _LEFT | (Qt.TextFlag.TextWordWrap if fits else Qt.TextFlag.TextWrapAnywhere).value


def _middle(box: QRect) -> float:
    return box.top() + box.height() / 2
