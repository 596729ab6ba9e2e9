"""This module lists the outages behind a report's lost energy, and the causes and months of it."""

from collections.abc import Callable, Collection, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from core.model.outage import PLANNED
from core.model.trade_day import trade_day_of
from core.model.wording import month_text, pluralize
from core.reports.results import (
    NO_OUTAGE,
    LostEnergyReport,
    OutagePart,
    PlantReport,
    nature_label,
    percent_text,
)
from core.reports.summary import energy_text, month_label, share_text
from desktopapp.screens.reports.cells import link_cell, number_cell, plant_cell, short_name
from desktopapp.screens.reports.detail_panel import Listing
from desktopapp.screens.reports.record_sheet import ReportColumn, ReportSheet
from desktopapp.session.grid.sheet import Cell, FixedSheet
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background

LARGEST = "The ten largest outages"
BY_CAUSE = "Lost energy by cause"
BY_MONTH = "Lost energy by month"


class _OutageRow(NamedTuple):
    """This is one outage in a listing, with what it took of the figure that was clicked."""

    resource_id: str
    key: str
    title: str
    kind: str
    start: datetime | None
    mwh: Decimal


class EnergyListings:
    """These listings break one report's figures down. `show` is given the next that is opened."""

    def __init__(
        self, session: Session, report: LostEnergyReport, show: Callable[[Listing], None]
    ) -> None:
        self._session = session
        self._report = report
        self._show = show
        self._names = {plant.resource_id: plant.name for plant in report.plants}

    def largest(self) -> Listing:
        rows = [_row_of(part) for part in self._report.largest]
        summary = "" if rows else "No card or published outage took any energy in this period."
        return Listing(LARGEST, summary, self._outage_sheet(rows))

    def by_cause(self) -> Listing:
        total = self._report.total
        rows = []
        for nature, mwh in total.natures.items():
            show = partial(self.show_outages, nature_label(nature), natures=[nature])
            share = link_cell(share_text(mwh, total.lost_mwh), show, is_number=True)
            rows.append([number_cell(mwh, on_open=show), share])
        causes = map(nature_label, total.natures)
        return Listing(BY_CAUSE, "", FixedSheet(("Lost (MWh)", "Share"), rows, causes))

    def by_month(self) -> Listing:
        rows = []
        for month, figures in self._report.months.items():
            lost = partial(self.show_outages, "Lost energy", month=month)
            planned = partial(self.show_outages, "Planned", month=month, is_planned=True)
            forced = partial(self.show_outages, "Forced", month=month, is_planned=False)
            rows.append(
                [
                    number_cell(figures.lost_mwh, on_open=lost),
                    number_cell(figures.planned_mwh, on_open=planned),
                    number_cell(figures.forced_mwh, on_open=forced),
                    link_cell(percent_text(figures.availability), lost, is_number=True),
                ]
            )
        headings = "Lost (MWh)", "Planned (MWh)", "Forced (MWh)", "Availability"
        months = [month_label(self._report, month) for month in self._report.months]
        return Listing(BY_MONTH, "", FixedSheet(headings, rows, months))

    def show_outages(
        self,
        name: str,
        plant: PlantReport | None = None,
        *,
        month: date | None = None,
        is_planned: bool | None = None,
        natures: Collection[str] | None = None,
    ) -> None:
        """Show the outages behind a figure, with each one's part of it. None sets no condition."""
        rows = [
            _row_of(part, month)
            for part in (plant.outages if plant else self._report.outages)
            if (month is None or month in part.months)
            and is_planned in (None, part.is_planned)
            and (natures is None or part.nature in natures)
        ]
        rows.sort(key=lambda row: row.mwh, reverse=True)
        mwh = energy_text(sum((row.mwh for row in rows), Decimal(0)))
        summary = f"{pluralize(len(rows), 'outage')} took {mwh} MWh."
        whole = plant.figures if plant else self._report.total
        figures = (plant or self._report).months.get(month) if month else whole
        has_all_causes = is_planned is None and (natures is None or NO_OUTAGE in natures)
        if figures and figures.no_outage_mwh and has_all_causes:
            summary += (
                f" Another {energy_text(figures.no_outage_mwh)} MWh is lost to no outage, since a "
                "PMax is above that of any configuration."
            )
        scope = [plant.name if plant else "", name, month_text(month) if month else ""]
        self._show(Listing(" › ".join(filter(None, scope)), summary, self._outage_sheet(rows)))

    def show_cards(self, title: str, keys: Sequence[str]) -> None:
        """Show the outages that have these keys. One that took no energy is read from the store."""
        parts = {part.key: part for part in self._report.outages}
        rows = [_row_of(parts[key]) for key in keys if key in parts]
        if others := [key for key in keys if key not in parts]:
            read = partial(self._session.workspace.outages.with_keys, others)
            for outage in run_in_background("Reading", lambda _: read(), can_cancel=False):
                kind = "Planned" if outage.outage_type == PLANNED else "Forced"
                start = outage.span[0] if outage.segments else None
                rows.append(
                    _OutageRow(
                        outage.resource_id, outage.key, outage.title, kind, start, Decimal(0)
                    )
                )
        rows.sort(key=lambda row: row.mwh, reverse=True)
        self._show(Listing(title, f"{pluralize(len(rows), 'outage')}.", self._outage_sheet(rows)))

    def _outage_sheet(self, rows: Sequence[_OutageRow]) -> ReportSheet[_OutageRow]:
        def opener(row: _OutageRow) -> Callable[[], None]:
            return partial(self._session.outage_requested.emit, row.resource_id, row.key)

        columns = [
            ReportColumn("Outage", lambda row: link_cell(row.title, opener(row)), wraps=True),
            ReportColumn(
                "Plant",
                lambda row: plant_cell(self._names[row.resource_id]),
                widest_text=max(map(short_name, self._names.values()), key=len),
            ),
            ReportColumn("Type", lambda row: Cell(row.kind)),
            ReportColumn(
                "Start", lambda row: Cell(str(trade_day_of(row.start)) if row.start else "")
            ),
            ReportColumn(
                "Lost (MWh)",
                lambda row: number_cell(row.mwh, on_open=opener(row)),
                widest_text="0,000,000",
            ),
        ]
        return ReportSheet(columns, rows)


def _row_of(part: OutagePart, month: date | None = None) -> _OutageRow:
    kind = f"{part.type_text}, draft" if part.is_draft else part.type_text
    mwh = part.months[month] if month else part.lost_mwh
    return _OutageRow(part.resource_id, part.key, part.title, kind, part.start, mwh)
