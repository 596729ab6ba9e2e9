"""This module prepares a day for the fleet: its prices, its ambient cards, and recurring cards.

The user first gathers inputs by downloading or opening files. Those become a list of steps, and the
steps that the user chooses become one edit.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, tzinfo
from pathlib import Path

from core.exchange.formats.catalog import PRICE_READERS, UnrecognisedFileError
from core.exchange.formats.oasis import LMP_LAYOUT
from core.exchange.formats.weather.forecasts import forecasts_from_file, matching_site_names
from core.exchange.reading.files import InputFile
from core.model.card import Card
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.forecast import Forecast, TemperatureScale
from core.model.ordering import natural_order
from core.model.outage import AMBIENT_NATURE
from core.model.progress import Progress
from core.model.trade_day import DAY
from core.model.wording import first_few, number_text, rounded
from core.outages.copying import LOOKBACK_DAYS, is_recurring
from core.workspace.ambient import Ambient, AmbientCard
from core.workspace.copies import Copies
from core.workspace.downloads import Downloads, FetchedPrices, PlantSources
from core.workspace.imports import Imports
from core.workspace.use_cases import UseCases

_EMPTY_EDIT = Edit("", ())
_PRICE_TABLE_TITLES = {layout.title for layout in (*PRICE_READERS, LMP_LAYOUT)}
_ForecastsByResource = Mapping[str, Forecast | InputError]  # An error says why there is none.


@dataclass(frozen=True)
class PreparationInputs:
    """This holds the prices and forecasts that have been downloaded or opened so far."""

    prices: FetchedPrices = field(default_factory=FetchedPrices)
    price_files: Sequence[Path] = ()
    forecasts: _ForecastsByResource = field(default_factory=dict)
    file_errors: Sequence[str] = ()  # a message for each file last opened that could not be used
    scale: TemperatureScale | None = None  # for a forecast that does not give its own
    zone: tzinfo | None = None  # likewise

    @property
    def lacks_scale(self) -> bool:
        """Return whether any forecast does not say which temperature scale it is in."""
        return any(not forecast.scale for forecast in self._usable_forecasts())

    @property
    def lacks_zone(self) -> bool:
        """Return whether any forecast has times without a time zone."""
        return any(forecast.lacks_zone for forecast in self._usable_forecasts())

    def _usable_forecasts(self) -> list[Forecast]:
        return [result for result in self.forecasts.values() if isinstance(result, Forecast)]


@dataclass(frozen=True)
class PreparationStep:
    """A step is one thing that preparing the day would do, or one reason why it cannot."""

    subject: str
    text: str
    edit: Edit = _EMPTY_EDIT
    has_problem: bool = False  # whether it failed, or has a warning
    is_selected_by_default: bool = True  # whether it is taken unless the user says otherwise


class Preparing(UseCases):
    """These use cases prepare a day. Wherever `resource_ids` is empty, they cover the fleet."""

    def download_inputs(
        self, inputs: PreparationInputs, resource_ids: Sequence[str], day: date, progress: Progress
    ) -> PreparationInputs:
        """Download forecasts and the day's prices, and return the inputs with those added."""
        downloads = Downloads(self._store)
        forecast_ids = [plant.draft.id for plant in self._plants_with_tables(resource_ids)]
        forecasts = downloads.fetch_forecasts(forecast_ids, progress) if forecast_ids else {}
        prices = downloads.fetch_prices(day, day, progress, resource_ids)
        return replace(
            inputs, prices=prices, forecasts=_merged_forecasts(inputs.forecasts, forecasts)
        )

    def read_input_files(
        self, inputs: PreparationInputs, resource_ids: Sequence[str], paths: Sequence[Path]
    ) -> PreparationInputs:
        """Return the inputs with these files added. Each must hold prices or a forecast."""
        price_files = list(inputs.price_files)
        forecasts = dict(inputs.forecasts)
        errors = []
        plants = self._plants_with_tables(resource_ids)
        for path in paths:
            try:
                forecasts_by_site = self._read_forecasts(path)
            except InputError as error:
                errors.append(str(error))
                continue
            if forecasts_by_site is None:
                price_files.append(path)
            elif not plants:
                errors.append(f"{path.name} is a forecast, but no plant has a temperature table.")
            else:
                new_forecasts = {
                    plant.draft.id: _forecast_for_plant(plant, path, forecasts_by_site, plants)
                    for plant in plants
                }
                forecasts = _merged_forecasts(forecasts, new_forecasts)
        distinct_files = list(dict.fromkeys(price_files))
        return replace(inputs, price_files=distinct_files, forecasts=forecasts, file_errors=errors)

    def plan_steps(
        self, inputs: PreparationInputs, resource_ids: Sequence[str], day: date, progress: Progress
    ) -> list[PreparationStep]:
        """Return the day's steps: problems, then prices, ambient cards and cards carried over."""
        problems = [*inputs.file_errors, *inputs.prices.failures, *inputs.prices.notes]
        steps = [PreparationStep("", problem, has_problem=True) for problem in problems]
        steps += [PreparationStep("", note) for note in inputs.prices.unposted]
        price_files: list[InputFile] = [*inputs.prices.files, *inputs.price_files]
        if price_files:
            steps.append(self._price_step(price_files))

        plants = self._plants_with_tables(resource_ids)
        for index, plant in enumerate(plants):
            progress(f"Drafting {plant.draft.label}", index / len(plants))
            steps.append(self._ambient_step(plant, inputs, day))

        ids_with_tables = {plant.draft.id for plant in plants}
        with self._store.tracking_reads() as premises:
            carry_over_steps = list(self._carry_over_steps(resource_ids, ids_with_tables, day))
        for step in carry_over_steps:
            steps.append(replace(step, edit=step.edit.with_premises(premises)))
        return steps

    def edit_to_apply(self, steps: Sequence[PreparationStep], day: date) -> Edit:
        """Return one edit that makes the changes of all these steps."""
        changes = [change for step in steps for change in step.edit.changes]
        premises = [premise for step in steps for premise in step.edit.premises]
        return Edit.from_changes(f"Prepare {day}", *changes).with_premises(premises)

    def _plants_with_tables(self, resource_ids: Sequence[str]) -> list[PlantSources]:
        """Return those of the plants that have a temperature table."""
        ids_with_tables = [
            resource_id
            for resource_id in Ambient(self._store).resource_ids_with_tables()
            if not resource_ids or resource_id in resource_ids
        ]
        return Downloads(self._store).sources(ids_with_tables) if ids_with_tables else []

    def _read_forecasts(self, path: Path) -> dict[str, Forecast] | None:
        """Return a file's forecasts by site, or None if it is a file of prices.

        Raise InputError if it cannot be read, or if it holds anything else.
        """
        try:
            report = Imports(self._store).plan([path])
        except UnrecognisedFileError as error:
            if any(sheet.read_as in _PRICE_TABLE_TITLES for sheet in error.sheets):
                raise
            return forecasts_from_file(path)
        has_outages = report.cards or report.published
        if has_outages or report.resources or any(document.owner for document in report.documents):
            raise InputError(
                f"{path.name} holds more than prices or a forecast. Use Import for it."
            )
        return None

    def _price_step(self, files: Sequence[InputFile]) -> PreparationStep:
        """Return the step that imports these price files, or that says why it cannot."""
        try:
            report = Imports(self._store).plan(files)
        except InputError as error:
            return PreparationStep("Prices", str(error), has_problem=True)
        text = " ".join([report.summary, *(finding.message for finding in report.findings)])
        return PreparationStep("Prices", text, report.edit, has_problem=bool(report.findings))

    def _ambient_step(
        self, plant: PlantSources, inputs: PreparationInputs, day: date
    ) -> PreparationStep:
        """Return the step that drafts a plant's ambient card, or that says why it cannot."""
        subject = f"{plant.draft.label}, ambient card"
        forecast = inputs.forecasts.get(plant.draft.id)
        if forecast is None:
            return PreparationStep(
                subject, "Needs a forecast. Download one, or open a file.", has_problem=True
            )
        if isinstance(forecast, InputError):
            return PreparationStep(subject, str(forecast), has_problem=True)

        ambient = Ambient(self._store)
        scale = forecast.scale or inputs.scale
        zone = forecast.zone or inputs.zone
        try:
            card = ambient.card_from_forecast(
                plant.draft, day, replace(forecast, scale=scale, zone=zone), whole_mw=True
            )
        except InputError as error:
            return PreparationStep(subject, str(error), has_problem=True)
        edit = ambient.edit_to_apply([card])
        text = " ".join([_ambient_effect_text(card, edit), *card.warnings])
        return PreparationStep(subject, text, edit, has_problem=bool(card.warnings))

    def _carry_over_steps(
        self, resource_ids: Sequence[str], ids_with_tables: Collection[str], day: date
    ) -> Iterator[PreparationStep]:
        """Yield a step that copies each recurring card to the day.

        An ambient card is left to the forecast if its plant has a temperature table. Otherwise it
        is offered with a warning, and is not taken by default.
        """
        first_day = day - LOOKBACK_DAYS * DAY
        recent_cards = self._store.cards_between(None, first_day, day)
        labels_by_id = {entry.id: entry.label for entry in self._store.fleet()}
        for card in _recurring_cards(recent_cards, day):
            if resource_ids and card.resource_id not in resource_ids:
                continue
            is_ambient = card.nature == AMBIENT_NATURE
            if is_ambient and card.resource_id in ids_with_tables:
                continue
            copies = Copies(self._store).possible_copies([card.resource_id], card.first_day, [day])
            changes = [
                change for copy in copies if copy.original == card for change in copy.changes
            ]
            if not changes:
                continue
            text = f"Carried over from {card.first_day}."
            if is_ambient:
                text += " Its values are for that day's weather."
            yield PreparationStep(
                f"{labels_by_id[card.resource_id]}, {card.label}",
                text,
                Edit.from_changes("", *changes),
                has_problem=is_ambient,
                is_selected_by_default=not is_ambient,
            )


