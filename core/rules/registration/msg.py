"""Rules on a multi-stage generator's set of configurations."""

from collections import Counter
from dataclasses import replace
from itertools import islice

from core.model.fields import fields_of, tables_of
from core.model.parameters import Parameters
from core.model.place import at, in_table
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import counted, dollars, listed, mid_sentence, mw
from core.rules.finding import remedy
from core.rules.rule import (
    ERROR,
    OUR_READING,
    UNCONFIRMED,
    WARNING,
    Basis,
    Breach,
    Breaches,
    Source,
    rule,
    tariff,
)

_INELIGIBLE = ("METERED_SUBSYSTEM", "PUMPED_STORAGE", "PUMPING_LOAD", "SYSTEM_RESOURCE")


@rule(
    "msg.config-count",
    ERROR,
    tariff("27.8.1"),
    "An MSG has 2 to 10 configurations; a single-stage resource has none.",
)
def config_count(resource: Resource, limits: Parameters) -> Breaches:
    count = len(resource.configurations)
    has = counted(count, "configuration")
    fewest, most = limits.min_configurations, limits.max_configurations
    if count and not resource.msg:
        yield Breach(
            at(resource, resource, "msg"),
            f"The resource has {has} but is not multi-stage. Mark it so, or delete them.",
            remedy("Mark as multi-stage", resource, replace(resource, msg=True)),
        )
    elif resource.msg and not fewest <= count <= most:
        advice = f"Add {fewest - count}" if count < fewest else f"Remove {count - most}"
        yield Breach(
            in_table(resource, resource, "configurations", min(count, most), "id"),
            f"The plant has {has}; an MSG has {fewest} to {most}. {advice}.",
        )


@rule("msg.duplicate-config", ERROR, OUR_READING, "Configuration IDs are unique.")
def duplicate_config(resource: Resource, _: Parameters) -> Breaches:
    seen = set()
    for row, configuration in enumerate(resource.configurations):
        if configuration.id and configuration.id in seen:
            place = in_table(resource, resource, "configurations", row, "id")
            yield Breach(
                replace(place, config=configuration.id),
                f"{configuration.id} is the ID of an earlier configuration. Rename or delete one.",
            )
        seen.add(configuration.id)


@rule(
    "msg.within-plant",
    ERROR,
    OUR_READING,
    "Each configuration lies within the plant's PMin and PMax. Gaps and overlaps are normal.",
)
def within_plant(resource: Resource, _: Parameters) -> Breaches:
    for each in resource.configurations:
        if each.pmin is not None and resource.pmin is not None and each.pmin < resource.pmin:
            yield Breach(
                at(resource, each, "pmin"),
                f"PMin {mw(each.pmin)} is below the plant's {mw(resource.pmin)}. "
                "Raise it, or lower the plant's.",
            )
        if each.pmax is not None and resource.pmax is not None and each.pmax > resource.pmax:
            yield Breach(
                at(resource, each, "pmax"),
                f"PMax {mw(each.pmax)} is above the plant's {mw(resource.pmax)}. "
                "Lower it, or raise the plant's.",
            )


@rule(
    "msg.plant-adder",
    WARNING,
    OUR_READING,
    "An MSG's maintenance adder is on its configurations, since only they have costs.",
)
def plant_adder(resource: Resource, _: Parameters) -> Breaches:
    lacking = [each for each in resource.configurations if each.maintenance_adder is None]
    if resource.msg and (adder := resource.maintenance_adder) and lacking:
        mended = resource
        for each in lacking:
            mended = mended.with_stage(each.id, maintenance_adder=adder)
        yield Breach(
            at(resource, lacking[0], "maintenance_adder"),
            f"The plant's maintenance adder of {dollars(adder)}/h is in no cost of "
            f"{listed(each.label for each in lacking)}. Give each configuration its own, even 0.",
            remedy("Use the plant's", resource, mended),
        )


