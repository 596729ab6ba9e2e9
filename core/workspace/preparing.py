"""Works out a day's routine for the fleet: its prices, ambient cards, and the cards that recur."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, tzinfo
from pathlib import Path

from core.exchange.formats.catalog import PRICE_READERS, UnfamiliarError
from core.exchange.formats.oasis import LMP_LAYOUT
from core.exchange.formats.weather.forecasts import forecasts_from_file, sites_named
from core.exchange.reading.files import File
from core.model.card import Card
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.forecast import Forecast, Scale
from core.model.progress import Progress
from core.model.trade_day import DAY
from core.model.wording import first_few, plain, rounded
from core.outages.ambient import AMBIENT_NATURE
from core.outages.copying import DAYS_LOOKED_BACK, recurs
from core.workspace.ambient import Ambient, AmbientCard
from core.workspace.copies import Copies
from core.workspace.downloads import Downloads, FetchedPrices, Sources
from core.workspace.imports import Imports
from core.workspace.use_cases import UseCases

_NOTHING = Edit("", ())
_PRICE_TABLES = {each.title for each in (*PRICE_READERS, LMP_LAYOUT)}


@dataclass(frozen=True)
class Supplies:
    """What has been downloaded or opened so far. A plant's later forecast replaces its earlier."""

    prices: FetchedPrices = field(default_factory=FetchedPrices)
    price_files: Sequence[Path] = ()
    forecasts: Mapping[str, Forecast | InputError] = field(default_factory=dict)
    unread: Sequence[str] = ()  # why each file that gave nothing did not
    scale: Scale | None = None  # for a forecast that does not say
    zone: tzinfo | None = None

    @property
    def lacks_scale(self) -> bool:
        return any(isinstance(f, Forecast) and not f.scale for f in self.forecasts.values())

    @property
    def lacks_zone(self) -> bool:
        return any(isinstance(f, Forecast) and f.lacks_zone for f in self.forecasts.values())


@dataclass(frozen=True)
class Step:
    subject: str
    text: str
    edit: Edit = _NOTHING
    is_flawed: bool = False  # it failed, or has a warning
    is_usual: bool = True  # taken unless the user says otherwise


class Preparing(UseCases):
    def downloaded(
        self, so_far: Supplies, ids: Sequence[str], day: date, progress: Progress
    ) -> Supplies:
        downloads, tabled = Downloads(self._store), self._tabled(ids)
        fetched = downloads.forecasts([e.draft.id for e in tabled], progress) if tabled else {}
        prices = downloads.prices(day, day, progress, ids)
        return replace(so_far, prices=prices, forecasts=_overlaid(so_far.forecasts, fetched))

    def opened(self, so_far: Supplies, ids: Sequence[str], paths: Sequence[Path]) -> Supplies:
        """Each file holds prices, or a forecast."""
        files, forecasts, unread = [*so_far.price_files], {**so_far.forecasts}, list[str]()
        plants = self._tabled(ids)
        for path in paths:
            try:
                if (sites := self._forecasts_in(path)) is None:
                    files.append(path)
                    continue
            except InputError as error:
                unread.append(str(error))
                continue
            found = {e.draft.id: _forecast_for(e, path, sites, plants) for e in plants}
            forecasts = _overlaid(forecasts, found)
            if not plants:
                unread.append(f"{path.name} is a forecast, but no plant has a temperature table.")
        return replace(
            so_far, price_files=[*dict.fromkeys(files)], forecasts=forecasts, unread=unread
        )

    def steps(
        self, supplies: Supplies, ids: Sequence[str], day: date, progress: Progress
    ) -> list[Step]:
        failures = (*supplies.unread, *supplies.prices.failures, *supplies.prices.notes)
        found = [Step("", each, is_flawed=True) for each in failures]
        found += self._prices([*supplies.prices.files, *supplies.price_files])
        tabled = self._tabled(ids)
        for number, plant in enumerate(tabled):
            progress(f"Drafting {plant.draft.label}", number / len(tabled))
            found.append(self._ambient(plant, supplies, day))
        with self._store.noting() as premises:
            carried = [*self._carried(ids, {each.draft.id for each in tabled}, day)]
        return found + [replace(each, edit=each.edit.resting_on(premises)) for each in carried]

    def edit(self, steps: Sequence[Step], day: date) -> Edit:
        whole = Edit.of(f"Prepare {day}", *(c for each in steps for c in each.edit.changes))
        return whole.resting_on(premise for each in steps for premise in each.edit.premises)

    def _tabled(self, ids: Sequence[str]) -> list[Sources]:
        tabled = [each for each in Ambient(self._store).tabled() if not ids or each in ids]
        return Downloads(self._store).sources(tabled) if tabled else []

    def _forecasts_in(self, path: Path) -> dict[str, Forecast] | None:
        """None for a file of prices."""
        try:
            read = Imports(self._store).plan([path])
        except UnfamiliarError as error:
            if any(each.read_as in _PRICE_TABLES for each in error.sheets):
                raise
            return forecasts_from_file(path)
        if read.cards or read.resources or any(each.owner for each in read.documents):
            raise InputError(
                f"{path.name} holds more than prices or a forecast. Use Import for it."
            )
        return None

    def _prices(self, files: Sequence[File]) -> Iterator[Step]:
        try:
            if files:
                read = Imports(self._store).plan(files)
                text = " ".join([read.summary, *(each.message for each in read.findings)])
                yield Step("Prices", text, read.edit, bool(read.findings))
        except InputError as error:
            yield Step("Prices", str(error), is_flawed=True)

    def _ambient(self, plant: Sources, supplies: Supplies, day: date) -> Step:
        ambient, subject = Ambient(self._store), f"{plant.draft.label}, ambient card"
        if (read := supplies.forecasts.get(plant.draft.id)) is None:
            return Step(subject, "Needs a forecast. Download one, or open a file.", is_flawed=True)
        try:
            if isinstance(read, InputError):
                raise read
            zone = read.zone or supplies.zone
            made = ambient.card(
                plant.draft, day, replace(read, scale=read.scale or supplies.scale, zone=zone)
            )
        except InputError as error:
            return Step(subject, str(error), is_flawed=True)
        edit = ambient.edit([made])
        return Step(
            subject, " ".join([_effect(made, edit), *made.warnings]), edit, bool(made.warnings)
        )

    def _carried(self, ids: Sequence[str], tabled: set[str], day: date) -> Iterator[Step]:
        earlier = self._store.cards_between(None, day - DAYS_LOOKED_BACK * DAY, day, own_only=True)
        names = {each.id: each.label for each in self._store.fleet()}
        for card in _recurring(earlier, day):
            is_ambient = card.nature == AMBIENT_NATURE
            if (ids and card.resource_id not in ids) or (is_ambient and card.resource_id in tabled):
                continue
            offered = Copies(self._store).offered([card.resource_id], card.day, [day])
            if changes := [c for each in offered if each.original == card for c in each.changes]:
                doubt = " Its values are for that day's weather." * is_ambient
                yield Step(
                    f"{names[card.resource_id]}, {card.label}",
                    f"Carried over from {card.day}.{doubt}",
                    Edit.of("", *changes),
                    is_flawed=is_ambient,
                    is_usual=not is_ambient,
                )


