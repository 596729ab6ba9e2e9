"""The references for rules and fields, written from their own declarations.

Run as a module, it brings the copies in docs/ up to date.
"""

from collections.abc import Callable, Iterable, Sequence

from core.exchange.formats.cards.layout import HOURS_DOWN
from core.exchange.formats.catalog import DOCUMENT_READERS
from core.exchange.formats.mapping import MAPPING_LAYOUT
from core.exchange.formats.prices import PRICE_LAYOUT
from core.exchange.formats.template.layout import RDT_TABLES
from core.model.fields import Field, Kind, fields_of
from core.model.parameters import Parameters, shipped_parameters
from core.rules.catalog import RULES_BY_SUBJECT
from resources import manual_folder

_RULES_INTRODUCTION = """\
An error blocks export and submission, never typing or saving. A warning blocks nothing.
Each rule has one of three kinds of source:

- **Tariff**: a section of CAISO's tariff, as its filings of 2006 to about 2018 give it.
- **Unconfirmed**: believed true of CAISO's practice, with no document at hand. Only ever a warning.
- **Our reading**: Stagecard's own choice, where the texts are silent.

The numbers below are the shipped ones. Edit › Settings changes them for a store."""
_FILE_WARNINGS = (
    ("`file.worked-out`", "A card file's worked-out MW are not what follows from its cards."),
    ("`file.unread`", "An import met a sheet or column that it does not know."),
    ("`file.skipped`", "Rows were not taken: a total, a note, or an unknown resource's."),
    ("`file.hidden`", "Hidden rows or columns were read."),
    ("`file.assumed`", "A file left something open, and the usual reading was taken."),
    ("`file.repeated`", "Two rows of one table differ, and the later was taken."),
    ("`file.replaces`", "A card loses a limit that its new file does not give."),
    ("`file.part-hour`", "An hour's price is the mean of only some of its intervals."),
    ("`file.ambiguous-time`", "A clock time occurs twice in autumn, and was read as the first."),
    ("`file.mixed-prices`", "An OASIS download's price changes within a day."),
)


def rules_page() -> str:
    sections = [
        _section(
            subject,
            ("Rule", "Severity", "Holds when", "Source"),
            ((f"`{r.id}`", r.severity, r.holds_when, str(r.source)) for r in rules),
        )
        for subject, rules in RULES_BY_SUBJECT.items()
    ]
    sections.append(_section("Files", ("Warning", "Given when"), _FILE_WARNINGS))
    limits = (
        (field.heading, field.text(getattr(shipped_parameters(), name)), field.help)
        for name, field in fields_of(Parameters).items()
    )
    sections.append(_section("Shipped limits", ("Limit", "Value", "Source"), limits))
    return _page("Rules", _RULES_INTRODUCTION, sections)


def fields_page() -> str:
    tables = {
        f"{each.label} ({', '.join(each.layout.sheet_names)})": each.fields for each in RDT_TABLES
    }
    tables |= {
        f"{each.title[0].upper()}{each.title[1:]}": list(each.fields)
        for each in (HOURS_DOWN, PRICE_LAYOUT, *DOCUMENT_READERS, MAPPING_LAYOUT)
        if not each.has_extras
    }
    sections = (
        _section(title, ("Column", "Label", "Meaning"), map(_field_row, fields))
        for title, fields in tables.items()
    )
    introduction = (
        "A file may head a column with its code or its label. Of the template's names only the "
        "sheets MSG_CONFIG and CONFIG_STRT and the codes STARTUP_YN and GHG_COMPLIANCE_OBLIG are "
        "confirmed as CAISO's. Each of its rows also has a RES_ID and, for a configuration, a "
        "CONFIG_ID."
    )
    return _page("Fields", introduction, sections)


PAGES: dict[str, Callable[[], str]] = {"rules.md": rules_page, "fields.md": fields_page}


def _field_row(field: Field) -> tuple[str, ...]:
    values = "Y or N." if field.kind is Kind.FLAG else ", ".join(field.choices)
    if field.choices:
        values += ", or another." if field.other_codes else "."
    return f"`{field.code}`", field.heading, f"{field.help} {values}".strip()


def _section(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (headings, ["---"] * len(headings), *rows)
    return "\n".join([f"## {title}", "", *(f"| {' | '.join(line)} |" for line in lines)])


def _page(title: str, introduction: str, sections: Iterable[str]) -> str:
    notice = f"<!-- Written by `python -m {__spec__.name}`; edit the code, not this page. -->"
    return "\n\n".join([f"# {title}", introduction, *sections, notice]) + "\n"


if __name__ == "__main__":
    for page, write in PAGES.items():
        (manual_folder() / page).write_text(write(), encoding="utf-8", newline="\n")
