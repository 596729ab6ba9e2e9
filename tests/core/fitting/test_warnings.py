"""A history that would give a wrong number is read rightly, refused, or warned of."""

from datetime import timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.exchange.formats.history.reader import read_history
from core.exchange.formats.history.recognition import looks_like_history
from core.fitting.fit import fit_history
from core.model.errors import InputError
from tests.core.fitting.made_up_hours import FIRST_HOUR, daily, history_of, turbine

UNITS = "CT1 Gross MW,CT1 MMBtu,CT2 Gross MW,CT2 MMBtu,ST Gross MW"
TAGS = "Tag,Time,Value,Units\n" + "".join(
    f"{tag},2024-01-01 0{hour}:00,{value},{unit}\n"
    for tag, unit, values in [
        ("ELK.GT1.NETMW", "MW", (80, 90)),
        ("ELK.GT1.FUELFLOW", "MMBtu/h", (900, 990)),
        ("ELK.AMBIENT", "F", (60, 61)),
    ]
    for hour, value in enumerate(values)
)


@pytest.fixture
def read(tmp_path):
    def read_table(headings, row, title="", footnote="", **options):
        lines = [f"{FIRST_HOUR + timedelta(hours=hour)},{row}" for hour in range(60)]
        path = tmp_path / "history.csv"
        path.write_text("\n".join([title, f"Time,{headings}", *lines, footnote]).strip())
        return read_history([path], **options)

    return read_table


@pytest.mark.parametrize(
    ("headings", "row", "options", "message"),
    [
        ("MW,Gas (Mcf),LHV (Btu/scf)", "9,90,928", {}, "is the lower heating value. What is"),
        ("MW,MMBtu", "9,90", {"title": "Fuel is LHV"}, "add HHV to its heading"),
        ("MW,MMBtu", "9,90", {"footnote": "Note: fuel is LHV"}, "add HHV to its heading"),
        ("MW,MMBtu,Basis", "9,90,LHV", {}, "add HHV to its heading"),
        (UNITS, "80,900,70,800,I/O Timeout", {}, "no good reading for ST"),
        (UNITS, "80,900,Bad,Bad,60", {}, "no good reading for CT2"),
    ],
)
def test_what_cannot_be_right_is_refused(read, headings, row, options, message):
    with pytest.raises(InputError, match=message):
        read(headings, row, **options)


@pytest.mark.parametrize(
    ("headings", "row", "options", "warning"),
    [
        ("MW,Gas A (MMBtu),Gas B (MMBtu)", "9,90,91", {}, "counted twice"),
        ("MW,Gas (MMBtu),Oil (MMBtu)", "9,80,20", {}, "Oil was left out, and is 25%"),
        ("MW,Gas (Mcf),HHV", "9,90,1000", {"heat_content": 1030}, "by +3.0%"),
        (UNITS, "80,900,70,800,0", {}, "ST shows no output"),
        (f"{UNITS},Plant MMBtu", "80,900,70,800,60,2000", {}, "adds up to 85%"),
    ],
)
def test_what_may_be_wrong_is_warned_of(read, headings, row, options, warning):
    (found,) = read(headings, row, **options).warnings
    assert warning in found


def test_gross_units_are_scaled_to_the_plants_net_column(read):
    history = read(f"{UNITS},Plant Gross MW,Plant Net MW", "80,900,70,800,50,200,180")
    assert_allclose(history.mw[:, 0], [72, 63, 45])
    assert (history.is_net, history.warnings) == (True, ())


def test_a_list_of_tags_is_read_unless_each_has_its_own_times(tmp_path):
    (path := tmp_path / "tags.csv").write_text(TAGS)
    history = read_history([path])
    assert_allclose([history.mw, history.fuel], [[[80, 90]], [[900, 990]]])
    assert (history.units, history.is_net, looks_like_history(path)) == (("GT1",), True, True)
    path.write_text(TAGS.replace(":00,900", ":07,900").replace(":00,990", ":07,990"))
    with pytest.raises(InputError, match="tags at different times"):
        read_history([path])


@pytest.mark.parametrize(
    ("mw_factor", "fuel_factor", "warning"),
    [
        (1, 2, "only an old peaker"),
        (1, 0.75, "better than nearly any"),
        (1, np.repeat([1, 1.1], 720), "% more fuel for the same output"),
        (4, 4, "three units or more"),
    ],
)
def test_a_doubtful_fit_is_warned_of(mw_factor, fuel_factor, warning):
    mw, fuel = turbine(daily(4, 22))
    assert fit_history(history_of(mw, fuel, is_net=True)).warnings == ()
    fit = fit_history(history_of(mw * mw_factor, fuel * fuel_factor, is_net=True))
    assert any(warning in found for found in fit.warnings)
