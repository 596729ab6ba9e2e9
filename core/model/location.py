"""This module records where a plant is, so that its weather can be found."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from core.model.curves import Number
from core.model.document import ResourceDocument
from core.model.errors import InputError
from core.model.fields import Column
from core.model.wording import number_text


@dataclass(frozen=True, kw_only=True)
class Location(ResourceDocument):
    """This document holds a plant's coordinates, and its site name in forecast files."""

    kind = "location"
    noun = "locations"

    latitude: Annotated[
        Number, Column("LATITUDE", "Latitude", help="Such as 35.37.", aliases=("Lat",), signed=True)
    ] = None
    longitude: Annotated[
        Number,
        Column(
            "LONGITUDE",
            "Longitude",
            help="West is negative, as in -119.02.",
            aliases=("Lon", "Long"),
            signed=True,
        ),
    ] = None
    site: Annotated[
        str,
        Column(
            "FORECAST_SITE",
            "Forecast site",
            help="The plant's name in a forecast file that has several sites.",
        ),
    ] = ""

    @property
    def coordinates(self) -> tuple[Decimal, Decimal] | None:
        """Return the latitude and longitude, or None if either is blank."""
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude

    def validate(self) -> None:
        """Raise `InputError` unless the place is north of the equator and west of Greenwich.

        Every plant in this market is.
        """
        if self.latitude is not None and not 0 < self.latitude < 90:
            raise InputError(
                f"{number_text(self.latitude)} is not a latitude in this region. Enter one such "
                "as 35.37."
            )
        if self.longitude is not None and not -180 < self.longitude < 0:
            raise InputError(
                f"{number_text(self.longitude)} is not a longitude in this region. Enter one "
                "such as -119.02."
            )
