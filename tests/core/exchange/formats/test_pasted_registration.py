"""These tests paste rows that name their configurations: curves, and lists of transitions."""

import pytest

from core.exchange.formats.pasted.paste import Paste
from core.exchange.formats.pasted.registration import paste_curves, paste_transitions
from core.model.configuration import ConfigurationGroup, Transition
from core.model.curves import HeatPoint, RampPoint
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.other_columns import other_field
from core.model.restructure import with_own_configuration_ids
from tests.plants import configuration, msg, rows, with_config, with_transition

PLANT = with_config(with_config(msg(), "A", name="1x1"), "B", name="2x1")
HEAT = "Configuration|Output (MW)|Heat rate (Btu/kWh)"


def block_of(text):
    return [line.split("|") for line in text.splitlines()]


def curves(text, shown="heat", decimal_mark="."):
    return paste_curves(Paste([], 0, 0, None, decimal_mark), block_of(text), PLANT, shown)


def transitions(text):
    time = fields_of(Transition)["time"]
    return paste_transitions(
        Paste([], 0, 0, None), block_of(text), PLANT, time, [other_field("TAG")]
    )


@pytest.mark.parametrize(
    ("text", "shown", "decimal_mark"),
    [
        (f"{HEAT}\n1x1|50|9,000\n1x1|100|8,500.125\n2X1|120|7600", "heat", "."),
        (f"{HEAT}\na|50|9000\n|100|8500,125\n||\nB|120|7600", "ramp", ","),
        (f"{HEAT}\n1x1|50|9000\n2x1|120|7600\n1x1|100|8500.125", "heat", "."),
        ("Config,Output (GW),Heat rate\nA,0.05,9000\nA,0.1,8500.125\nB,0.12,7600", "heat", "."),
        (
            "Heat rates|||\nRES_ID|CONFIG_ID|HEAT_HEAT_RATE|HEAT_MW_OUTPUT\nMESA|A|9000|50\n"
            "MESA|A|8500.125|100\nBUTTE|C|1|1\nMESA|B|7600|120",
            "heat",
            ".",
        ),
    ],
)
def test_each_curve_goes_to_its_own_configuration(text, shown, decimal_mark):
    expected = with_config(PLANT, "A", heat=rows(HeatPoint, (50, 9000), (100, 8500.125)))
    expected = with_config(expected, "B", heat=rows(HeatPoint, (120, 7600)))
    assert curves(text, shown, decimal_mark).draft == expected


def test_a_column_that_is_not_pasted_keeps_its_values():
    expected = with_config(PLANT, "C", ramp=rows(RampPoint, (210, 5, 11), (300, 5, 12)))
    assert curves("Config|Output|Best rate\nC|210|11\nC|300|12", "ramp").draft == expected
    assert curves("Config|Best rate\nC|11\nC|12", "ramp").draft == expected


def test_a_list_of_transitions_is_placed_by_name_or_id():
    pasted = transitions("To|From|Time (h)|Cost|TAG\n2x1|1x1||900|07\nc|A|1.5||\n2x1|Off|||")
    expected = with_transition(PLANT, "A", "B", cost=900, other_values=(("TAG", "07"),))
    assert pasted.draft.transitions == (*expected.transitions, *rows(Transition, ("A", "C", 90)))
    assert pasted.draft.configuration("B").can_start
    assert transitions("2x1|1x1|25").draft == with_transition(PLANT, "B", "A", time=25)


def test_other_blocks_are_left_to_the_grid():
    for text in ("50|9000\n100|8500", "Output|Heat rate\n50|9000"):
        assert curves(text) is None
        assert transitions(text) is None
    assert curves("1x1|50|9000\n2x1|120|7600") is None
    assert transitions("|1x1|2x1\n1x1||40\n2x1|20|") is None


@pytest.mark.parametrize(
    ("paste", "text", "cause"),
    [
        (curves, f"{HEAT}\n1x1|50|9000\n3x1|100|8500", "'3x1', which is not a configuration"),
        (curves, f"{HEAT}\n1x1|50|high", "high"),
        (curves, "Config|Heat rate\nA|9000", "1x1 has 2 rows and the block has 1"),
        (transitions, "From|To|Time\nA|Z|5", "'Z', which is not a configuration"),
        (transitions, "From|To|Time\nA|B|5\n1x1|2x1|6", "Two pasted rows are both 1x1 → 2x1"),
        (transitions, "From|To|Time\nA|1x1|5", "does not lead from one configuration to another"),
    ],
)
def test_a_block_that_cannot_be_placed_is_refused(paste, text, cause):
    with pytest.raises(InputError, match=cause):
        paste(text)


def test_a_copy_gets_configuration_ids_of_its_own():
    copy = msg(
        id="DD",
        configurations=tuple(configuration(name, 1, 2) for name in ("CC_A", "A", "cc2", "CCGT")),
        transitions=rows(Transition, ("CC_A", "A"), ("cc2", "CCGT")),
        groups=(ConfigurationGroup("G", ("A", "cc2")),),
    )
    copy = with_own_configuration_ids(copy, "CC")
    assert [config.id for config in copy.configurations] == ["DD_A", "DD_A_2", "DD_2", "DD_CCGT"]
    assert [move.endpoints for move in copy.transitions] == [
        ("DD_A", "DD_A_2"),
        ("DD_2", "DD_CCGT"),
    ]
    assert copy.groups[0].members == ("DD_A_2", "DD_2")
