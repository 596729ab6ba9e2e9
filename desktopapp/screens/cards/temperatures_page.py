"""The table of temperature against limits for each level, with its plot."""

from collections.abc import Mapping
from typing import Any

from core.exchange.formats.ambient_tables import CELSIUS
from core.model.ambient import AmbientPoint, to_celsius, to_fahrenheit
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import rounded
from core.outages.ambient import ROUGH_LABEL, rough_tables
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, Heading, Spot
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.stage_bar import StageBar
from desktopapp.widgets.actions import button
from desktopapp.widgets.chart import Chart, Line
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import hint
from desktopapp.widgets.theme import colours

_ADVICE = (
    "Forecast… reads these to write a day's card. Values between rows are interpolated, and held "
    "flat past the ends. A plant with no table of its own follows its configurations."
)


class TemperaturesPage(Page):
    manual = "cards.md"

    def build(self) -> None:
        self._stages = StageBar(self.session)
        self._grid = Grid(self.session, "Temperature table")
        self._plot, self._advice = Plot("Limits against temperature"), hint()
        self._scale = Choice("Scale", [(False, "°F"), (True, "°C")])
        self._scale.activated.connect(self.reconsider)
        self._rough = button("Start from fleet averages", self.session.attempt(self._start_roughly))
        table = column((self._grid, 1), self._advice, row(self._rough, STRETCH))
        top = row((self._stages, 99), STRETCH, self._scale)
        self.setLayout(column(top, (row((table, 2), (self._plot, 3)), 1), margin=6))

    def refresh(self, draft: Resource) -> None:
        resource = self.day.resource
        stage = self._stages.present(resource, resource.levels, ())
        self._tables = tables = self.session.workspace.ambient.tables(draft.id)

        def save(label: str, points: tuple[AmbientPoint, ...]) -> None:
            self.session.file(label, tables, tables.with_table(stage.config_id, points))

        points = tables.of(stage.config_id)
        self._grid.present(
            (_CelsiusSheet if self._scale.value else ListSheet)(AmbientPoint, points, save)
        )
        self._plot.draw(_chart(stage, points, self._scale.value))
        self._advice.setText(f"{ROUGH_LABEL} {_ADVICE}" if tables.is_rough else _ADVICE)
        self._rough.setVisible(not tables.points)

    def _start_roughly(self) -> None:
        tables = rough_tables(self.day.resource)
        self.session.file("Start from fleet averages", self._tables, tables)
        self.session.turn_to(config=next((each.config for each in tables.points), None))


class _CelsiusSheet(ListSheet):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.columns = [Heading.of(CELSIUS), *self.columns[1:]]

    def cell(self, row: int, column: int) -> Cell:
        degrees = self.records[row].fahrenheit if row < len(self.records) else None
        if column:
            return super().cell(row, column)
        return Cell.of(CELSIUS, None if degrees is None else rounded(to_celsius(degrees), 6))

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        converted = {s: to_fahrenheit(v) for s, v in values.items() if s[1] == 0 and v is not None}
        super().enter(label, {**values, **converted})


def _chart(stage: Stage, points: tuple[AmbientPoint, ...], in_celsius: bool) -> Chart:
    theme = colours()
    chart = Chart(
        f"Temperature (°{'C' if in_celsius else 'F'})",
        "Output (MW)",
        "Type or paste a table on the left.",
    )
    placed = sorted(
        (
            (to_celsius(p.fahrenheit) if in_celsius else p.fahrenheit, p)
            for p in points
            if p.fahrenheit is not None
        ),
        key=lambda each: each[0],
    )
    for number, label in enumerate(("PMax", "PMin") if placed else ()):
        registered = getattr(stage, label.lower())
        given = [
            (x, mw) for x, point in placed if (mw := getattr(point, label.lower())) is not None
        ]
        flat = [(placed[0][0], registered), (placed[-1][0], registered)]
        chart.lines.append(Line("Registered", flat, theme.muted, dashed=True, width=1))
        chart.lines.append(Line(label, given, theme.of_series(number), dots=True))
    return chart
