"""This module downloads the National Weather Service's grid forecast for a point."""

import json
from collections.abc import Callable
from decimal import Decimal

from core.exchange.downloads.service import DownloadError, Service
from core.exchange.formats.weather.forecasts import forecast_from_file
from core.exchange.reading.files import DownloadedFile
from core.model.forecast import Forecast
from core.model.wording import number_text, rounded

_MAX_DECIMAL_PLACES = 4  # The service accepts no more.


def download_forecast(
    service: Service, point: tuple[Decimal, Decimal], check_cancelled: Callable[[], None]
) -> Forecast:
    """Download the forecast for a latitude and longitude, by first asking which grid it is in.

    `check_cancelled` is called often while waiting, and may raise to stop.
    """
    coordinates = ",".join(number_text(rounded(degrees, _MAX_DECIMAL_PLACES)) for degrees in point)
    reply = service.get(f"{service.address}/points/{coordinates}", check_cancelled)
    try:
        grid_url = json.loads(reply)["properties"]["forecastGridData"].strip()
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise DownloadError(f"{service.name} names no forecast for {coordinates}.") from error
    data = service.get(service.on_this_host(grid_url), check_cancelled)
    return forecast_from_file(DownloadedFile(f"The forecast for {coordinates}", data))
