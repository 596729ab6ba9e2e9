"""The sheets of a resource data template, derived from the model's field declarations."""

from dataclasses import dataclass, replace
from functools import cached_property

from core.exchange.reading.layout import Layout, Repeats
from core.model.configuration import Configuration
from core.model.fields import Field, Kind, fields_of, tables_of
from core.model.resource import Resource
from core.model.stage import Stage

RES_ID, CONFIG_ID = fields_of(Resource)["id"], fields_of(Configuration)["id"]
UNIT_SET = Field(
    "UNIT_SET", "Unit set", help="Numbers the alternative sets.", name="unit_set", kind=Kind.WHOLE
)
UNIT_ID = replace(RES_ID, code="UNIT_ID", label="Physical unit", name="unit", aliases=("Unit",))
# The order of the rows says as much, so such a column is not read.
SEGMENT_HEADINGS = ("SEGMENT_NUMBER", "SEGMENT_NO", "SEGMENT", "SEG_NO", "SEG")


@dataclass(frozen=True, eq=False)
class RdtTable:
    """One kind of row. A curve's rows may be split between a plant sheet and a configuration's."""

    label: str
    attribute: str  # of the resource or stage that holds the rows
    record: type
    sheet: str
    config_sheet: str = ""
    per_stage: bool = False

    @cached_property
    def fields(self) -> list[Field]:
        if self.record is tuple:
            return [UNIT_SET, UNIT_ID]
        return [each for each in fields_of(self.record).values() if each.kind is not Kind.UNIT_SETS]

    @cached_property
    def layout(self) -> Layout:
        owners = [] if self.record is Resource else [RES_ID]
        owners += [CONFIG_ID] if self.per_stage else []
        own = [each for each in self.fields if each not in (RES_ID, CONFIG_ID)]
        keys = {RES_ID.code, *(each.code for each in self.fields if each.required)}
        return Layout(
            self.sheet,
            f"the template's {self.sheet} sheet",
            [*owners, *self.fields],
            needs=[[code] for code in sorted(keys)],
            telltales=[name for each in own for name in (each.code, each.label, *each.aliases)],
            sheet_names=list(filter(None, (self.sheet, self.config_sheet))),
            ignored=[] if self.record is Resource else ["SC_ID", *SEGMENT_HEADINGS],
            repeats=Repeats.BOTH_KEPT,
        )


RESOURCES = RdtTable("Resources", "", Resource, "RESOURCE")
UNITS = RdtTable("Physical units", "unit_sets", tuple, "CONFIG_UNITS", per_stage=True)
_CHILDREN = {
    name: RdtTable(t.label, name, t.record, t.sheet, t.config_sheet, name in tables_of(Stage))
    for name, t in tables_of(Resource).items()
}
CONFIGURATIONS = _CHILDREN.pop("configurations")
TRANSITIONS = _CHILDREN.pop("transitions")

# Owners come before the rows that refer to them.
RDT_TABLES = (RESOURCES, CONFIGURATIONS, TRANSITIONS, UNITS, *_CHILDREN.values())
