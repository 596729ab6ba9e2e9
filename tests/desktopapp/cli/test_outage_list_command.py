"""These tests check the `outages` command."""

import pytest

from tests.plants import card, hours, published, span, store_all, two_on_one


@pytest.fixture(autouse=True)
def outages(workspace):
    store_all(
        workspace,
        two_on_one(),
        card(hours(9, 12, pmax=250), state="APPROVED", oms_id="77", nature="PLANT_TROUBLE"),
        published(span("08:00", "12:00", curtailment=50), oms_id="77"),
        published(span("06:00", None, curtailment=12.5), oms_id="78"),
    )


def test_cards_and_published_outages_are_listed_by_start(as_json, command):
    listed = as_json("outages", "mesa", "--from", "2025-07-15", "--through", "7/15/2025")["outages"]
    assert [(row["id"], row["published"], row["mw"], row["end"]) for row in listed] == [
        (None, True, 12.5, None),
        (1, False, 50, "2025-07-15T19:00:00Z"),
    ]
    assert [row["oms_id"] for row in as_json("outages", "--from", "2025-07-16")["outages"]] == [
        "78"
    ]
    assert "77 (published)" in command("outages", "--find", "TROUBLE").stdout
    assert "copy of #1" in command("outages", "--state", "published", "--state", "draft").stdout
    assert "No card or published outage matches" in command("outages", "--state", "denied").stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--state", "open"], "'open' is not a state"),
        (["--from", "2025-07-16", "--through", "2025-07-15"], "before it starts"),
        (["MESSA"], "Did you mean MESA?"),
    ],
)
def test_a_bad_request_names_its_cause(command, arguments, cause):
    result = command("outages", *arguments)
    assert (result.exit_code, cause in result.output) == (2, True)
