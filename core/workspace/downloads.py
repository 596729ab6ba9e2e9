"""This module downloads prices from CAISO's OASIS, and forecasts from the weather service."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import partial

from core.exchange.downloads.oasis import Query, build_price_queries
from core.exchange.reading.files import DownloadedFile
from core.model.edit import Change, Edit, StoredValue
from core.model.errors import InputError
from core.model.forecast import Forecast
from core.model.lmp import LmpDay
from core.model.location import Location
from core.model.ordering import natural_order
from core.model.place import Place
from core.model.plan import PricingNode
from core.model.progress import Progress
from core.model.resource import Resource
from core.model.trade_day import hours_of, today
from core.model.wording import first_few
from core.rules.finding import Finding, Severity
from core.rules.rule import OUR_READING
from core.workspace import lookups
from core.workspace.import_report import ImportReport
from core.workspace.imports import Imports
from core.workspace.use_cases import UseCases, tracks_reads

_MAX_DAYS = 366


@dataclass(frozen=True)
class PlantSources:
    """A plant's sources are what its gas price, its LMPs and its forecast are looked up by."""

    draft: Resource  # which has the fuel region
    node: PricingNode
    location: Location


@dataclass
class FetchedPrices:
    """This holds the price files that were downloaded, and messages about those that were not."""

    files: list[DownloadedFile] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # about prices that could not be requested
    unposted: list[str] = field(default_factory=list)  # about prices that OASIS does not have yet


class Downloads(UseCases):
    """These use cases download prices and forecasts, and keep what each plant needs for that."""

    def sources(self, resource_ids: Sequence[str] = ()) -> list[PlantSources]:
        """Return the sources of these resources, or of every registered one, in order of name."""
        if not resource_ids:
            resource_ids = [entry.id for entry in self._store.fleet() if not entry.limits_only]
        nodes = {node.resource_id: node for node in self._store.documents(PricingNode)}
        locations = {location.resource_id: location for location in self._store.documents(Location)}
        drafts = self._store.resources(resource_ids).values()
        return [
            PlantSources(
                draft,
                nodes.get(draft.id) or PricingNode(resource_id=draft.id, node=""),
                locations.get(draft.id) or Location(resource_id=draft.id),
            )
            for draft in sorted(drafts, key=lambda draft: natural_order(draft.label))
        ]

    @tracks_reads
    def edit_to_change_sources(
        self, label: str, rewrites: Sequence[tuple[PlantSources, PlantSources]]
    ) -> Edit:
        """Return an edit that changes plants' sources, given as (before, after) pairs.

        A node or a location that is left blank is deleted.
        """
        changes: list[Change[StoredValue]] = []
        for before, after in rewrites:
            after.location.validate()
            changes.append(Change(before.draft, after.draft))
            if after.node != before.node:
                node = after.node if after.node.node else None
                changes.append(Change(self._store.stored_version(before.node), node))
            if after.location != before.location:
                location = None if after.location.is_blank else after.location
                changes.append(Change(self._store.stored_version(before.location), location))
        return Edit.from_changes(label, *changes)

    def fetch_prices(
        self, first: date, last: date, progress: Progress, resource_ids: Sequence[str] = ()
    ) -> FetchedPrices:
        """Download the prices of these days for these resources, or for every registered one.

        Each file that is returned can be imported. A request that fails does not stop the others.
        """
        from core.exchange.downloads.oasis_errors import NoDataError, check_reply
        from core.exchange.downloads.service import Service, service_address

        if not 0 <= (last - first).days < _MAX_DAYS:
            raise InputError(
                f"Choose 1 to {_MAX_DAYS} days. The last day cannot come before the first."
            )
        plants = self.sources(resource_ids)
        settings = lookups.settings(self._store)
        price_queries = _price_queries(plants, first, last)
        oasis = Service("OASIS", service_address("oasis", settings), settings, is_paced=True)

        fetched = FetchedPrices(notes=list(_missing_source_notes(plants)))
        subjects_by_error: dict[str, list[str]] = {}
        for index, query in enumerate(price_queries):
            report_progress = partial(progress, query.subject, index / len(price_queries))
            try:
                url = f"{oasis.address}?{query.query_string}"
                file = DownloadedFile("The reply", oasis.get(url, report_progress, check_reply))
                trial_import = Imports(self._store).plan([file])
                _report_missing_days(fetched, query, _days_received(trial_import))
                fetched.files.append(file._replace(name=query.subject))
            except NoDataError as error:
                if query.is_for_allowances or query.days[0] >= today():
                    _report_missing_days(fetched, query, set())
                else:
                    subjects_by_error.setdefault(str(error), []).append(query.subject)
            except InputError as error:
                first_line = str(error).splitlines()[0]
                subjects_by_error.setdefault(first_line, []).append(query.subject)
        for message, subjects in subjects_by_error.items():
            fetched.failures.append(f"{first_few(subjects, 3)}: {message}")
        return fetched

    def plan_import(self, fetched: FetchedPrices) -> ImportReport:
        """Return the import of the downloaded prices, with the download's problems as findings.

        Nothing is stored. Raise InputError if no file was downloaded, and a request failed.
        """
        if fetched.failures and not fetched.files:
            raise InputError("\n".join([*fetched.failures, *fetched.notes, *fetched.unposted]))
        report = Imports(self._store).plan(fetched.files)
        findings = []
        for message in fetched.failures:
            findings.append(_download_finding("download.failed", Severity.ERROR, message))
        for message in fetched.notes:
            findings.append(_download_finding("download.unasked", Severity.WARNING, message))
        for message in fetched.unposted:
            findings.append(_download_finding("download.unposted", Severity.WARNING, message))
        edit = replace(report.edit, label="Download prices")
        return replace(report, edit=edit, findings=[*findings, *report.findings])

    def fetch_forecasts(
        self, resource_ids: Sequence[str], progress: Progress
    ) -> dict[str, Forecast | InputError]:
        """Download forecasts. Return each resource's, or the error that prevented it, by ID.

        Plants at the same latitude and longitude share one request.
        """
        from core.exchange.downloads.service import Service, service_address
        from core.exchange.downloads.weather import download_forecast

        settings = lookups.settings(self._store)
        plants = self.sources(resource_ids)
        service = Service(
            "The National Weather Service", service_address("weather", settings), settings
        )
        results_by_point: dict[tuple[Decimal, Decimal] | None, Forecast | InputError] = {
            None: InputError(
                "It has no latitude and longitude. Enter them under Costs › Nodes and locations."
            )
        }
        for index, plant in enumerate(plants):
            point = plant.location.coordinates
            if point is None or point in results_by_point:
                continue
            task = f"Forecast for {plant.draft.label}"
            report_progress = partial(progress, task, index / len(plants))
            try:
                results_by_point[point] = download_forecast(service, point, report_progress)
            except InputError as error:
                results_by_point[point] = error
        return {plant.draft.id: results_by_point[plant.location.coordinates] for plant in plants}


