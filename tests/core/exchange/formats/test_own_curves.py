"""These tests import and paste an engineer's own tables. Expected values are hand arithmetic."""

import pytest

from core.exchange.formats.pasted.own_curves import paste_own_curves
from core.exchange.formats.pasted.paste import Paste
from core.model.curves import HeatPoint, StartSegment
from core.model.errors import InputError
from core.model.import_mode import ImportMode
from tests.plants import msg, rows, single, store_all, with_config

PLANT = with_config(with_config(msg(), "A", name="1x1"), "B", name="2x1")
# 100 MMBtu/h at no load, 7 MMBtu/MWh up to 50 MW and 8 above, gives 450 and 850 MMBtu/h.
CURVE = rows(HeatPoint, (50, 9000), (100, 8500))
# With 7 MMBtu/MWh all the way, they are 450 and 800.
STRAIGHT = rows(HeatPoint, (50, 9000), (100, 8000))
STARTS = rows(StartSegment, (0, 60, 100, 0), (480, 90, 200), (2880, 240, 300))
INCREMENTS = "MW|No-load fuel (MMBtu/h)|Incremental heat rate (Btu/kWh)"


@pytest.fixture
def imported(workspace, write):
    """Return a function that plans the import of a table, for configuration A unless it says."""
    store_all(workspace, PLANT, single(id="PEAK"))

    def plan(text, mode=ImportMode.REPLACE, **answers):
        path = write("table.csv", text.replace("|", "\t") + "\n")
        answers = {key.replace("_", "-"): answer for key, answer in answers.items()}
        answers = {"resource": "MESA", "level": "A"} | answers
        return workspace.imports.plan([path], answers=answers, mode=mode)

    return plan


def pasted(text, plant=PLANT, choice=0):
    lines = [line.split("|") for line in text.splitlines()]
    block = [line + [""] * (max(map(len, lines)) - len(line)) for line in lines]
    return paste_own_curves(Paste([], 0, 0, lambda *_: choice), block, plant, "A")


def warnings(report):
    return " ".join(finding.message for finding in report.findings)


@pytest.mark.parametrize(
    ("text", "curve"),
    [
        ("MW|MMBtu/h\n100|850\n50|450", CURVE),
        ("Test|Net output (kW)|Heat input, HHV (Dth/hr)\n1|50,000|450\n2|100,000|850", CURVE),
        ("Load|Fuel\nMW|therms/h\n50|4500\n100|8500", CURVE),
        ("Load (%)|Gross MW|Net MW|Fuel MMBtu/hr\n50|52|50|450\n100|104|100|850", CURVE),
        ("MW|Heat rate (LHV)|Heat rate (HHV)\n50|8100|9000\n100|7650|8500", CURVE),
        ("MW|MMBtu/MWh\n50|9\n100|8.5", CURVE),
        ("Output (MW)|Heat rate (MMBtu/MWh)\n50|9\n100|8.5", CURVE),
        ("Output|Heat rate\n50|9\n100|8.5", CURVE),
        ("MW|Net HR\n50|9000\n100|8500", CURVE),
        (f"{INCREMENTS}\n50|100|7000\n100||8000", CURVE),
        (f"{INCREMENTS}\n50|100|\n100|100|7000", STRAIGHT),
        (f"{INCREMENTS}\n50|100|7000\n100|100|", STRAIGHT),
        (f"{INCREMENTS}\n0|100|7000\n50||8000\n100||", CURVE),
        ("No-load fuel (MMBtu/h)|100\nUp to MW|IHR (MMBtu/MWh)\n50|7\n100|8", CURVE),
        ("MW|Incr. HR\nNo load|100\n50|7\n100|8", CURVE),
        ("MW|Incr. HR\n50|7\n100|8\nNo-load fuel: 100 MMBtu/h", CURVE),
        ("From MW|To MW|No load|Incremental MMBtu/MWh\n0|50|100|7\n50|100||8", CURVE),
        ("From MW|To MW|No load|Incremental MMBtu/MWh\n50|100|100|7", STRAIGHT),
        ("From MW|No load|Incremental MMBtu/MWh\n0|100|7\n50||8", CURVE),
        ("MW|Heat input (MMBtu/h)|Inc HR (Btu/kWh)\n50|450|\n100||8000", CURVE),
        ("MW 1|MMBtu/h 1|MW 2|MMBtu/h 2|MW 3|MMBtu/h 3\n50|450|100|850||", CURVE),
        ("Min load (MW)|Min fuel|Block MW 1|IHR 1|Block MW 2|IHR 2\n50|450|50|8|0|0", CURVE),
        ("PMax|Load fraction 1|Avg HR 1|Load fraction 2|Inc HR 2\n100|0.5|9000|1|8000", CURVE),
        ("MW|Fuel (therms/h)|IHR\nNo load|1000|\n50||7\n100||8", CURVE),
        ("MW|Fuel (MMBtu/MWh)\n50|9\n100|8.5", CURVE),
        ("MW|Average heat rate|Incremental heat rate\n50|9000|NA\n100||8000", CURVE),
    ],
)
def test_a_heat_table_changes_only_its_curve_whether_pasted_or_imported(imported, text, curve):
    expected = with_config(PLANT, "A", heat=curve)
    assert imported(text).resources == [expected]
    assert pasted(text).pasted.draft == expected


