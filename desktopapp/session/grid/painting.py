"""This module draws a grid's cells, and measures how much room they need."""

from collections.abc import Callable, Collection, Iterable
from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontMetrics,
    QFontMetricsF,
    QPainter,
    QPainterPath,
    QPen,
)
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from desktopapp.session.grid.model import GridModel, Index, wrap_heading
from desktopapp.session.grid.sheet import Cell, CellPosition, Heading, Tone
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.theme import colours, tint

DETAIL_SCALE = 0.85  # This is the size of a cell's further lines, where room is short.

# These sizes are in pixels.
ARROW_WIDTH = 16  # The drop-down arrow of a cell that has choices.
_PADDING = 5
_ICON_WIDTH = 12
_CORNER_SIZE = 8
_BAR_HEIGHT = 4  # The bars of a cell that has text too.
_MIN_COLUMN_WIDTH = 54
_MIN_WRAPPED_COLUMN_WIDTH = 84
_MAX_COLUMN_WIDTH = 420

_ALIGN_LEFT = (Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft).value
_ALIGN_RIGHT = (Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight).value


class _CellFont:
    """A cell font is a variant of the grid's font that can measure and draw text."""

    def __init__(
        self, base_font: QFont, *, bold: bool = False, italic: bool = False, scale: float = 1
    ) -> None:
        self._font = QFont(base_font)
        self._font.setBold(bold)
        self._font.setItalic(italic)
        self._font.setPointSizeF(base_font.pointSizeF() * scale)
        self.metrics = QFontMetrics(self._font)
        self._ascent = QFontMetricsF(self._font).ascent()
        self.width: Callable[[str], int] = lru_cache(maxsize=4096)(self._measure)

    def _measure(self, text: str) -> int:
        return self.metrics.horizontalAdvance(text)

    def draw_at(self, painter: QPainter, colour: str, text: str, left: int, box: QRect) -> None:
        """Draw one line that starts at x = `left`, centred between the box's top and bottom."""
        top = box.top() + (box.height() - self.metrics.height() + 1) // 2
        painter.setFont(self._font)
        painter.setPen(QColor(colour))
        painter.drawText(QPointF(left, top + self._ascent), text)

    def draw_in(self, painter: QPainter, colour: str, text: str, box: QRect, flags: int) -> None:
        """Draw text inside a box, aligned and wrapped as Qt's text flags say."""
        painter.setFont(self._font)
        painter.setPen(QColor(colour))
        painter.drawText(box, flags, text)