def _price_queries(plants: Sequence[PlantSources], first: date, last: date) -> list[Query]:
    """Return the OASIS queries that cover these plants' fuel regions and pricing nodes."""
    regions = {plant.draft.fuel_region for plant in plants if plant.draft.burns_gas}
    # A node's name may end with its market in parentheses, which is no part of its name in OASIS.
    nodes = {plant.node.node.partition(" (")[0] for plant in plants}
    return list(build_price_queries(sorted(regions - {""}), sorted(nodes - {""}), first, last))


def _download_finding(rule_id: str, severity: Severity, message: str) -> Finding:
    return Finding(rule_id, severity, message, str(OUR_READING), Place(None))


def _missing_source_notes(plants: Sequence[PlantSources]) -> Iterator[str]:
    """Yield a note on the gas plants that have no fuel region, and one on those with no node."""
    without_region = [
        plant.draft.label
        for plant in plants
        if plant.draft.burns_gas and not plant.draft.fuel_region
    ]
    if without_region:
        yield (
            "These plants have no fuel region, so they get no gas price: "
            f"{first_few(without_region, 3)}."
        )
    without_node = [plant.draft.label for plant in plants if not plant.node.node]
    if without_node:
        yield (
            f"These plants have no pricing node, so they get no LMPs: {first_few(without_node, 3)}."
        )


def _days_received(reply: ImportReport) -> set[tuple[str, date]]:
    """Return each region or node, in lower case, with each day that a reply has in full."""
    received = {(row.region.casefold(), row.day) for row in reply.prices}
    for document in reply.documents:
        if isinstance(document, LmpDay) and len(document.prices) >= len(hours_of(document.day)):
            received.add((document.node.casefold(), document.day))
    return received


def _report_missing_days(
    fetched: FetchedPrices, query: Query, received: set[tuple[str, date]]
) -> None:
    """Record each region or node that lacks a requested day, or part of one.

    That is a failure only for a past day. An allowance price is never one: it is posted late, and
    an earlier day's serves meanwhile.
    """
    for name in (*query.regions, *query.nodes):
        subject = f"Day-ahead LMPs for {name}" if query.nodes else query.subject
        missing = [day for day in query.days if (name.casefold(), day) not in received]
        overdue = [str(day) for day in missing if day < today() and not query.is_for_allowances]
        awaited = [str(day) for day in missing if str(day) not in overdue]
        if overdue:
            fetched.failures.append(f"{subject}: the reply lacks {first_few(overdue, 3)}.")
        if awaited:
            fetched.unposted.append(f"{subject}: not posted yet for {first_few(awaited, 3)}.")
