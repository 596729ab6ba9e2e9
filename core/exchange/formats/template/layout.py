"""This module derives the sheets of a resource data template from the model's fields."""

from dataclasses import dataclass, replace
from functools import cached_property

from core.exchange.reading.layout import Layout, RepeatPolicy
from core.model.configuration import Configuration
from core.model.fields import Field, FieldKind, fields_of, tables_of
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.template_columns import RESOURCE_SHEET

RES_ID = fields_of(Resource)["id"]
CONFIG_ID = fields_of(Configuration)["id"]
UNIT_SETS = fields_of(Configuration)["unit_sets"]  # A template gives it as rows of the next two.
UNIT_SET = Field(
    "UNIT_SET",
    "Unit set",
    help="Numbers the alternative sets.",
    name="unit_set",
    kind=FieldKind.INTEGER,
)
UNIT_ID = replace(RES_ID, code="UNIT_ID", label="Physical unit", name="unit", aliases=("Unit",))
# A column of segment numbers is not read, because the order of the rows says the same.
SEGMENT_HEADINGS = ("SEGMENT_NUMBER", "SEGMENT_NO", "SEGMENT", "SEG_NO", "SEG")


@dataclass(frozen=True, eq=False)
class RdtTable:
    """An RDT table describes one kind of row in a template, such as a heat rate point.

    A curve's rows may be split between a sheet for plants and a sheet for configurations.
    """

    label: str
    attribute: str  # of the resource or stage that holds the rows
    record: type  # the model's class for one row; `tuple` for physical units, which have none
    sheet: str
    config_sheet: str = ""  # for the configurations' rows, if they have a sheet of their own
    per_stage: bool = False  # whether a row may belong to a configuration

    @cached_property
    def fields(self) -> list[Field]:
        """Return the columns of a row's own values."""
        if self.record is tuple:
            return [UNIT_SET, UNIT_ID]
        declared = fields_of(self.record).values()
        return [field for field in declared if field.kind is not FieldKind.UNIT_SETS]

    @property
    def owner_fields(self) -> list[Field]:
        """Return the columns that say which resource and configuration a row belongs to."""
        if self.record is Resource:
            return []
        return [RES_ID, CONFIG_ID] if self.per_stage else [RES_ID]

    def is_for_configurations(self, sheet_name: str) -> bool:
        """Return whether every row on a sheet with this name must name a configuration."""
        if self.record is tuple:
            return True
        return bool(self.config_sheet) and sheet_name.upper() == self.config_sheet

    @cached_property
    def layout(self) -> Layout:
        """Return the layout by which an import recognises and reads such a sheet."""
        value_fields = [field for field in self.fields if field not in (RES_ID, CONFIG_ID)]
        required_codes = {RES_ID.code} | {field.code for field in self.fields if field.required}
        return Layout(
            self.sheet,
            f"the template's {self.sheet} sheet",
            [*self.owner_fields, *self.fields],
            required_groups=[[code] for code in sorted(required_codes)],
            identifying_headings=[
                heading
                for field in value_fields
                for heading in (field.code, field.label, *field.aliases)
            ],
            sheet_names=[name for name in (self.sheet, self.config_sheet) if name],
            ignored_headings=[] if self.record is Resource else ["SC_ID", *SEGMENT_HEADINGS],
            repeats=RepeatPolicy.BOTH_KEPT,
        )


RESOURCES = RdtTable("Resources", "", Resource, RESOURCE_SHEET)
UNITS = RdtTable("Physical units", "unit_sets", tuple, "CONFIG_UNITS", per_stage=True)
_CHILD_TABLES = {
    attribute: RdtTable(
        table.label,
        attribute,
        table.record_type,
        table.sheet,
        table.config_sheet,
        per_stage=attribute in tables_of(Stage),
    )
    for attribute, table in tables_of(Resource).items()
}
CONFIGURATIONS = _CHILD_TABLES.pop("configurations")
TRANSITIONS = _CHILD_TABLES.pop("transitions")

# Resources and configurations come before the rows that refer to them.
RDT_TABLES = (RESOURCES, CONFIGURATIONS, TRANSITIONS, UNITS, *_CHILD_TABLES.values())
TEMPLATE_LAYOUTS = tuple(kind.layout for kind in RDT_TABLES)


def kind_of(layout: Layout) -> RdtTable:
    """Return the kind of table that has this layout."""
    return RDT_TABLES[TEMPLATE_LAYOUTS.index(layout)]
