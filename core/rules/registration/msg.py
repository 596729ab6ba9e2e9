"""This module checks the set of configurations of a multi-stage generator (MSG)."""

from collections import Counter
from dataclasses import replace

from core.model.configuration import Configuration
from core.model.fields import fields_of, tables_of
from core.model.parameters import Parameters
from core.model.place import place_in_table, place_of_field
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import dollars, list_text, mw_text, pluralize, uncapitalize
from core.rules.finding import remedy_edit
from core.rules.rule import (
    ERROR,
    OUR_READING,
    UNCONFIRMED,
    WARNING,
    Basis,
    Breach,
    Breaches,
    RuleSource,
    rule,
    tariff,
)

_INELIGIBLE_CODES_BY_FIELD = {
    "category": ("METERED_SUBSYSTEM", "PUMPED_STORAGE", "PUMPING_LOAD", "SYSTEM_RESOURCE"),
    "technology": ("PTUR",),
}
_FIRST_COLUMN_BY_TABLE = {"heat": "mw", "starts": "cooling_time", "ramp": "mw"}


@rule(
    "msg.config-count",
    ERROR,
    tariff("27.8.1"),
    "An MSG has 2 to 10 configurations; a single-stage resource has none.",
)
def config_count(resource: Resource, parameters: Parameters) -> Breaches:
    count = len(resource.configurations)
    count_text = pluralize(count, "configuration")
    minimum = parameters.min_configurations
    maximum = parameters.max_configurations
    if count and not resource.msg:
        yield Breach(
            place_of_field(resource, resource, "msg"),
            f"The resource has {count_text} but is not multi-stage. Set Multi-stage to Yes, or "
            "delete the configurations.",
            remedy_edit("Mark as multi-stage", resource, replace(resource, msg=True)),
        )
    elif resource.msg and not minimum <= count <= maximum:
        advice = f"Add {minimum - count}" if count < minimum else f"Remove {count - maximum}"
        yield Breach(
            place_in_table(resource, resource, "configurations", min(count, maximum), "id"),
            f"The plant has {count_text}, and a multi-stage plant must have {minimum} to "
            f"{maximum}. {advice}.",
        )


@rule("msg.duplicate-config", ERROR, OUR_READING, "Configuration IDs are unique.")
def duplicate_config(resource: Resource, _: Parameters) -> Breaches:
    seen_ids = set()
    for row, config in enumerate(resource.configurations):
        if config.id and config.id in seen_ids:
            place = place_in_table(resource, resource, "configurations", row, "id")
            yield Breach(
                replace(place, config=config.id),
                f"{config.id} is the ID of an earlier configuration. Rename or delete one.",
            )
        seen_ids.add(config.id)


@rule("msg.duplicate-name", WARNING, OUR_READING, "No two configurations have the same name.")
def duplicate_name(resource: Resource, _: Parameters) -> Breaches:
    first_by_name: dict[str, Configuration] = {}
    for row, config in enumerate(resource.configurations):
        name = config.name.strip().casefold()
        first = first_by_name.setdefault(name, config)
        # Two that also share an ID have an error already.
        if name and first.id != config.id:
            place = place_in_table(resource, resource, "configurations", row, "name")
            yield Breach(
                replace(place, config=config.id),
                f"{first.id} and {config.id} are both named {config.name}, so lists and pasted "
                "rows cannot tell them apart. Rename one.",
            )


@rule(
    "msg.within-plant",
    ERROR,
    OUR_READING,
    "Each configuration lies within the plant's PMin and PMax. Gaps and overlaps are normal.",
)
def within_plant(resource: Resource, _: Parameters) -> Breaches:
    for config in resource.configurations:
        if config.pmin is not None and resource.pmin is not None and config.pmin < resource.pmin:
            yield Breach(
                place_of_field(resource, config, "pmin"),
                f"PMin {mw_text(config.pmin)} is below the plant's {mw_text(resource.pmin)}. "
                "Raise it, or lower the plant's.",
            )
        if config.pmax is not None and resource.pmax is not None and config.pmax > resource.pmax:
            yield Breach(
                place_of_field(resource, config, "pmax"),
                f"PMax {mw_text(config.pmax)} is above the plant's {mw_text(resource.pmax)}. "
                "Lower it, or raise the plant's.",
            )


@rule(
    "msg.plant-adder",
    WARNING,
    OUR_READING,
    "An MSG's maintenance adder is on its configurations, since only they have costs.",
)
def plant_adder(resource: Resource, _: Parameters) -> Breaches:
    adder = resource.maintenance_adder
    without_adder = [
        config for config in resource.configurations if config.maintenance_adder is None
    ]
    if not (resource.msg and adder and resource.configurations):
        return
    if not without_adder:
        yield Breach(
            place_of_field(resource, resource, "maintenance_adder"),
            f"The plant's maintenance adder of {dollars(adder)}/h is not counted in any cost, "
            "because each configuration has its own. Change theirs instead, and clear this one.",
            remedy_edit(
                "Clear the plant's adder", resource, replace(resource, maintenance_adder=None)
            ),
        )
        return
    fixed = replace(resource, maintenance_adder=None)
    for config in without_adder:
        fixed = fixed.with_stage(config.id, maintenance_adder=adder)
    labels = list_text(config.label for config in without_adder)
    yield Breach(
        place_of_field(resource, without_adder[0], "maintenance_adder"),
        f"The plant's maintenance adder of {dollars(adder)}/h is not counted in the costs of "
        f"{labels}. Give each configuration its own adder, even if that is 0.",
        remedy_edit("Use the plant's adder", resource, fixed),
    )


