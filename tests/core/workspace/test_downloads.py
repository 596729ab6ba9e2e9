"""These tests download prices and forecasts from local stand-ins for the services."""

import ctypes
import os
import ssl
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
import trustme
import truststore

from core import StagecardError
from core.model.progress import ignore_progress
from core.model.settings import ServiceAddresses
from core.model.trade_day import midnight, today
from tests.plants import AUTUMN, DAY, sited, store_all
from tests.services import ALLOWANCE, GAS, StandIn


@pytest.fixture(autouse=True)
def fleet(workspace, services):
    store_all(workspace, *sited("ONE"), *sited("TWO", fuel_region="FRY"))


def change_settings(workspace, **values):
    shown = workspace.setup.settings()
    workspace.commit(workspace.edit_to_replace("Set", shown, replace(shown, **values)))


def shorten_timeouts(workspace):
    limits = {"download_pause_seconds": Decimal(0), "download_patience_seconds": Decimal("0.5")}
    change_settings(workspace, overrides=tuple(limits.items()))


def gas_prices(workspace):
    return {row.region: str(row.gas) for row in workspace.prices.rows() if row.gas}


def messages(report):
    return " ".join(finding.message for finding in report.findings)


def test_the_fleets_prices_are_stored_and_only_regions_and_nodes_are_sent(workspace, services):
    assert workspace.download(DAY).findings == []
    assert gas_prices(workspace) == {"FRX": GAS, "FRY": GAS}
    prices = workspace.priced_day(workspace.draft("ONE"), DAY).prices
    assert str(prices.quotes["ghg"].value) == ALLOWANCE
    assert services.asked("PRC_LMP") == [
        "/oasis?queryname=PRC_LMP&version=12&startdatetime=20250715T07:00-0000"
        "&enddatetime=20250716T07:00-0000&market_run_id=DAM&node=N_ONE,N_TWO&resultformat=6"
    ]
    assert [agent.partition("/")[0] for agent in services.agents] == ["Stagecard"]
    assert workspace.download(DAY).edit.changes == ()


def test_a_long_span_and_many_nodes_are_split_and_a_25_hour_day_is_whole(workspace, services):
    store_all(workspace, *(value for number in range(9) for value in sited(f"P{number}")))
    assert workspace.download(AUTUMN - timedelta(days=31), AUTUMN).findings == []
    assert len(services.asked("PRC_LMP")) == 4
    assert len(workspace.plans.schedule(workspace.draft("TWO"), AUTUMN).node_prices) == 25


@pytest.mark.parametrize(
    ("faults", "cause", "tries"),
    [
        (["no data"], "1000, No data returned", 1),
        (["error"], "1001, Invalid Parameters", 1),
        (["timed out"] * 3, "1003, Timed out waiting for query response. Try again", 3),
        (["blocked"], "a web page titled 'Guest Wi-Fi & terms' (HTTP 403)", 1),
        ([404], "HTTP 404", 1),
        (["cut"] * 3, "cut off", 3),
        ([503] * 3, "HTTP 503", 3),
    ],
)
def test_what_fails_is_named_and_the_rest_goes_on(workspace, services, faults, cause, tries):
    services.faults["FRX"] = list(faults)
    report = workspace.download(DAY)
    assert "Gas for FRX" in messages(report)
    assert cause in messages(report)
    assert gas_prices(workspace) == {"FRY": GAS}
    assert len(services.asked("FRX")) == tries


@pytest.mark.parametrize("fault", [429, "cut", "timed out"])
def test_a_passing_fault_is_tried_again(workspace, services, fault):
    services.faults["FRX"] = [fault, fault]
    assert workspace.download(DAY).findings == []
    assert len(services.asked("FRX")) == 3


@pytest.mark.parametrize(
    ("faults", "cause"),
    [
        (["stall"], "did not answer"),
        ([429] * 3, "HTTP 429"),
        (["page"], "is a web page titled .* not data from OASIS. A proxy"),
        ([407], "proxy wants a sign-in"),
    ],
)
def test_a_service_that_stalls_or_stays_busy_is_asked_no_more(workspace, services, faults, cause):
    shorten_timeouts(workspace)
    services.faults["FRX"] = list(faults)
    with pytest.raises(StagecardError, match=cause):
        workspace.download(DAY)
    assert services.asked("FRY") == []
    assert workspace.prices.rows() == []


def test_cancel_takes_hold_while_a_reply_is_awaited(workspace, services):
    def cancel(*_):
        if services.asked("FRY"):
            raise StagecardError("Cancelled")

    services.faults["FRY"] = ["stall"]
    with pytest.raises(StagecardError, match="Cancelled"):
        workspace.download(DAY, progress=cancel)
    assert workspace.prices.rows() == []


