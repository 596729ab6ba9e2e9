"""Prices and forecasts from their services, and what each plant needs for that."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import partial

from core.exchange.downloads.oasis import Query, queries
from core.exchange.reading.files import Fetched
from core.model.edit import Change, Edit, Stored
from core.model.errors import InputError
from core.model.forecast import Forecast
from core.model.lmp import LmpDay
from core.model.location import Location
from core.model.place import Place
from core.model.plan import PricingNode
from core.model.progress import Progress
from core.model.resource import Resource
from core.model.trade_day import hours_of
from core.model.wording import first_few
from core.rules.finding import Finding, Severity
from core.rules.rule import OUR_READING
from core.workspace import lookups
from core.workspace.imports import ImportReport, Imports
from core.workspace.use_cases import UseCases, tracks_reads

_MOST_DAYS = 366


@dataclass(frozen=True)
class Sources:
    """What one plant's prices and forecast are found by."""

    draft: Resource
    node: PricingNode
    location: Location


@dataclass
class FetchedPrices:
    files: list[Fetched] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on what was not asked for


class Downloads(UseCases):
    def sources(self, resource_ids: Sequence[str] = ()) -> list[Sources]:
        """Of these resources, or of all that are registered."""
        ids = resource_ids or [each.id for each in self._store.fleet() if not each.limits_only]
        nodes = {each.resource_id: each for each in self._store.documents(PricingNode)}
        places = {each.resource_id: each for each in self._store.documents(Location)}
        return [
            Sources(
                draft,
                nodes.get(draft.id) or PricingNode(resource_id=draft.id, node=""),
                places.get(draft.id) or Location(resource_id=draft.id),
            )
            for draft in sorted(
                self._store.resources(ids).values(), key=lambda d: d.label.casefold()
            )
        ]

    @tracks_reads
    def alteration(self, label: str, rewrites: Sequence[tuple[Sources, Sources]]) -> Edit:
        changes: list[Change[Stored]] = []
        for before, after in rewrites:
            after.location.check()
            changes.append(Change(before.draft, after.draft))
            for was, now in ((before.node, after.node), (before.location, after.location)):
                is_blank = not now.node if isinstance(now, PricingNode) else now.is_blank
                if was != now:
                    changes.append(Change(self._store.stored(was), None if is_blank else now))
        return Edit.of(label, *changes)

    def prices(
        self, first: date, last: date, progress: Progress, resource_ids: Sequence[str] = ()
    ) -> FetchedPrices:
        """Each file that it gives can be imported. A request that fails stops no other."""
        from core.exchange.downloads.service import Service, address_of

        if not 0 <= (last - first).days < _MOST_DAYS:
            raise InputError(f"Choose 1 to {_MOST_DAYS} days, the first before the last.")
        plants, settings = self.sources(resource_ids), lookups.settings(self._store)
        regions = {each.draft.fuel_region for each in plants if each.draft.burns_gas}
        nodes = {each.node.node.partition(" (")[0] for each in plants}
        wanted = list(queries(sorted(regions - {""}), sorted(nodes - {""}), first, last))
        oasis = Service("OASIS", address_of("oasis", settings), settings, is_paced=True)
        found, causes = FetchedPrices(notes=[*_unasked(plants)]), dict[str, list[str]]()
        for number, query in enumerate(wanted):
            watch = partial(progress, query.subject, number / len(wanted))
            try:
                file = Fetched("The reply", oasis.get(f"{oasis.address}?{query.text}", watch))
                found.failures += _gaps(query, Imports(self._store).plan([file]))
                found.files.append(file._replace(name=query.subject))
            except InputError as error:
                causes.setdefault(str(error).splitlines()[0], []).append(query.subject)
        found.failures += [f"{first_few(these, 3)}: {cause}" for cause, these in causes.items()]
        return found

    def importing(self, fetched: FetchedPrices) -> ImportReport:
        if not fetched.files:
            raise InputError("\n".join([*fetched.failures, *fetched.notes]))
        report = Imports(self._store).plan(fetched.files)
        finding = partial(Finding, source=str(OUR_READING), place=Place(None))
        found = [finding("download.failed", Severity.ERROR, each) for each in fetched.failures]
        found += [finding("download.unasked", Severity.WARNING, each) for each in fetched.notes]
        edit = replace(report.edit, label="Download prices")
        return replace(report, edit=edit, findings=[*found, *report.findings])

    def forecasts(
        self, resource_ids: Sequence[str], progress: Progress
    ) -> dict[str, Forecast | InputError]:
        """By resource, its forecast or why there is none."""
        from core.exchange.downloads.service import Service, address_of
        from core.exchange.downloads.weather import forecast_at

        settings, plants = lookups.settings(self._store), self.sources(resource_ids)
        service = Service("The National Weather Service", address_of("weather", settings), settings)
        lack = InputError("It has no latitude and longitude. Enter them under Nodes and locations.")
        at: dict[tuple[Decimal, Decimal] | None, Forecast | InputError] = {None: lack}
        for number, plant in enumerate(plants):
            if (point := plant.location.point) and point not in at:
                watch = partial(progress, f"Forecast for {plant.draft.label}", number / len(plants))
                try:
                    at[point] = forecast_at(service, point, watch)
                except InputError as error:
                    at[point] = error
        return {plant.draft.id: at[plant.location.point] for plant in plants}


def _unasked(plants: Sequence[Sources]) -> Iterator[str]:
    if lacking := [e.draft.label for e in plants if e.draft.burns_gas and not e.draft.fuel_region]:
        yield f"No fuel region, and so no gas price: {first_few(lacking, 3)}."
    if lacking := [each.draft.label for each in plants if not each.node.node]:
        yield f"No pricing node, and so no LMPs: {first_few(lacking, 3)}."


def _gaps(query: Query, read: ImportReport) -> Iterator[str]:
    """What was asked for, and is not in a reply that has the rest."""
    whole = (
        e for e in read.documents if isinstance(e, LmpDay) and e.prices[len(hours_of(e.day)) - 1 :]
    )
    given = {(row.region, row.day) for row in read.prices} | {(e.node, e.day) for e in whole}
    given = {(name.casefold(), day) for name, day in given}
    for name in (*query.regions, *query.nodes):
        if days := [str(day) for day in query.days if (name.casefold(), day) not in given]:
            subject = f"Day-ahead LMPs for {name}" if query.nodes else query.subject
            yield f"{subject}: the reply lacks {first_few(days, 3)}."