@rule(
    "msg.covers-plant",
    WARNING,
    UNCONFIRMED,
    "The configurations' lowest PMin and highest PMax equal the plant's.",
)
def covers_plant(resource: Resource, _: Parameters) -> Breaches:
    if not (resource.msg and resource.configurations):
        return
    for field_name, label, adjective, pick_extreme in (
        ("pmin", "PMin", "lowest", min),
        ("pmax", "PMax", "highest", max),
    ):
        plant_limit = getattr(resource, field_name)
        config_limits = [getattr(config, field_name) for config in resource.configurations]
        if plant_limit is None or None in config_limits:
            continue
        extreme = pick_extreme(config_limits)
        if extreme != plant_limit:
            fixed = resource.with_stage(None, **{field_name: extreme})
            yield Breach(
                place_of_field(resource, resource, field_name),
                f"The plant's {label} is {mw_text(plant_limit)}, but the {adjective} of any "
                f"configuration is {mw_text(extreme)}. Make them equal.",
                remedy_edit(f"Set plant {label} to {mw_text(extreme)}", resource, fixed),
            )


@rule(
    "msg.units",
    WARNING,
    RuleSource(Basis.READING, "of 27.8.3(2)(c)"),
    "Each configuration lists its physical units.",
)
def units_listed(resource: Resource, _: Parameters) -> Breaches:
    for config in resource.configurations:
        if not config.unit_sets:
            yield Breach(
                place_of_field(resource, config, "unit_sets"),
                "No physical units are listed. Enter them as GT1+ST, or as GT1+ST or GT2+ST.",
            )


@rule(
    "msg.config-data",
    WARNING,
    tariff("27.8.2, 30.4.1.1.3"),
    "Each configuration has a ramp rate, a heat rate and start-up data, even if it cannot start.",
)
def config_data(resource: Resource, _: Parameters) -> Breaches:
    if not resource.msg or resource.is_storage:
        return
    for config in resource.configurations:
        yield from _check_tables_filled(resource, config)
        yield from _check_starts_complete(resource, config)


@rule(
    "msg.eligible",
    ERROR,
    tariff("Appendix A"),
    "An MSG is not a metered subsystem, pumped storage, a pumping load or a system resource "
    "(other than a dynamic, resource-specific one).",
)
def eligible(resource: Resource, _: Parameters) -> Breaches:
    if not resource.msg:
        return
    for field_name, ineligible_codes in _INELIGIBLE_CODES_BY_FIELD.items():
        code = getattr(resource, field_name)
        if code in ineligible_codes:
            field = fields_of(Resource)[field_name]
            yield Breach(
                place_of_field(resource, resource, field_name),
                f"{field.label} '{field.format_value(code)}' does not qualify for a multi-stage "
                "plant. Correct it, or register the resource as single-stage.",
            )


@rule(
    "msg.should-register",
    WARNING,
    RuleSource(Basis.READING, "of Appendix A"),
    "A single-stage resource has at most one forbidden region.",
)
def should_register(resource: Resource, _: Parameters) -> Breaches:
    if not resource.msg and len(resource.forbidden) > 1:
        yield Breach(
            place_in_table(resource, resource, "forbidden", 1, "low"),
            f"The resource has {len(resource.forbidden)} forbidden regions. Register it as "
            "multi-stage, with a configuration for each operating range.",
        )


@rule(
    "msg.group",
    ERROR,
    OUR_READING,
    "A group of configurations has a name of its own, and its members exist.",
)
def config_groups(resource: Resource, _: Parameters) -> Breaches:
    id_counts = Counter(group.id for group in resource.groups)
    for row, group in enumerate(resource.groups):
        if group.id and id_counts[group.id] > 1:
            yield Breach(
                place_in_table(resource, resource, "groups", row, "id"),
                f"{id_counts[group.id]} groups are named {group.id}. Give each its own name.",
            )
        for member in group.members:
            if resource.configuration(member) is None:
                yield Breach(
                    place_in_table(resource, resource, "groups", row, "members"),
                    f"Group {group.id} lists {member}, which is not the ID of any configuration. "
                    "Correct it.",
                )


def _check_tables_filled(resource: Resource, config: Configuration) -> Breaches:
    """Yield one breach that names a configuration's empty heat, start and ramp tables."""
    empty_tables = [table for table in _FIRST_COLUMN_BY_TABLE if not getattr(config, table)]
    if config.can_start and "starts" in empty_tables:
        empty_tables.remove("starts")  # The rule start.shape reports this, as an error.
    if not empty_tables:
        return
    names = list_text([uncapitalize(tables_of(Stage)[table].label) for table in empty_tables], "or")
    first_table = empty_tables[0]
    yield Breach(
        place_in_table(resource, config, first_table, 0, _FIRST_COLUMN_BY_TABLE[first_table]),
        f"{config.label} has no {names} data. Enter it on the Configurations page.",
    )


def _check_starts_complete(resource: Resource, config: Configuration) -> Breaches:
    """Yield a breach at the first start that has no time or, at a gas plant, no fuel."""
    nouns_by_column = {"start_time": "time"}
    if resource.burns_gas:
        nouns_by_column["fuel"] = "fuel"
    for row, start in enumerate(config.starts):
        for column, noun in nouns_by_column.items():
            if getattr(start, column) is None:
                yield Breach(
                    place_in_table(resource, config, "starts", row, column),
                    f"{config.label} has a start with no {noun}. Enter it on the Configurations "
                    "page.",
                )
                return
