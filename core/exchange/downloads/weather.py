"""The National Weather Service's grid forecast for a point."""

import json
from collections.abc import Callable
from decimal import Decimal

from core.exchange.downloads.service import DownloadError, Service
from core.exchange.formats.weather.forecasts import forecast_from_file
from core.exchange.reading.files import Fetched
from core.model.forecast import Forecast
from core.model.wording import plain, rounded

_PLACES = 4  # it takes no more


def forecast_at(
    service: Service, point: tuple[Decimal, Decimal], watch: Callable[[], None]
) -> Forecast:
    where = ",".join(plain(rounded(each, _PLACES)) for each in point)
    reply = service.get(f"{service.address}/points/{where}", watch)
    try:
        grid = json.loads(reply)["properties"]["forecastGridData"].strip()
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise DownloadError(f"{service.name} names no forecast for {where}.") from error
    data = service.get(service.own(grid), watch)
    return forecast_from_file(Fetched(f"The forecast for {where}", data))