def _recurring(cards: Iterable[Card], day: date) -> Iterator[Card]:
    """The latest of each kind that recurs, and that the day does not have yet."""
    kinds: dict[tuple[str, str, str], list[Card]] = {}
    for card in sorted(cards, key=lambda each: (each.resource_id, each.day)):
        kinds.setdefault((card.resource_id, card.nature, card.name), []).append(card)
    for same in (each for each in kinds.values() if each[-1].day < day):
        usual = [c for c in same if c.segments and not (c.is_locked or c.unit_outages)]
        if same[-1] in usual and recurs({each.day for each in usual}, day):
            yield same[-1]


def _overlaid(
    earlier: Mapping[str, Forecast | InputError], later: Mapping[str, Forecast | InputError]
) -> dict[str, Forecast | InputError]:
    """A failure does not take away a forecast."""
    kept = {key: each for key, each in earlier.items() if isinstance(each, Forecast)}
    return {**earlier, **later, **kept} | {
        k: f for k, f in later.items() if isinstance(f, Forecast)
    }


def _forecast_for(
    plant: Sources, path: Path, sites: Mapping[str, Forecast], fleet: Sequence[Sources]
) -> Forecast | InputError:
    """By its site in the file, or else by the file's name."""

    def among(names: Iterable[str], whose: Sources) -> list[str]:
        wanted = filter(None, (whose.location.site, whose.draft.id, whose.draft.name))
        return next(filter(None, (sites_named([*names], each) for each in wanted)), [])

    if len(sites) > 1:
        if len(found := among(sites, plant)) == 1:
            return sites[found[0]]
        return InputError(
            f"{path.name} has {first_few([*sites], 4)}. Give this plant's as its forecast site, "
            "under Nodes and locations, and open the file again."
        )
    (only,) = sites.values()
    if listed := {each.resource.casefold() for each in only.readings} - {""}:
        is_own = plant.draft.id.casefold() in listed
    elif any(among([path.stem], each) for each in fleet):
        is_own = bool(among([path.stem], plant))
    else:
        shared = [f"{path.name} names no plant, and was used for all."] * (len(fleet) > 1)
        return replace(only, notes=[*only.notes, *shared])
    return only if is_own else InputError(f"{path.name} is for another plant.")


def _effect(made: AmbientCard, edit: Edit) -> str:
    degrees = [plain(rounded(pick(made.fahrenheit.values()), 0)) for pick in (min, max)]
    weather, before = f"{' to '.join(dict.fromkeys(degrees))} °F", made.change.before
    if not edit.changes:
        return f"{weather}: {'it already says this' if before else 'no limit moves, so no card'}."
    if before is None:
        return f"{weather}: a new draft."
    return f"{weather}: changes the {before.state.lower()} card."