class CellDelegate(QStyledItemDelegate):
    """A cell delegate draws each cell for Qt, and measures columns and rows to match."""

    def __init__(
        self, view: QTableView, model: GridModel, keeps_selection: Callable[[], bool]
    ) -> None:
        """`keeps_selection` says whether the selection stays tinted when the view loses focus."""
        super().__init__(view)
        self._view = view
        self._model = model
        self._keeps_selection = keeps_selection
        self._plain_font = _CellFont(view.font())
        self._bold_font = _CellFont(view.font(), bold=True)
        self._italic_font = _CellFont(view.font(), italic=True)
        self._small_font = _CellFont(view.font(), bold=True, scale=0.72)
        self._detail_font = _CellFont(view.font(), scale=DETAIL_SCALE)
        self.outlined: Collection[CellPosition] = ()  # These cells are cut, or about to be filled.

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """Draw one cell in layers: background, marks, badge, cursor, selection and text."""
        position = index.row(), index.column()
        cell = self._model.cell(position)
        box = option.rect
        text_box = box.adjusted(_PADDING, 0, -_PADDING, 0)
        theme = colours()
        has_cursor = QStyle.StateFlag.State_HasFocus in option.state

        painter.fillRect(box, QColor(theme.base if cell.field else theme.read_only))
        if cell.tone is Tone.TITLE:
            painter.fillRect(box, tint(theme.accent, 0.1))
        _paint_bars(painter, box, cell)
        if cell.sources:
            text_box.setLeft(self._paint_source_marks(painter, box, cell))
        elif cell.side_text:
            self._small_font.draw_at(painter, theme.muted, cell.side_text, box.left() + 1, box)
            text_box.setLeft(text_box.left() + self._small_font.width(cell.side_text))
        if level := self._model.badge_level(position):
            text_box.setLeft(self._paint_badge(painter, box, text_box, cell, level))
        if cell.tone is Tone.UNSAVED:
            painter.fillRect(box, QBrush(tint(theme.muted, 0.35), Qt.BrushStyle.BDiagPattern))
        if has_cursor:
            self._paint_cursor(painter, box, cell)
            if cell.choices:
                text_box.setRight(box.right() - ARROW_WIDTH)
        if QStyle.StateFlag.State_Selected in option.state and self._tints_selected(has_cursor):
            painter.fillRect(box, tint(theme.accent, 0.27))
        if position in self.outlined:
            painter.setPen(QPen(QColor(theme.text), 1, Qt.PenStyle.DashLine))
            painter.drawRect(box.adjusted(0, 0, -1, -1))
        if cell.lines:
            self._paint_lines(painter, box, cell)
            return
        self._paint_text(
            painter, text_box, cell, index.column() in self._model.sheet.wrapped_columns
        )

    def needed_height(self, position: CellPosition, column_width: int) -> int:
        """Return the height of a cell's text once it is wrapped to fit its column."""
        cell = self._model.cell(position)
        text = _drawn_text(cell)
        metrics = self._plain_font.metrics
        text_width = column_width - 2 * _PADDING - ARROW_WIDTH
        if cell.is_number or ("\n" not in text and self._plain_font.width(text) <= text_width):
            return metrics.height()
        flags = wrap_flags(metrics, text, text_width)
        return metrics.boundingRect(QRect(0, 0, text_width, 0), flags, text).height()

    def needed_width(self, column: int, rows: Iterable[int]) -> int:
        """Return the width that a column needs for its heading and its cells in these rows."""
        sheet = self._model.sheet
        if sheet.column_width:
            return sheet.column_width
        heading = sheet.columns[column]
        widths = [self._heading_width(heading)]
        for row in rows:
            cell = self._model.cell((row, column))
            if column in sheet.wrapped_columns and not cell.is_number:
                widths.append(_MIN_WRAPPED_COLUMN_WIDTH)
            elif cell.tone is not Tone.TITLE:
                widths.append(self._cell_width(cell, heading))
        return min(max(widths), _MAX_COLUMN_WIDTH)

    def _heading_width(self, heading: Heading) -> int:
        """Return the least width of a column with this heading, whatever its cells hold."""
        font = self._plain_font
        minimum = (
            font.width(heading.sizing_text) + 2 * _PADDING
            if heading.sizing_text
            else _MIN_COLUMN_WIDTH
        )
        lines = wrap_heading(heading.text).splitlines()
        line_widths = [font.width(line) + 2 * _PADDING for line in lines]
        return max([minimum, *line_widths])

    def _cell_width(self, cell: Cell, heading: Heading) -> int:
        """Return the width that shows a cell's text and marks in full, on one line."""
        width = self._font_for(cell).width(_drawn_text(cell)) + 2 * _PADDING + 3
        if cell.badge_level:  # A note's badge gets no room, because notes come and go.
            width += _ICON_WIDTH + 2
        if cell.side_text:
            width += self._small_font.width(cell.side_text)
        elif cell.sources:
            marks = "".join(source.mark for source in cell.sources)
            width += self._small_font.width(marks) - _PADDING
        if cell.field and cell.field.has_choices and not heading.sizing_text:
            width += ARROW_WIDTH
        return width

    def _font_for(self, cell: Cell) -> _CellFont:
        if cell.tone is Tone.UNSAVED:
            return self._italic_font
        return self._bold_font if cell.tone in (Tone.STRONG, Tone.TITLE) else self._plain_font

    def _tints_selected(self, has_cursor: bool) -> bool:
        """Return whether a selected cell is tinted. As in Excel, the cursor's usually is not."""
        return self._keeps_selection() or (self._view.hasFocus() and not has_cursor)

    def _paint_source_marks(self, painter: QPainter, box: QRect, cell: Cell) -> int:
        """Show where a cell's value comes from, such as which outage cards set it.

        The cell takes the colour of the first source. At its left goes each source's letter or, if
        the sources override a value that the user typed, that value. Return the x at which the
        cell's main text may start.
        """
        has_typed_value = cell.tone is Tone.STRONG or bool(cell.side_text)
        painter.fillRect(box, tint(cell.sources[0].colour, 0.2 if has_typed_value else 0.08))
        marks = [(cell.side_text, colours().text)] if cell.side_text else cell.sources
        left = box.left() + 2
        for text, colour in marks:
            self._small_font.draw_at(painter, colour, text, left, box)
            left += self._small_font.width(text)
        return left

    def _paint_badge(
        self, painter: QPainter, box: QRect, text_box: QRect, cell: Cell, level: NoteLevel
    ) -> int:
        """Tint a cell and draw the level's icon or, if that does not fit, a coloured corner.

        Return the x at which the cell's main text may start.
        """
        painter.fillRect(box, tint(level.colour, 0.14))
        width_with_icon = self._font_for(cell).width(_drawn_text(cell)) + _ICON_WIDTH
        if width_with_icon <= text_box.width() and not (cell.sources or cell.lines):
            icon_box = QRect(text_box.left() - 2, box.top(), _ICON_WIDTH, box.height())
            level.icon.paint(painter, icon_box)
            return text_box.left() + _ICON_WIDTH
        corner = QPainterPath(box.topRight())
        corner.lineTo(box.right() - _CORNER_SIZE, box.top())
        corner.lineTo(box.right(), box.top() + _CORNER_SIZE)
        painter.fillPath(corner, QColor(level.colour))
        return text_box.left()

    def _paint_cursor(self, painter: QPainter, box: QRect, cell: Cell) -> None:
        """Draw the frame around the current cell, and a drop-down arrow if it has choices."""
        accent = colours().accent
        pen = QPen(QColor(accent), 2)
        pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
        painter.setPen(pen)
        painter.drawRect(box.adjusted(1, 1, -1, -1))
        if cell.choices:
            arrow_box = box.adjusted(0, 0, -_PADDING, 0)
            self._plain_font.draw_in(painter, accent, "▾", arrow_box, _ALIGN_RIGHT)

    def _paint_lines(self, painter: QPainter, box: QRect, cell: Cell) -> None:
        """Draw a cell's lines one under another, in the middle of the cell."""
        line_height = self._plain_font.metrics.height()
        is_roomy = box.height() >= 4 * line_height and box.width() >= 6 * line_height
        detail_font = self._plain_font if is_roomy else self._detail_font
        fonts = [self._font_for(cell)] + [detail_font] * (len(cell.lines) - 1)
        top = box.top() + (box.height() - sum(font.metrics.height() for font in fonts)) // 2
        max_width = box.width()
        if cell.bars and len(cell.lines) > 1:
            top -= _BAR_HEIGHT // 2
            max_width -= 2 * _PADDING
        colour = text_colour(cell.tone)
        for font, line in zip(fonts, cell.lines, strict=True):
            # Smaller figures are better than figures that are cut short.
            fitted = font if font.width(line) <= max_width else self._detail_font
            text = line
            if fitted.width(line) > max_width:
                text = fitted.metrics.elidedText(line, Qt.TextElideMode.ElideRight, max_width)
            line_box = QRect(box.left(), top, box.width(), font.metrics.height())
            left = box.left() + (box.width() - fitted.width(text)) // 2
            fitted.draw_at(painter, colour, text, left, line_box)
            top += font.metrics.height()
            colour = colours().muted

    def _paint_text(self, painter: QPainter, box: QRect, cell: Cell, may_wrap: bool) -> None:
        """Draw a cell's text, with numbers at the right. Text too long is wrapped or cut short."""
        text = _drawn_text(cell)
        if not text:
            return
        font = self._font_for(cell)
        colour = text_colour(cell.tone)
        alignment = _ALIGN_RIGHT if cell.is_number else _ALIGN_LEFT
        if "\n" in text and box.height() < 2 * font.metrics.height():
            text = text.replace("\n", " ¶ ")  # The row has room for one line.
        spare_width = box.width() - font.width(text)
        if spare_width < 0 and may_wrap and not cell.is_number:
            flags = wrap_flags(font.metrics, text, box.width() - ARROW_WIDTH)
            font.draw_in(painter, colour, text, box, flags)
        elif spare_width < 0:
            elided = font.metrics.elidedText(text, Qt.TextElideMode.ElideRight, box.width())
            font.draw_in(painter, colour, elided, box, alignment)
        elif not text.isprintable():  # It may have several lines.
            font.draw_in(painter, colour, text, box, alignment)
        else:
            indent = spare_width if cell.is_number else 0
            font.draw_at(painter, colour, text, box.left() + indent, box)


