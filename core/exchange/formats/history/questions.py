"""This module defines what only the user can say of a history: which plant, and how rich a gas."""

from collections.abc import Iterable
from dataclasses import dataclass

from core.exchange.reading.values import match_key
from core.model.errors import InputError
from core.model.wording import first_few

USUAL_HEAT_CONTENT = 1030  # Btu/scf. It is only ever suggested.
# These are in Btu/scf, and reach from landfill gas to butane.
LOWEST_HEAT_CONTENT = 300
HIGHEST_HEAT_CONTENT = 3500
_MOST_PLANTS_NAMED = 40


@dataclass(frozen=True, order=True)
class Plant:
    """A plant is one facility that a file has rows for. Its name or its ID may be blank."""

    name: str
    id: str

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.id else self.name or self.id

    @property
    def key(self) -> str:
        """Return what identifies the plant. EPA's ID stays the same when a plant is renamed."""
        return self.id.lstrip("0") or match_key(self.name)

    def is_called(self, facility: str) -> bool:
        """Return whether this is the plant's ID or whole name, in any case and punctuation."""
        is_id = bool(self.id) and facility.strip().lstrip("0") == self.key
        return is_id or match_key(facility) in (match_key(self.name), match_key(str(self)))

    def may_be_called(self, facility: str) -> bool:
        """Return whether this is the plant's ID, or all or part of its name."""
        return self.is_called(facility) or match_key(facility) in match_key(self.name)


class PlantNotChosenError(InputError):
    """The files hold several plants, or not the one asked for. `plants` are those on offer."""

    def __init__(self, cause: str, plants: Iterable[Plant]) -> None:
        self.plants = tuple(sorted(plants))
        names = first_few([str(plant) for plant in self.plants], _MOST_PLANTS_NAMED, "or")
        super().__init__(f"{cause} Choose one by its name or ID with --facility: {names}.")


class HeatContentNeededError(InputError):
    """The fuel is a volume of gas, and nothing says how much heat it holds."""

    def __init__(self, where: str, heading: str, lhv_heading: str = "") -> None:
        unusable = f" Column {lhv_heading} is the lower heating value." if lhv_heading else ""
        self.question = (
            f"{where}: column {heading} is a volume of gas.{unusable} What is the gas's heat "
            "content (HHV)?"
        )
        super().__init__(
            f"{self.question} Give it in Btu/scf, such as --heat-content {USUAL_HEAT_CONTENT}, "
            "or add a column headed Heat content (Btu/scf)."
        )


def choose_plant(plants: Iterable[Plant], facility: str | None) -> Plant:
    """Return the one plant that is meant, or raise PlantNotChosenError.

    A plant that was renamed is among `plants` under each of its names.
    """
    everyone = list(plants)
    candidates = everyone
    if facility:
        exact = [plant for plant in everyone if plant.is_called(facility)]
        candidates = exact or [plant for plant in everyone if plant.may_be_called(facility)]
    if not candidates:
        cause = f"No plant in the history is called '{facility}'."
        raise PlantNotChosenError(cause, _distinct(everyone))
    distinct = _distinct(candidates)
    if len(distinct) > 1:
        which = f" that match '{facility}'" if facility else ""
        raise PlantNotChosenError(f"The history has {len(distinct)} plants{which}.", distinct)
    return distinct[0]


def _distinct(plants: Iterable[Plant]) -> list[Plant]:
    return list({plant.key: plant for plant in plants}.values())


def btu_per_scf(heat_content: float) -> float:
    """Return a heat content in Btu/scf. One near 1 is in MMBtu/Mcf, as a gas bill gives it."""
    value = heat_content * 1000 if heat_content < HIGHEST_HEAT_CONTENT / 1000 else heat_content
    if not LOWEST_HEAT_CONTENT <= value <= HIGHEST_HEAT_CONTENT:
        raise InputError(
            f"{heat_content:g} is not the heat content of a fuel gas. Give it in Btu/scf: "
            f"natural gas has about {USUAL_HEAT_CONTENT}."
        )
    return value
