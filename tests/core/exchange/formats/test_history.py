"""These tests read histories as EPA and historians write them. Each answer is worked by hand."""

import csv
import gzip
import io
from datetime import datetime, timedelta
from math import nan
from zipfile import ZipFile

import numpy as np
import pytest
from numpy.testing import assert_allclose
from openpyxl import Workbook

from core import Workspace
from core.exchange.formats.history.questions import HeatContentNeededError, PlantNotChosenError
from core.exchange.formats.history.reader import read_history
from core.exchange.formats.history.recognition import looks_like_history
from core.exchange.reading import streams
from core.model.errors import InputError

OLD = (
    '"FACILITY_NAME","ORISPL_CODE","UNITID","OP_DATE","OP_HOUR","OP_TIME","GLOAD (MW)",'
    '"SLOAD (1000lb/hr)","HEAT_INPUT (mmBtu)","FAC_ID","UNIT_ID"\n'
)
NEW = (
    "Facility Name,Facility ID,unit_id,Unit ID,Date,Hour,Operating Time,Gross Load (MW),"
    "Heat Input (mmBtu),Heat Input Measure Indicator,Primary Fuel Type,Unit Type\n"
)
STATE = NEW + "".join(
    f"{name},{plant_id},9,1,2024-07-01,0,1,{mw},900,Measured,Gas,Combustion turbine\n"
    for name, plant_id, mw in [("Elk Hills", 7, 70), ("Elk Hills II", 71, 80), ("Otay", 5, 90)]
)