def test_a_node_that_the_reply_leaves_out_is_named(workspace, services):
    services.unknown_nodes = {"N_TWO"}
    assert (
        messages(workspace.download(DAY)) == "Day-ahead LMPs for N_TWO: the reply lacks 2025-07-15."
    )


@pytest.mark.parametrize("address", ["oasis", "file:///prices", "http://[", "http://"])
def test_an_address_that_is_not_one_is_named(workspace, address):
    change_settings(workspace, addresses=ServiceAddresses(oasis=address))
    with pytest.raises(StagecardError, match="Correct it in Settings"):
        workspace.download(DAY)


def test_the_systems_proxy_is_used(workspace, services, monkeypatch):
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("http_proxy", services.url)
    monkeypatch.setenv("STAGECARD_OASIS_URL", "http://oasis.invalid/zip")
    workspace.download(DAY)
    assert len(services.asked("http://oasis.invalid/zip?")) == 4


def test_a_forecast_is_fetched_once_for_a_place_and_only_from_its_service(workspace, services):
    forecasts = workspace.downloads.fetch_forecasts([], ignore_progress)
    assert services.requests == ["/points/35,-119.02", "/gridpoints/35,-119.02"]
    for resource_id in ("ONE", "TWO"):
        assert set(forecasts[resource_id].hourly_fahrenheit(DAY, resource_id).values()) == {95}


def test_nodes_and_locations_import_and_a_longitude_must_be_west(workspace, write):
    table = "Resource,Node,Latitude,Longitude\nONE,BAY_1,37.8,{}\n"
    with pytest.raises(StagecardError, match=r"cell D2 .* 122.3 is not a longitude"):
        workspace.import_files([write("sites.csv", table.format("122.3"))])
    workspace.import_files([write("sites.csv", table.format("-122.3"))])
    (sources,) = workspace.downloads.sources(["ONE"])
    assert sources.node.node == "BAY_1"
    assert [str(degrees) for degrees in sources.location.coordinates] == ["37.8", "-122.3"]


def test_a_web_page_in_place_of_a_forecast_is_called_one(workspace, services):
    services.faults["points"] = ["page"]
    assert "is a web page" in str(workspace.downloads.fetch_forecasts([], ignore_progress)["ONE"])


def test_the_allowance_price_of_the_day_before_is_fetched_too(workspace):
    workspace.download(DAY)
    days = [row.day for row in workspace.prices.rows() if row.ghg]
    assert days == [DAY - timedelta(days=1), DAY]


@pytest.mark.parametrize("days_posted", [0, 1])
def test_prices_that_are_not_posted_yet_are_notes(workspace, services, days_posted):
    tomorrow = today() + timedelta(days=1)
    services.posted_until = midnight(today() + timedelta(days=days_posted))
    report = workspace.download(tomorrow)
    assert {(found.rule, found.severity) for found in report.findings} == {
        ("download.unposted", "warning")
    }
    assert f"Gas for FRX: not posted yet for {tomorrow}." in messages(report)
    assert len(report.prices) == days_posted


def test_of_a_past_day_only_the_allowance_price_may_be_missing(workspace, services):
    services.faults = {"FRX": ["no data"], "ALLOWANCE": ["no data"]}
    findings = workspace.download(DAY).findings
    assert [(found.message.partition(":")[0], found.severity) for found in findings] == [
        ("Gas for FRX", "error"),
        ("Allowance price", "warning"),
    ]


@pytest.mark.parametrize(
    ("is_trusted", "name"), [(True, "127.0.0.1"), (False, "127.0.0.1"), (True, "other.invalid")]
)
def test_the_system_decides_which_certificates_to_trust(workspace, monkeypatch, is_trusted, name):
    if is_trusted and os.name == "nt" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
        pytest.skip("Wine cannot check a certificate against an authority that a test adds")
    authority = trustme.CA()
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert(name).configure_cert(tls)

    class System(truststore.SSLContext):
        """This stands for a computer whose own store may have the company's authority."""

        def __init__(self, protocol):
            super().__init__(protocol)
            if is_trusted:
                self.load_verify_locations(cadata=authority.cert_pem.bytes().decode())

    monkeypatch.setattr(truststore, "SSLContext", System)
    server = StandIn(tls)
    monkeypatch.setenv("STAGECARD_OASIS_URL", f"{server.url}/oasis")
    try:
        if is_trusted and name == "127.0.0.1":
            assert workspace.download(DAY).findings == []
        else:
            with pytest.raises(StagecardError, match="certificate that this computer does not"):
                workspace.download(DAY)
            assert server.requests == []
    finally:
        server.close()