@pytest.mark.parametrize(
    "text",
    [
        "Start|Hours off line|Start time (h)|Fuel (MMBtu)\nCold|48|4|300\nHot|0|1|100\n"
        "Warm|8|1.5|200",
        "|Downtime (hr)|Time (min)|MMBtu\nHot start|<8|60|100\nWarm start|8-48|90|200\n"
        "Cold start|>48|240|300",
        "Type|Off line|Start-up time|Start fuel\nHOT|< 8 h|1 h|100\nWARM|< 48 h|90 min|200\n"
        "COLD|> 2 days|4 h|300",
        "Type|Cooling time|Start time|Fuel\nhot|8|1|100\nwarm|48|1.5|200\ncold||4|300",
        "Type|Start time (h)|Fuel\nHot (<8 h)|1|100\nWarm (8-48 h)|1.5|200\nCold (>48 h)|4|300",
        "Start|Offline hours|Startup hours|Startup MMBtu\nHot|0|1|100\nWarm|8|1.5|200\n"
        "Cold|48|4|300",
        "Times are in minutes\nStart|Time off|Start time|Fuel\nHot|0|60|100\nWarm|480|90|200\n"
        "Cold|2880|240|300",
        "Hours off line|Start time (h)|Fuel\n48|4|300\n0|1|100\n8|1.5|200",
    ],
)
def test_starts_are_read_in_any_order_and_in_hours(imported, text):
    expected = with_config(PLANT, "A", starts=STARTS)
    report = imported(text)
    assert report.resources == [expected]
    assert "was assumed to be" not in warnings(report)
    assert pasted(text).pasted.draft == expected


def test_missing_cooling_times_are_kept_or_else_assumed_with_a_warning(imported):
    text = "Start|Start time (h)|Fuel (MMBtu)\nCold|4|300\nWarm|1.5|200\nHot|1|100"
    report = imported(text)
    assert report.resources[0].configuration("A").starts == STARTS
    assert "warm after 8 h and cold after 48 h" in warnings(report)

    old = rows(StartSegment, (0, 1, 1, 5), (300, 2, 2, 6), (900, 3, 3, 7))
    plant = with_config(PLANT, "A", starts=old)
    starts = pasted(text, plant).pasted.draft.configuration("A").starts
    assert starts == rows(StartSegment, (0, 60, 100, 5), (300, 90, 200, 6), (900, 240, 300, 7))
    starts = pasted("Start|Fuel (MMBtu)\nCold|300", plant).pasted.draft.configuration("A").starts
    assert starts == (*old[:2], *rows(StartSegment, (900, 3, 300, 7)))