@rule(
    "msg.covers-plant",
    WARNING,
    UNCONFIRMED,
    "The configurations' lowest PMin and highest PMax equal the plant's.",
)
def covers_plant(resource: Resource, _: Parameters) -> Breaches:
    for name, label, word, extreme in (
        ("pmin", "PMin", "lowest", min),
        ("pmax", "PMax", "highest", max),
    ):
        plant = getattr(resource, name)
        values = [getattr(each, name) for each in resource.configurations]
        if resource.msg and plant is not None and values and None not in values:
            reached = extreme(values)
            if reached != plant:
                matched = resource.with_stage(None, **{name: reached})
                yield Breach(
                    at(resource, resource, name),
                    f"The plant's {label} is {mw(plant)}, but the {word} of any configuration "
                    f"is {mw(reached)}. Make them equal.",
                    remedy(f"Set plant {label} to {mw(reached)}", resource, matched),
                )


@rule(
    "msg.units",
    WARNING,
    Source(Basis.READING, "of 27.8.3(2)(c)"),
    "Each configuration lists its physical units.",
)
def units(resource: Resource, _: Parameters) -> Breaches:
    for each in resource.configurations:
        if not each.unit_sets:
            yield Breach(
                at(resource, each, "unit_sets"),
                "No physical units are listed. Enter them as GT1+ST, or as GT1+ST or GT2+ST.",
            )


@rule(
    "msg.config-data",
    WARNING,
    tariff("27.8.2, 30.4.1.1.3"),
    "Each configuration has a ramp rate, a heat rate and start-up data, even if it cannot start.",
)
def config_data(resource: Resource, _: Parameters) -> Breaches:
    columns = {"heat": "mw", "starts": "cooling_time", "ramp": "mw"}
    for each in resource.configurations if resource.msg and not resource.is_storage else ():
        lacking = [
            t for t in columns if not (getattr(each, t) or (t == "starts" and each.can_start))
        ]
        if lacking:
            tables = listed((mid_sentence(tables_of(Stage)[t].label) for t in lacking), "or")
            place = in_table(resource, each, lacking[0], 0, columns[lacking[0]])
            yield Breach(place, f"{each.label} has no {tables} data. Enter it, under Curves.")
        needed = ("start_time", "fuel") if resource.burns_gas else ("start_time",)
        blanks = (
            (n, name)
            for n, s in enumerate(each.starts)
            for name in needed
            if getattr(s, name) is None
        )
        for row, name in islice(blanks, 1):
            what = "fuel" if name == "fuel" else "time"
            place = in_table(resource, each, "starts", row, name)
            yield Breach(place, f"{each.label} has a start with no {what}. Enter it, under Curves.")


@rule(
    "msg.eligible",
    ERROR,
    tariff("Appendix A"),
    "An MSG is not a metered subsystem, pumped storage, a pumping load or a system resource "
    "(other than a dynamic, resource-specific one).",
)
def eligible(resource: Resource, _: Parameters) -> Breaches:
    for name, barred in (("category", _INELIGIBLE), ("technology", ("PTUR",))):
        if resource.msg and (code := getattr(resource, name)) in barred:
            field = fields_of(Resource)[name]
            yield Breach(
                at(resource, resource, name),
                f"{field.label} '{field.text(code)}' does not qualify as an MSG. "
                "Correct it, or register the resource as single-stage.",
            )


@rule(
    "msg.should-register",
    WARNING,
    Source(Basis.READING, "of Appendix A"),
    "A single-stage resource has at most one forbidden region.",
)
def should_register(resource: Resource, _: Parameters) -> Breaches:
    if not resource.msg and len(resource.forbidden) > 1:
        yield Breach(
            in_table(resource, resource, "forbidden", 1, "low"),
            f"The resource has {len(resource.forbidden)} forbidden regions. Register it as an "
            "MSG, with a configuration for each operating range.",
        )


@rule(
    "msg.group",
    ERROR,
    OUR_READING,
    "A group of configurations has a name of its own, and its members exist.",
)
def group(resource: Resource, _: Parameters) -> Breaches:
    uses = Counter(each.id for each in resource.groups)
    for row, each in enumerate(resource.groups):
        if each.id and uses[each.id] > 1:
            yield Breach(
                in_table(resource, resource, "groups", row, "id"),
                f"{uses[each.id]} groups are named {each.id}. Give each its own name.",
            )
        for member in each.members:
            if resource.configuration(member) is None:
                yield Breach(
                    in_table(resource, resource, "groups", row, "members"),
                    f"Group {each.id} lists {member}, which is no configuration's ID. Correct it.",
                )
