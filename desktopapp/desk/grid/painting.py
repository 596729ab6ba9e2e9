"""Draws cells, and makes columns wide enough for them."""

from collections.abc import Collection, Sequence
from functools import cache, lru_cache

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPainterPath, QPen
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from desktopapp.desk.grid.model import GridModel, Index, Look, on_two_lines
from desktopapp.desk.grid.sheet import Spot, Tone
from desktopapp.widgets.theme import colours, tint

ARROW_WIDTH = 16
_CORNER, _NARROWEST_WRAPPED = 8, 84
_PADDING, _MARK, _NARROWEST, _WIDEST, _ROWS_MEASURED = 5, 12, 54, 420, 60
_LEFT = (Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft).value
_RIGHT = (Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight).value
_FOCUSED, _SELECTED = QStyle.StateFlag.State_HasFocus.value, QStyle.StateFlag.State_Selected.value


@cache
def _ink(colour: str, strength: float = 1) -> QColor:
    return tint(colour, strength)


class CellPainter(QStyledItemDelegate):
    def __init__(self, view: QTableView, model: GridModel) -> None:
        super().__init__(view)
        self._view, self._model = view, model
        self._fonts = {False: view.font(), True: _bold(view.font())}
        self._metrics = {is_bold: QFontMetrics(font) for is_bold, font in self._fonts.items()}
        self._advance = lru_cache(4096)(
            lambda text, bold: self._metrics[bold].horizontalAdvance(text)
        )
        self._small = _bold(view.font())
        self._small.setPointSizeF(view.font().pointSizeF() * 0.72)
        small = QFontMetrics(self._small)
        self._small_advance = lru_cache(1024)(lambda text: small.horizontalAdvance(text))
        self.theme = colours()
        self.outlined: Collection[Spot] = ()  # cut, or about to be filled

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        spot = (index.row(), index.column())
        box = option.rect
        theme = self.theme
        state = option.state.value
        look = self._model.look(spot)
        left, right = _PADDING, _PADDING
        painter.fillRect(box, _ink(theme.locked if look.is_locked else theme.base))
        if look.bars:
            self._paint_bars(painter, box, look.bars)
        if look.owners:
            left += self._paint_owners(painter, box, look)
        elif look.aside:
            painter.setFont(self._small)
            painter.setPen(_ink(theme.muted))
            painter.drawText(box.adjusted(1, 0, 0, 0), _LEFT, look.aside)
        if look.level:
            left += self._paint_level(painter, box, box.adjusted(left, 0, -right, 0), look)
        if state & _FOCUSED:
            painter.setPen(QPen(_ink(theme.accent), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(box.adjusted(1, 1, -1, -1))
            if self._model.cell(spot).choices:
                painter.drawText(box.adjusted(0, 0, -_PADDING, 0), _RIGHT, "▾")
                right = ARROW_WIDTH
        is_kept = getattr(self._view, "keeps_selection", False)
        if state & _SELECTED and (is_kept or (self._view.hasFocus() and not state & _FOCUSED)):
            painter.fillRect(box, _ink(theme.accent, 0.2))
        if spot in self.outlined:
            painter.setPen(QPen(_ink(theme.text), 1, Qt.PenStyle.DashLine))
            painter.drawRect(box.adjusted(0, 0, -1, -1))
        if look.text:
            wraps = spot[1] in self._model.sheet.wrapping
            self._paint_text(painter, box.adjusted(left, 0, -right, 0), look, wraps)

    def needed_height(self, spot: Spot, width: int) -> int:
        look, metrics = self._model.look(spot), self._metrics[False]
        room = QRect(0, 0, width - 2 * _PADDING - ARROW_WIDTH, 0)
        if look.is_number or self._advance(look.text, False) <= room.width():
            return metrics.height()
        return metrics.boundingRect(room, _wrapped(metrics, look.text, room), look.text).height()

    def needed_widths(self, but_for: Collection[int] = ()) -> list[int]:
        model, sheet = self._model, self._model.sheet
        if sheet.width:
            return [sheet.width] * len(sheet.columns)
        widths, rows = [], [n for n in range(len(sheet.rows))[-_ROWS_MEASURED:] if n not in but_for]
        for column, heading in enumerate(sheet.columns):
            lines = on_two_lines(heading.text).splitlines()
            needs = [_NARROWEST, *(self._advance(line, False) + 2 * _PADDING for line in lines)]
            needs[0] = (
                self._advance(heading.room, False) + 2 * _PADDING if heading.room else needs[0]
            )
            for row in rows:
                look, cell = model.look((row, column)), model.cell((row, column))
                if column in sheet.wrapping and not look.is_number:
                    needs.append(_NARROWEST_WRAPPED)
                    continue
                field = cell.field
                width = self._advance(look.text, look.tone is Tone.STRONG) + 2 * _PADDING + 3
                width += _MARK + 2 if cell.level else 0  # a finding comes and goes, and gets none
                if look.owners:
                    marks = look.aside or "".join(each.mark for each in look.owners)
                    width += self._small_advance(marks) - (0 if look.aside else _PADDING)
                width += ARROW_WIDTH if field and field.has_choices and not heading.room else 0
                needs.append(width)
            widths.append(min(max(needs), _WIDEST))
        return widths

    def _paint_owners(self, painter: QPainter, box: QRect, look: Look) -> int:
        """Gives the width that their marks take."""
        is_own = look.tone is Tone.STRONG or bool(look.aside)
        painter.fillRect(box, _ink(look.owners[0].colour, 0.2 if is_own else 0.08))
        painter.setFont(self._small)
        left = 2
        for text, colour in [(look.aside, self.theme.text)] if look.aside else look.owners:
            painter.setPen(_ink(colour))
            painter.drawText(box.adjusted(left, 0, 0, 0), _LEFT, text)
            left += self._small_advance(text)
        return left - _PADDING

    def _paint_level(self, painter: QPainter, box: QRect, room: QRect, look: Look) -> int:
        """An icon where there is room for one, and otherwise a corner."""
        assert look.level is not None
        painter.fillRect(box, _ink(look.level.colour, 0.14))
        needed = self._advance(look.text, look.tone is Tone.STRONG) + _MARK
        if needed <= room.width() and not look.owners:
            look.level.icon.paint(painter, QRect(room.left() - 2, box.top(), _MARK, box.height()))
            return _MARK
        corner = QPainterPath(box.topRight())
        corner.lineTo(box.right() - _CORNER, box.top())
        corner.lineTo(box.right(), box.top() + _CORNER)
        painter.fillPath(corner, _ink(look.level.colour))
        return 0

    def _paint_text(self, painter: QPainter, box: QRect, look: Look, wraps: bool) -> None:
        text, tone, theme = look.text, look.tone, self.theme
        is_bold = tone is Tone.STRONG
        flags = _RIGHT if look.is_number else _LEFT
        if (is_long := self._advance(text, is_bold) > box.width()) and wraps and not look.is_number:
            flags = _wrapped(self._metrics[is_bold], text, box.adjusted(0, 0, -ARROW_WIDTH, 0))
        elif is_long:
            text = self._metrics[is_bold].elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        painter.setFont(self._fonts[is_bold])
        inks = {Tone.MUTED: theme.muted, Tone.ALERT: theme.warning, Tone.LINK: theme.accent}
        painter.setPen(_ink(inks.get(tone, theme.text)))
        painter.drawText(box, flags, text)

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


def _bold(font: QFont) -> QFont:
    font.setBold(True)
    return font
