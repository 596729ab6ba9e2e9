"""These tests cover importing CAISO's public outage report."""

import pytest

from tests.plants import AUTUMN, DAY, at, msg, span, store_all, store_of

HEADER = (
    "OUTAGE MRID,RESOURCE NAME,RESOURCE ID,OUTAGE TYPE,NATURE OF WORK,"
    "CURTAILMENT START DATE TIME,CURTAILMENT END DATE TIME,CURTAILMENT MW,RESOURCE PMAX MW\n"
)


def report(*rows, day=DAY, resource="MESA"):
    return HEADER + "".join(
        f"77,Mesa,{resource},FORCED,PLANT_TROUBLE,{day} {start},{end and f'{day} {end}'},{mw},300\n"
        for start, end, mw in rows
    )


def test_an_outage_is_kept_apart_from_cards_and_a_later_report_closes_its_open_end(
    workspace, write
):
    store_all(workspace, msg())
    workspace.import_files([write("first.csv", report(("06:20", "", 40)))])
    (card,) = store_of(workspace).published_between("MESA")
    assert (card.oms_id, workspace.cards.for_resource("MESA")) == ("77", [])
    assert card.segments == (span("06:20", None, curtailment=40),)

    workspace.import_files([write("second.csv", report(("06:20", "09:00", 45)))])
    assert store_of(workspace).published_between("MESA")[0].segments == (
        span("06:20", "09:00", curtailment=45),
    )


def test_unregistered_resources_are_counted_or_with_all_taken_as_limits_only(workspace, write):
    path = write("report.csv", report(("06:00", "09:00", 40), resource="OTHER"))
    assert workspace.import_files([path]).rows_left_out == 1
    workspace.import_files([path], all_resources=True)
    assert workspace.preview("OTHER", DAY)[6].pmax == 260
    assert workspace.import_files([path], all_resources=True).edit.changes == ()


def test_one_to_one_oclock_is_the_first_repeated_hour_and_the_next_row_the_second(workspace, write):
    store_all(workspace, msg())
    rows = ("00:00", "01:00", 1), ("01:00", "02:00", 3), ("01:00", "01:00", 2)
    imported = workspace.import_files([write("report.csv", report(*rows, day=AUTUMN))])
    plant = [hour for hour in workspace.preview("MESA", AUTUMN) if hour.config is None]
    assert [(hour.he, hour.pmax) for hour in plant[:4]] == [(1, 299), (2, 298), (25, 297), (3, 300)]
    assert imported.findings == []


def test_any_other_ambiguous_time_is_read_as_the_first_with_a_warning(workspace, write):
    store_all(workspace, msg())
    imported = workspace.import_files([write("r.csv", report(("01:30", "05:00", 1), day=AUTUMN))])
    assert [finding.rule for finding in imported.findings] == ["file.ambiguous-time"]
    assert store_of(workspace).published_between("MESA")[0].segments[0].start.hour == 8


def test_an_outage_number_that_a_spreadsheet_dressed_up_is_the_same_outage(workspace, write):
    store_all(workspace, msg())
    for number in ("15688826", '"15,688,826"', "15688826.0"):
        text = report(("06:00", "09:00", 40)).replace("\n77,", f"\n{number},")
        workspace.import_files([write("report.csv", text)])
    assert [card.oms_id for card in store_of(workspace).published_between("MESA")] == ["15688826"]


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize("step", [1, -1])
def test_the_newer_report_wins_in_any_order(workspace, write, step, together):
    store_all(workspace, msg())
    paths = [
        write("report-jul-15-2025.csv", report(("06:20", "", 40))),
        write("report-jul-16-2025.csv", report(("06:20", "09:00", 40))),
    ][::step]
    batches = [paths] if together else [paths[:1], paths[1:]]
    for batch in batches:
        workspace.import_files(batch)
    assert [
        segment.end for segment in store_of(workspace).published_between("MESA")[0].segments
    ] == [at("09:00")]


def test_the_report_as_gridstatus_saves_it(workspace, write):
    store_all(workspace, msg())
    head = (
        "Publish Time,Outage MRID,Resource ID,Curtailment Start Time,Curtailment End Time,"
        "Curtailment MW\n"
    )
    rows = (
        f"2025-07-{published} 08:00-07:00,77,MESA,{DAY} 06:00-07:00,,{mw}\n"
        for published, mw in ((17, 9), (16, 5))
    )
    workspace.import_files([write("saved.csv", head + "".join(rows))])
    assert [
        segment.curtailment for segment in store_of(workspace).published_between("MESA")[0].segments
    ] == [9]


def dated_report(write, day_of_july, lists_it):
    """Return a report that lists another plant's outage, and perhaps Mesa's open-ended one."""
    text = report(("06:20", "", 40), resource="MESA" if lists_it else "OTHER")
    return write(f"report-jul-{day_of_july}-2025.csv", text)


@pytest.mark.parametrize("order", ["together", "oldest first", "newest first"])
def test_an_outage_that_a_later_report_lacks_is_ended_only_when_asked(workspace, write, order):
    store_all(workspace, msg())
    paths = [dated_report(write, 15, True), dated_report(write, 17, False)]
    if order != "together":
        workspace.import_files([paths.pop(0 if order == "oldest first" else 1)])

    def end():
        return store_of(workspace).published_between("MESA")[0].span[1]

    (warning,) = workspace.import_files(paths).findings
    assert "77 of MESA (not listed for 2025-07-17)" in warning.message
    assert end() is None
    assert workspace.import_files(paths, answers={"unlisted": "end"}).findings == []
    assert end() == at("00:00", DAY.replace(day=17))
    assert workspace.import_files([dated_report(write, 15, True)]).edit.is_empty
    assert workspace.import_files([dated_report(write, 18, True)]).findings == []
    assert end() is None
    assert workspace.import_files([dated_report(write, 17, False)]).findings == []