def _recurring_cards(cards: Iterable[Card], day: date) -> Iterator[Card]:
    """Yield the latest card of each series that recurs, and that the day does not have yet.

    A series is one resource's cards that have the same name and nature of work.
    """
    series_by_key: dict[tuple[str, str, str], list[Card]] = {}
    for card in sorted(cards, key=lambda card: (natural_order(card.resource_id), card.first_day)):
        series_by_key.setdefault((card.resource_id, card.nature, card.name), []).append(card)
    for series in series_by_key.values():
        latest = series[-1]
        if latest.first_day >= day:
            continue
        routine_cards = [
            card
            for card in series
            if card.segments and card.limits_plant and not card.takes_equipment_out
        ]
        if latest in routine_cards and is_recurring(
            {card.first_day for card in routine_cards}, day
        ):
            yield latest


def _merged_forecasts(
    earlier: _ForecastsByResource, later: _ForecastsByResource
) -> dict[str, Forecast | InputError]:
    """Return the later result for each plant, except that an error never replaces a forecast."""
    merged = dict(earlier)
    for resource_id, result in later.items():
        has_forecast = isinstance(merged.get(resource_id), Forecast)
        if isinstance(result, Forecast) or not has_forecast:
            merged[resource_id] = result
    return merged


def _forecast_for_plant(
    plant: PlantSources,
    path: Path,
    forecasts_by_site: Mapping[str, Forecast],
    all_plants: Sequence[PlantSources],
) -> Forecast | InputError:
    """Return the forecast in a file that is for this plant, or an error that says why none is.

    Among several sites, the plant's is found by name. A file with one site is for the resources
    that its rows list, or else for the plants in its file name, or else for every plant.
    """
    sites = list(forecasts_by_site)
    if len(sites) > 1:
        matching_sites = _names_matching_plant(sites, plant)
        if len(matching_sites) == 1:
            return forecasts_by_site[matching_sites[0]]
        return InputError(
            f"{path.name} has {first_few(sites, 4)}. Give this plant's as its forecast site, "
            "under Costs › Nodes and locations, and open the file again."
        )

    (forecast,) = forecasts_by_site.values()
    listed_ids = {reading.resource.casefold() for reading in forecast.readings if reading.resource}
    if listed_ids:
        is_for_plant = plant.draft.id.casefold() in listed_ids
    elif any(_names_matching_plant([path.stem], other) for other in all_plants):
        is_for_plant = bool(_names_matching_plant([path.stem], plant))
    else:
        notes = list(forecast.notes)
        if len(all_plants) > 1:
            notes.append(f"{path.name} names no plant, and was used for all.")
        return replace(forecast, notes=notes)
    return forecast if is_for_plant else InputError(f"{path.name} is for another plant.")


def _names_matching_plant(names: Sequence[str], plant: PlantSources) -> list[str]:
    """Return the names that match a plant's forecast site, or else its ID, or else its name."""
    for plant_name in (plant.location.site, plant.draft.id, plant.draft.name):
        if not plant_name:
            continue
        if matches := matching_site_names(names, plant_name):
            return matches
    return []


def _ambient_effect_text(card: AmbientCard, edit: Edit) -> str:
    """Return a sentence with the day's range of temperatures, and what the edit does about it."""
    low = number_text(rounded(min(card.fahrenheit.values()), 0))
    high = number_text(rounded(max(card.fahrenheit.values()), 0))
    temperatures = f"{low} °F" if low == high else f"{low} to {high} °F"
    existing = card.change.before
    if edit.changes:
        effect = f"changes the {existing.state.lower()} card" if existing else "a new draft"
    else:
        effect = "it already says this" if existing else "no limit changes, so no card is needed"
    return f"{temperatures}: {effect}."
