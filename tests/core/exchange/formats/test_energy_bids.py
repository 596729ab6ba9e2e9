from dataclasses import astuple, replace
from datetime import timedelta

import pytest
from openpyxl import Workbook

from core.model.errors import InputError
from core.model.plan import REAL_TIME
from core.model.restructure import with_configurations
from core.workspace.import_changes import import_change_lines
from tests.plants import DAY, msg, single, store_all

HEADINGS = "RES_ID,TRADE_DATE,MARKET,PEAK,FROM_MW,TO_MW,PRICE\n"


def priced_day(workspace, resource_id="SOLO", day=DAY):
    return workspace.priced_day(workspace.draft(resource_id), day)


def stored(workspace, resource_id="SOLO", day=DAY):
    bids = priced_day(workspace, resource_id, day).bids
    return [astuple(segment) for segment in bids.energy_bids] if bids else []


def test_curves_are_read_in_any_order_and_for_their_own_day_alone(workspace, write):
    store_all(workspace, single())
    text = HEADINGS + (
        f"SOLO,{DAY},DAM,On-Peak,200,300,75\nSOLO,{DAY},Real time,,100,300,90\n"
        f"SOLO,{DAY},DA,ON,100,200,70\n"
    )
    path = write("curves.csv", text)
    workspace.import_files([path])
    assert stored(workspace) == [
        (None, "DA", "ON", 100, 200, 70),
        (None, "DA", "ON", 200, 300, 75),
        (None, "RT", "", 100, 300, 90),
    ]
    assert stored(workspace, day=DAY + timedelta(1)) == []
    assert workspace.draft("SOLO") == single()
    assert not workspace.import_files([path]).edit.changes


def test_the_preview_shows_each_curve_before_and_after_and_others_stay(workspace, write):
    store_all(workspace, single())
    first = HEADINGS + f"SOLO,{DAY},DA,ON,100,300,70\nSOLO,{DAY},RT,ON,100,300,90\n"
    workspace.import_files([write("first.csv", first)])
    report = workspace.imports.plan([write("next.csv", HEADINGS + f"SOLO,{DAY},DA,ON,100,300,72")])
    (line,) = import_change_lines(report.edit, priced_day(workspace).parameters)
    assert line.subject == f"{DAY} default energy bid, day-ahead, on-peak ($/MWh)"
    assert (line.before, line.after) == ("70 for 100-300 MW", "72 for 100-300 MW")


def test_a_sheet_may_have_a_column_for_each_peak(workspace, write):
    store_all(workspace, msg())
    text = "Resource,Trade date,CONFIG_ID,From (MW),To (MW),On-peak,Off-peak\n"
    text += f"MESA,{DAY},a,50,100,60,45\n"
    workspace.import_files([write("wide.csv", text)])
    assert stored(workspace, "MESA") == [
        ("A", "", "ON", 50, 100, 60),
        ("A", "", "OFF", 50, 100, 45),
    ]


def test_a_sheet_named_for_the_undated_curve_is_dated_if_it_has_dates(workspace, tmp_path):
    store_all(workspace, single())
    book = Workbook()
    book.active.title = "DEB"
    book.active.append(["RES_ID", "TRADE_DATE", "FROM_MW", "TO_MW", "PRICE"])
    book.active.append(["SOLO", DAY, 100, 300, 61])
    book.save(tmp_path / "book.xlsx")
    workspace.import_files([tmp_path / "book.xlsx"])
    assert stored(workspace) == [(None, "", "", 100, 300, 61)]
    assert workspace.draft("SOLO") == single()


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["HASP,ON,100,300,70"], "Day-ahead, Real-time or blank for both"),
        (["DA,shoulder,100,300,70"], "On-peak, Off-peak or blank for both"),
        (["DA,ON,100,300,"], "it is blank"),
        (["DA,ON,100,300,70", "DAM,ON,100,300,71"], "71"),
    ],
)
def test_a_row_that_cannot_be_used_is_refused(workspace, write, rows, words):
    store_all(workspace, single())
    path = write("bad.csv", HEADINGS + "".join(f"SOLO,{DAY},{row}\n" for row in rows))
    with pytest.raises(InputError, match=words):
        workspace.import_files([path])
    assert stored(workspace) == []


def test_an_imported_curve_is_checked(workspace, write):
    store_all(workspace, single())
    report = workspace.import_files([write("short.csv", HEADINGS + f"SOLO,{DAY},,,100,250,70")])
    assert "deb.dated" in {finding.rule for finding in report.findings}


def test_stored_curves_follow_a_renamed_plant_and_configuration(workspace, write):
    store_all(workspace, msg())
    text = "CONFIG_ID," + HEADINGS + f"A,MESA,{DAY},,ON,50,100,1\nC,MESA,{DAY},,ON,210,300,2\n"
    workspace.import_files([write("curves.csv", text)])
    renames = {"A": "Z", "C": None}
    first, second, _ = msg().configurations
    after = with_configurations(msg(id="BUTTE"), [replace(first, id="Z"), second], renames)
    workspace.commit(workspace.registrations.edit_to_change("Rename", msg(), after, renames))
    assert stored(workspace, "BUTTE") == [("Z", "", "ON", 50, 100, 1)]


def test_a_list_with_no_peak_column_is_of_offers(workspace, write):
    store_all(workspace, single())
    text = f"RES_ID,TRADE_DATE,MARKET,FROM_MW,TO_MW,PRICE\nSOLO,{DAY},DA,100,300,70\n"
    (document,) = workspace.import_files([write("list.csv", text)]).documents
    assert document.kind == "plan"


def test_the_store_gives_each_market_its_allowance_price(workspace, write):
    store_all(workspace, single(ghg_obligation=True))
    workspace.import_files([write("p.csv", f"DATE,GHG\n{DAY - timedelta(1)},20\n{DAY},40\n")])
    day = priced_day(workspace)
    assert day.prices.quotes["ghg"].value == 20
    assert day.in_market(REAL_TIME).prices.quotes["ghg"].value == 40