@pytest.mark.parametrize("mode", [ImportMode.REPLACE, ImportMode.UPDATE])
@pytest.mark.parametrize(
    "text",
    [
        "Configuration|MW|MMBtu/h\n1x1|50|450\nb|120|960\n1X1|100|850\n2x1|200|1500",
        "Case|MW|MMBtu/h\n1x1|50|450\n|100|850\n2x1|120|960\n|200|1500",
        "Mode|MW|MMBtu/h\n1x1\n|50|450\n|100|850\n\nMode|MW|MMBtu/h\n2x1\n|120|960\n|200|1500",
        "Resource|Config|Output|Heat rate (MMBtu/MWh)\nMESA|1x1|50|9\nMESA|1x1|100|8.5\n"
        "MESA|2x1|120|8\nMESA|2x1|200|7.5",
        f"Config|{INCREMENTS}\n1x1|50|100|7000\n|100||8000\n2x1|120|150|6750\n|200||6750",
    ],
)
def test_one_table_serves_all_configurations(imported, text, mode):
    expected = with_config(PLANT, "A", heat=CURVE)
    expected = with_config(expected, "B", heat=rows(HeatPoint, (120, 8000), (200, 7500)))
    assert imported(text, mode, level="").resources == [expected]
    assert pasted(text).pasted.draft == expected


@pytest.mark.parametrize(
    ("text", "topic", "answer", "points"),
    [
        ("MW|MMBtu/h (LHV)\n50|450\n100|850", "hhv-ratio", "1.11", [(50, 9990), (100, 9435)]),
        (
            "MW|Heat rate\n50|9000\nAll figures are LHV",
            "hhv-ratio",
            "1.1",
            [(50, 9900)],
        ),
        ("Gross MW|MMBtu/h\n100|963", "net-ratio", "0.963", [(96.3, 10000)]),
        ("MW|Gross heat rate\n100|9000", "net-ratio", "0.9", [(90, 10000)]),
        ("MW|No load|Heat rate\n50|100|7000", "rates", "incremental", [(50, 9000)]),
        ("MW|MMBtu/h|IHR\n50|450|7\n100||8", "segments", "ending", [(50, 9000), (100, 8500)]),
        ("MW|MMBtu/h|IHR\n50|450|7\n100||8", "segments", "beginning", [(50, 9000), (100, 8000)]),
        ("MW|MMBtu/h|IHR\n50|450|7\n100||8", "segments", "point", [(50, 9000), (100, 8250)]),
        ("Incremental heat rates\nMW|Heat rate\n50|9000", "rates", "average", [(50, 9000)]),
        ("MW|MMBtu/h\n50|450", "level", "A", [(50, 9000)]),
        ("MW|MMBtu/h\n50|450", "resource", "MESA", [(50, 9000)]),
        (
            "Season|MW|MMBtu/h\nWinter|50|450\nWinter|100|850\nSummer|45|420\nSummer|90|800",
            "Season",
            "Winter",
            [(50, 9000), (100, 8500)],
        ),
    ],
)
def test_what_a_table_leaves_open_is_asked(imported, text, topic, answer, points):
    with pytest.raises(InputError, match=f"Say with .*{topic}"):
        imported(text, **{topic: ""})
    (draft,) = imported(text, **{topic: answer}).resources
    assert draft.configuration("A").heat == rows(HeatPoint, *points)


def test_a_cold_start_alone_leaves_the_registered_hot_one(imported):
    (draft,) = imported("Start|Hours off|Start time (h)|Fuel\nCold|48|4|300").resources
    assert draft.configuration("A").starts == (STARTS[0], STARTS[2])


def test_test_points_with_dates_are_not_called_a_history(imported):
    text = "Date|MW|MMBtu/h\n2024-01-01|50|450\n2024-01-02|100|850"
    with pytest.raises(InputError, match="Which resource"):
        imported(text, resource="")
    report = imported(text)
    assert report.resources == [with_config(PLANT, "A", heat=CURVE)]
    assert "history" not in warnings(report)


def test_a_hot_start_with_a_cooling_time_is_asked_about(imported):
    text = "Start|Hours off\nHot|4\nWarm|12\nCold|72"
    with pytest.raises(InputError, match="cooling=CHOICE"):
        imported(text)
    for answer, minutes in (("until", [0, 240, 720]), ("after", [0, 720, 4320])):
        (draft,) = imported(text, cooling=answer).resources
        assert [start.cooling_time for start in draft.configuration("A").starts] == minutes