def _drawn_text(cell: Cell) -> str:
    return (cell.display_text or cell.text).strip()


def text_colour(tone: Tone) -> str:
    match tone:
        case Tone.MUTED:
            return colours().muted
        case Tone.ALERT:
            return colours().warning
        case Tone.LINK:
            return colours().accent
    return colours().text


def _paint_bars(painter: QPainter, box: QRect, cell: Cell) -> None:
    """Divide a cell into a strip for each share, and shade those under 1: the less, the darker.

    In a cell that has lines of text, the strips run along the foot, clear of it.
    """
    shares = cell.bars
    if not shares or min(shares) >= 1:
        return
    orange = colours().series_colour(1)
    if cell.lines:
        painter.fillRect(box, tint(orange, 0.07))
        box = box.adjusted(0, box.height() - _BAR_HEIGHT, 0, 0)
    for index, share in enumerate(shares):
        if share < 1:
            left = box.left() + index * box.width() // len(shares)
            right = box.left() + (index + 1) * box.width() // len(shares)
            shade = tint(orange, round(0.9 - 0.5 * max(share, 0), 2))
            painter.fillRect(left, box.top(), right - left, box.height(), shade)


def wrap_flags(metrics: QFontMetrics, text: str, width: int) -> int:
    """Return Qt's flags to wrap text between words, or anywhere if a word is wider than a line."""
    words_fit = all(metrics.horizontalAdvance(word) <= width for word in text.split())
    wrap = Qt.TextFlag.TextWordWrap if words_fit else Qt.TextFlag.TextWrapAnywhere
    return _ALIGN_LEFT | wrap.value