@pytest.fixture
def read(tmp_path):
    def read_texts(*texts, **options):
        paths = [tmp_path / f"{number}.csv" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_history(paths, **options)

    return read_texts


def table(headings, *rows, minutes=60, start="2024-07-01 00:00"):
    first = datetime.fromisoformat(start)
    lines = [f"{first + timedelta(minutes=minutes * at)},{row}" for at, row in enumerate(rows)]
    return "\n".join([headings, *lines]) + "\n"


def zipped(**members):
    with ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return data.getvalue()


def old_hour(hour, mw, name="Elk", day="07-01-2024"):
    return f'"{name}","7","CT1","{day}","{hour}","1","{mw}","","{mw * 10}","1","2"\n'


def check(history, mw, fuel):
    assert_allclose(history.mw, mw)
    assert_allclose(history.fuel, fuel)


def test_epa_blanks_are_off_and_absent_rows_are_missing(read):
    history = read(
        NEW + "Elk,7,4071,CT1,2024-07-01,0,0,,,,Gas,Combined cycle\n"
        "Elk,7,4071,CT1,2024-07-01,1,0.25,,40,Measured,Gas,Combined cycle\n"
        "Elk,7,4071,CT1,2024-07-01,3,1,100,900,Measured,Gas,Combined cycle\n"
        "Elk,7,4072,AUX,2024-07-01,3,1,,20,Measured,Gas,Boiler\n"
    )
    check(history, [[0, 0, nan, 100]], [[0, 40, nan, 900]])
    assert_allclose(history.operating_time, [[0, 0.25, nan, 1]])
    assert (history.plant_name, history.units) == ("Elk", ("CT1",))
    assert history.is_combined_cycle
    assert not history.is_net
    assert "Left out AUX, which burned fuel and has no MW." in history.notes


def test_a_download_of_operating_hours_only_is_off_between_them(read):
    check(read(OLD + old_hour(0, 50) + old_hour(2, 60)), [[50, 0, 60]], [[500, 0, 600]])


def test_archives_in_any_order_and_overlapping_make_one_history(read):
    early = OLD + old_hour(0, 50) + old_hour(1, 55)
    late = OLD + old_hour(1, 60) + old_hour(2, 70)
    nested = zipped(b_zip=zipped(b_csv=early), a_zip=zipped(a_csv=late), readme_pdf="x")
    for files in [(early, late), (late, gzip.compress(early.encode())), (nested,)]:
        check(read(*files), [[50, 60, 70]], [[500, 600, 700]])


@pytest.mark.parametrize(
    ("facility", "mw"), [("elk hills", 70), ("7", 70), ("Elk Hills II (71)", 80), ("ota", 90)]
)
def test_a_plant_is_chosen_by_name_part_of_a_name_or_id(read, facility, mw):
    history = read(STATE, facility=facility)
    check(history, [[mw]], [[900]])
    assert history.is_combined_cycle is False


@pytest.mark.parametrize(
    ("facility", "ids"), [(None, ["7", "71", "5"]), ("elk", ["7", "71"]), ("x", ["7", "71", "5"])]
)
def test_an_open_choice_of_plant_lists_those_on_offer(read, facility, ids):
    with pytest.raises(PlantNotChosenError, match=r"--facility: Elk Hills \(7\)") as raised:
        read(STATE, facility=facility)
    assert [plant.id for plant in raised.value.plants] == ids


def test_a_renamed_plant_is_followed_by_its_id(read):
    text = OLD + old_hour(0, 50, "Old name") + old_hour(1, 60, "Elk")
    check(read(text, facility="Elk"), [[50, 60]], [[500, 600]])


@pytest.mark.parametrize(
    ("heading", "reading"),
    [
        ("Fuel (MMBtu/h)", 1200),
        ("fuel_mmbtu_per_hr", 1200),
        ("Heat Input (MMBtu)", 300),
        ("Gas Dth", 300),
        ("Gas (therms)", 3000),
        ("Gas (therms/hr)", 12_000),
        ("Gas (scf)", 250_000),
        ("Gas flow (SCFH)", 1_000_000),
        ("Gas flow (kscf/h)", 1000),
        ("Gas flow (1000 scf/h)", 1000),
        ("Gas (Mcf)", 250),
        ("Gas (thousand cubic feet)", 250),
        ("Gas (scf x1000)", 250),
        ("Fuel (million Btu)", 300),
        ("Gas (MMscf)", 0.25),
        ("Fuel gas MMSCFD", 24),
    ],
)
def test_each_unit_of_fuel_gives_the_same_hour(read, heading, reading):
    text = table(f"Time,Net MW (15 min avg),{heading}", *[f"100,{reading}"] * 4, minutes=15)
    history = read(text, heat_content=1200)
    check(history, [[100]], [[1200]])
    assert history.is_net
    assert history.units == ()


def test_a_heat_content_is_asked_for_unless_a_column_has_it(read):
    with pytest.raises(HeatContentNeededError, match=r"Gas \(Mcf\) is a volume.*--heat-content"):
        read(table("Time,MW,Gas (Mcf)", "100,1000"))
    check(read(table("Time,MW,Gas (Mcf)", "100,1000"), heat_content=1.03), [[100]], [[1030]])
    text = table("Time,MW,Gas (Mcf),HHV (Btu/scf)", "9,100,1020", "9,100,", "9,100,1040")
    check(read(text), [[9, 9, 9]], [[102, 103, 104]])
    with pytest.raises(InputError, match="38 is not the heat content"):
        read(text, heat_content=38)


@pytest.mark.parametrize(
    "text",
    [
        table("Time,CT1 MW,CT1 MMBtu/h,CT2 MW,CT2 MMBtu/h,ST MW,Aux load MW", "80,900,70,800,60,4"),
        table("Time,MW_CT1,Fuel_CT1,MW_CT2,Fuel_CT2,Plant MW", "80,900,70,800,210"),
        table(
            "Time,ELK.CT1.MW,ELK.CT1.DTH,ELK.CT2.MW,ELK.CT2.DTH,ELK.NetMW,ELK.DTH",
            "80,900,70,800,210,1700",
        ),
        table(",CT1,,CT2,,ST\nTime,MW,Fuel (MMBtu),MW,Fuel (MMBtu),MW", "80,900,70,800,60"),
        table(
            "Export\n,CT1 Load,CT1 Gas,CT2 Load,CT2 Gas,STG Load\n,MW,Dth/h,MW,Dth/h,kW",
            "80,900,70,800,60000",
        ),
        "Date,HE,Unit,MW,Fuel (MMBtu)\n7/1/2024,1,ST,60,\n7/1/2024,1,CT2,70,800\n"
        "7/1/2024,1,CT1,80,900\n7/1/2024,1,Total,210,1700\n",
    ],
)
def test_each_shape_of_table_gives_the_same_units(read, text):
    history = read(text)
    check(history, [[80], [70], [60]], [[900], [800], [0]])
    assert history.units[:2] == ("CT1", "CT2")
    assert history.first_hour.isoformat() == "2024-07-01T00:00:00"
    assert history.is_combined_cycle


def test_fuel_for_the_plant_alone_gives_a_total(read):
    history = read(table("Time,CT1 MW,CT2 MW,ST MW,Fuel (MMBtu)", "80,70,60,1700"))
    check(history, [[210]], [[1700]])
    assert history.units == ()


def test_columns_named_for_the_plant_give_a_total(read):
    history = read("Date,Hour,Elk MW,Elk MMBtu\n7/1/2024,00:00,5,50\n7/1/2024,01:00,6,60\n")
    check(history, [[5, 6]], [[50, 60]])
    assert history.units == ()


def test_a_duct_burners_fuel_is_added(read):
    text = table("Time,CT1 MW,CT1 MMBtu,Duct burner MMBtu", "80,900,100", "0,0,0")
    check(read(text), [[80, 0]], [[1000, 0]])


def test_net_output_is_preferred(read):
    history = read(table("Time,Gross MW,Net MW,Fuel (MMBtu)", "104,100,900"))
    check(history, [[100]], [[900]])
    assert history.is_net


def test_a_workbook_may_have_a_sheet_for_each_unit(tmp_path):
    book = Workbook()
    book.active.append(["Exported on Monday"])
    for name, mw in [("CT1", 80), ("CT2", 70)]:
        sheet = book.create_sheet(name)
        sheet.append(["Time", "MW", "Fuel (MMBtu)"])
        for hour in range(72):
            sheet.append(
                [datetime.fromisoformat("2024-07-01") + timedelta(hours=hour), mw, mw * 10]
            )
    book.save(path := tmp_path / "units.xlsx")
    check(read_history([path]), [[80] * 72, [70] * 72], [[800] * 72, [700] * 72])
    assert looks_like_history(path)


@pytest.mark.parametrize("heading", ["Time", "Time (Pacific)", "Timestamp (PST)", "Time (UTC)"])
def test_times_that_the_clocks_skip_or_repeat_are_accepted(read, heading):
    headings = f"{heading},MW,Fuel (MMBtu)"
    spring = table(headings, "1,10", "2,20", "3,30", start="2024-03-10 01:00")
    check(read(spring), [[1, 2, 3]], [[10, 20, 30]])
    autumn = table(headings, "1,10", "2,20", start="2024-11-03 00:00") + "2024-11-03 01:00,3,30\n"
    check(read(autumn), [[1, 3]], [[10, 30]])


def test_times_that_end_their_intervals_belong_to_the_hour_before(read):
    rows = ["10,5", "20,5", "30,7", "40,7"]
    text = table("Interval ending,MW,Fuel (MMBtu)", *rows, minutes=30, start="2024-07-01 00:30")
    check(read(text), [[15, 35]], [[10, 14]])


def test_totals_follow_a_change_of_interval(read):
    hours = table("Time,MWh,Fuel (MMBtu)", *["100,800"] * 4)
    quarters = table("", *["25,200"] * 8, minutes=15, start="2024-07-01 04:00")
    check(read(hours + quarters), [[100] * 6], [[800] * 6])


def test_stray_readings_and_short_gaps_do_not_move_an_hour(read):
    rows = ["100,900"] * 180
    rows[5], rows[9], rows[20], rows[30] = "5000,900", "Bad Input,-9999", "0,0", ","
    rows[60:100] = ["I/O Timeout,I/O Timeout"] * 40
    rows[120:] = ["-1.5,0"] * 60
    history = read(table("Time,MW,Fuel (MMBtu/h)", *rows, minutes=1))
    check(history, [[100, nan, 0]], [[900, nan, 0]])
    assert "Left out 2 stray readings in column MW." in history.notes
    assert any("82 cells" in note and "cell B11" in note for note in history.notes)


def test_a_historians_blanks_are_off_only_if_it_never_writes_zero(read):
    headings = "Time,MW,Fuel (MMBtu)"
    check(read(table(headings, "9,90", ",", "9,90")), [[9, 0, 9]], [[90, 0, 90]])
    check(read(table(headings, "9,90", ",", "0,0")), [[9, nan, 0]], [[90, nan, 0]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("Time,MW,Gas price", "1,2"), "0.csv has no fuel column.*It has Time, MW and Gas"),
        (table("Time,Fuel (MMBtu)", "1"), "has no MW column"),
        ("MW,Fuel (MMBtu)\n1,2\n", "has no time column"),
        ("a,b\n1,2\n", "has no row of headings for time, MW and fuel"),
        ("Time,MW,Fuel (MMBtu)\n", "no readings under them"),
        (table("Time,MW,Fuel", "0,0"), "no hour with MW above 0"),
        (table("Time,MW,Fuel (lb/s)", "1,2"), r"cell C1: the heading Fuel \(lb/s\) names no unit"),
        (table("Time,MW,Fuel", "1,2", "1,2", minutes=5), "names no unit of fuel"),
        (table("Time,MW,Fuel (MMBtu LHV)", "1,2"), "lower heating value"),
        (table("Time,MW,Fuel", "1,2", "1,2", minutes=1440), "24 hours apart"),
        (table("Time,MW,Fuel", "1,2", "1x2,2"), r"cell B3 \(MW\): '1x2' is not a number"),
        (table("Time,MW,Fuel", "1,2 Mcf"), r"cell C2 \(Fuel\): it is in Mcf"),
        ("Time,MW,Fuel\n2024-13-45 00:00,1,2\n", r"cell A2 \(Time\)"),
        (table("Time,MW,MW,Fuel", "1,1,2"), r"columns B \(MW\) and C \(MW\) both give the MW"),
        (table("Time,CT1 MW,CT1 Fuel,CT2 MW", "1,2,1"), "MW for CT2, and no fuel"),
        (table("Time,CT1 Net MW,CT1 Fuel,ST Gross MW", "1,2,1"), "headed as net, and some as"),
        (table("Time,MW,Fuel", "1,2", "3,4", "5,6", "7,8", minutes=0), "column headed Unit"),
        (table("Time,MW,Fuel", "1,2") + table("Time,Fuel,MW", "2,1"), "row 3 has other headings"),
        (gzip.compress(STATE.encode())[:-20], "0.csv is damaged or cut short"),
        (zipped(a_pdf="x"), "holds no CSV file"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_bad_input_gets_a_plain_message(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_files_for_different_units_are_not_mixed_up(read):
    with pytest.raises(InputError, match="different MW for the same 30 hours"):
        read(table("Time,MW,Fuel", *["1,2"] * 30), table("Time,MW,Fuel", *["3,4"] * 30))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_streamed_text_reads_as_any_other(read, monkeypatch, encoding):
    monkeypatch.setattr(streams, "_MOST_BYTES_HELD", 10)
    history = read(zipped(a_csv=(OLD + old_hour(0, 50, "Cañada")).encode(encoding)))
    assert history.plant_name == "Cañada"
    check(history, [[50]], [[500]])


def test_progress_may_cancel_in_the_middle_of_a_file(read):
    def cancel(task, done):
        if done > 0.5:
            raise KeyboardInterrupt(task)

    with pytest.raises(KeyboardInterrupt, match=r"Reading 0\.csv"):
        read(table("Time,MW,Fuel", *["1,2"] * 6000), progress=cancel)


@pytest.mark.parametrize(
    ("text", "is_history"),
    [
        (STATE, True),
        ("Date,Hour,MW,Gas (Mcf)\n2024-07-01,1,100,700\n", True),
        (table("Timestamp,Net MW,Fuel (MMBtu/h)", *["1,2"] * 4000), True),
        ("DATE,GAS\n2024-07-01,4\n", False),
        (table("START,RES_ID,METERED_MW,Fuel (MMBtu)", "A,1,2"), False),
        ("Date,MW,MMBtu/h\n2024-07-01,100,900\n2024-07-01,150,1250\n", False),  # a test report
        ("", False),
    ],
    ids=range(7),
)
def test_a_history_is_told_from_other_files(tmp_path, text, is_history):
    (path := tmp_path / "a.csv").write_text(text)
    assert looks_like_history(path) is is_history
    if is_history:
        with (
            Workspace(tmp_path / "a.stagecard") as workspace,
            pytest.raises(InputError, match=r'stagecard fit RESOURCE "a\.csv"'),
        ):
            workspace.import_files([path])


@pytest.mark.parametrize(
    ("name", "mw_heading", "fuel_heading"),
    [
        ("cems-rathdrum-2017-2018", "GLOAD (MW)", "HEAT_INPUT (mmBtu)"),
        ("cems-apex-total-2019-2020", "Gross Load (MW)", "Heat Input (MMBtu)"),
    ],
)
def test_real_files_add_up_as_their_columns_do(shared, name, mw_heading, fuel_heading):
    path = shared / "public" / f"{name}.csv.gz"
    with gzip.open(path, "rt") as file:
        rows = list(csv.DictReader(file, skipinitialspace=True))
    mw, fuel = ([float(row[key] or 0) for row in rows] for key in (mw_heading, fuel_heading))
    check(read_history([path]), np.array([mw]), np.array([fuel]))