def test_every_assumption_is_a_finding(imported):
    said = warnings(imported("MW|No load|IHR\n50|100|7\n100||8"))
    for words in ("in MMBtu/MWh", "as MMBtu/h", "MW are net", "fuel is HHV", "up to its MW"):
        assert words in said
    assert warnings(imported("Net MW|Fuel (MMBtu/h, HHV)\n50|450\n100|850")) == ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("MW|Heat rate (MMBtu/MWh)\n50|9000", "9,000,000 Btu/kWh, which no plant has"),
        ("MW|Fuel (MBtu/h)\n50|450000", "which no plant has"),
        ("MW|Fuel (Mcf/h)\n50|440", "is in Mcf/h"),
        ("Load (%)|MMBtu/h\n50|440", "is a percentage"),
        ("MW|MMBtu/h\n50|450\n50|460", "two rows at 50 MW"),
        ("MW|MMBtu/h\n50|450\n100|", "no fuel or heat rate"),
        ("MW|MMBtu/h\n50|lots", "'lots' is not a number"),
        ("MW|IHR\n50|7\n100|8", "Add its no-load fuel"),
        ("Net MW|Gross heat rate\n50|9000", "one basis"),
        ("From MW|To MW|No load|IHR\n0|50|100|7\n60|100||8", "ends at 50 MW"),
        ("Config|MW|MMBtu/h\n3x1|50|450", "'3x1' is not a configuration"),
        ("No-load fuel|100\nConfig|MW|IHR\n1x1|50|7\n2x1|120|7", "above several curves"),
        ("MW 1|HR 1|MW 2|HR 2\n50|9|100|8\n120|8|200|7", "each a whole curve"),
        ("Start|Fuel\nHot|1\nHot|2", "two hot starts"),
        ("Start|Fuel\nHot|1\nTepid|2", "'Tepid' is not hot, warm or cold"),
        ("Start|Hours off\nHot|0\nWarm|48\nCold|8", "do not rise"),
        ("MW|MMBtu/h\n" + "\n".join(f"{mw}|{mw * 8}" for mw in range(1, 60)), "as a history"),
    ],
)
def test_a_table_that_makes_no_curve_is_refused(imported, text, cause):
    for read in (imported, pasted):
        with pytest.raises(InputError, match=cause):
            read(text)


def test_rows_go_to_the_resources_that_they_name(imported):
    report = imported("Plant|MW|MMBtu/h\nPEAK|50|450\nPEAK|100|850\nOTHER|1|9", resource="")
    assert report.resources == [single(id="PEAK", heat=CURVE)]
    assert "Skipped row 4" in warnings(report)


@pytest.mark.parametrize(
    ("file", "name", "points"),
    [
        # 1,037.609 MMBtu/h at 140 MW, and 116.8 MW more at 6.248 MMBtu/MWh.
        ("wecc-cc-io-curves.csv", "LaPaloma1", [(140, 7411.49), (256.8, 6882.3)]),
        # 13,114 Btu/kWh at 8 MW, and 4 MW more at each of 9,456, 9,476 and 10,352.
        (
            "rts-gmlc-gen.csv",
            "101_CT_1",
            [(8, 13114), (12, 11894.67), (16, 11290), (20, 11102.4)],
        ),
    ],
)
def test_published_model_data_is_read(workspace, shared, file, name, points):
    store_all(workspace, single(id=name))
    report = workspace.imports.plan([shared / "public" / file])
    assert report.resources == [single(id=name, heat=rows(HeatPoint, *points))]


def test_a_minimum_down_time_is_no_cooling_time():
    assert pasted("Config|Min down time|Start cost\n1x1|60|900") is None


def test_a_block_in_the_grids_own_terms_is_left_to_the_grid():
    for text in ("Output (MW)|Heat rate (Btu/kWh)\n50|9000", "50|9000\n100|8500"):
        assert pasted(text) is None
