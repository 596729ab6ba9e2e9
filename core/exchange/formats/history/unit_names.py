"""This module tells from a generating unit's name what kind of unit it is."""

import re
from collections.abc import Collection

from core.exchange.reading.values import match_key

WHOLE_PLANT = ""
_TOTAL = re.compile(r"(?i)(plant|station|site|facility|block|ccgt|cc|all|units|total|\W)*")
_STEAM_TURBINE = re.compile(r"(?i)(?<![a-z])(stg?|steam|steamer)(?![a-z])|steam ?turbine")
_GAS_TURBINE = re.compile(r"(?i)(?<![a-z])[cg]tg?(?![a-z])")
_DUCT_BURNER = re.compile(r"(?i)(?<![a-z])(db|duct( ?(burners?|firing))?|hrsg)(?![a-z])")
_NUMBERED_UNIT = re.compile(r"(?i)([cg]tg?|stg?|unit|u)[\W_]*(\d{1,2}[a-z]?|[a-z])")


def unit_key(name: str) -> str:
    """Return a key that 'CT-1' and 'ct 1' share. A name such as 'Total' gives WHOLE_PLANT."""
    return WHOLE_PLANT if _TOTAL.fullmatch(name) else match_key(name)


def is_steam_turbine(name: str) -> bool:
    return bool(_STEAM_TURBINE.search(name))


def is_gas_turbine(name: str) -> bool:
    return bool(_GAS_TURBINE.search(name))


def is_duct_burner(name: str) -> bool:
    return bool(_DUCT_BURNER.search(name))


def names_a_unit(text: str) -> bool:
    """Return whether a worksheet's name is only that of a unit, such as 'CT1' or 'Unit 2'."""
    return bool(_NUMBERED_UNIT.fullmatch(text.strip())) or text.strip().upper() in ("ST", "STG")


def without_plant_name(names: Collection[str]) -> dict[str, str]:
    """Return each name without the first words that all share, as tags begin with their plant's.

    'Elk' and 'Elk CT1' give '' and 'CT1'. 'Unit 1' and 'Unit 2' stay as they are.
    """
    words = {name: name.split() for name in names}
    count = 0
    for shared in zip(*words.values(), strict=False):
        word = shared[0]
        is_unit = names_a_unit(word) or names_a_unit(f"{word} 1") or is_gas_turbine(word)
        if len(set(shared)) > 1 or is_unit:
            break
        count += 1
    shortened = {name: " ".join(parts[count:]) for name, parts in words.items()}
    is_number_left = any(name.isdigit() for name in shortened.values())  # as of Block 1 and Block 2
    return {name: name for name in names} if is_number_left else shortened
