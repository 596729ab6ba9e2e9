"""This module generates the manual's Rules and Fields pages from the declarations in the code.

Running it as a script brings the copies in docs/ up to date.
"""

from collections.abc import Callable, Iterable, Sequence

from core.exchange.formats.cards.layout import HOURS_DOWN
from core.exchange.formats.catalog import DOCUMENT_READERS
from core.exchange.formats.mapping import MAPPING_LAYOUT
from core.exchange.formats.prices import PRICE_LAYOUT
from core.exchange.formats.template.layout import RDT_TABLES
from core.model.fields import Field, FieldKind, fields_of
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
_FIELDS_INTRODUCTION = (
    "A file may head a column with its code or its label. Of the template's names only the "
    "sheets MSG_CONFIG and CONFIG_STRT and the codes STARTUP_YN and GHG_COMPLIANCE_OBLIG are "
    "confirmed as CAISO's. Each of its rows also has a RES_ID and, for a configuration, a "
    "CONFIG_ID."
)
_FILE_WARNINGS = (
    ("`file.worked-out`", "A card file's worked-out MW are not what follows from its cards."),
    ("`file.unread`", "An import met a sheet or column that it does not know."),
    ("`file.skipped`", "Rows were not taken: a total, a note, or an unknown resource's."),
    ("`file.hidden`", "Hidden rows or columns were read."),
    ("`file.assumed`", "A file left something open, and the usual reading was taken."),
    ("`file.repeated`", "Two rows of one table differ, and the later was taken."),
    (
        "`file.replaces`",
        "A file moves a card, takes a limit off it, or changes one that CAISO has.",
    ),
    ("`file.approved-details`", "An export lacks the details that were approved for a card."),
    ("`file.erases`", "An import erases a draft's values, or overwrites its unsent changes."),
    (
        "`file.download`",
        "A download lacks columns, is dated ahead, or disagrees with a request or a card.",
    ),
    ("`file.state`", "A card keeps its state against a file, or a denied one is changed."),
    ("`file.part-hour`", "An hour has prices or meter readings for only some of its intervals."),
    (
        "`file.no-reading`",
        "A time series has an error word, a stand-in number or an impossible value, or skips "
        "hours.",
    ),
    ("`download.unposted`", "A price that was asked for has not been posted yet."),
    ("`file.ambiguous-time`", "A clock time occurs twice in autumn, and was read as the first."),
    ("`file.mixed-prices`", "An OASIS download's price changes within a day."),
)


def rules_page() -> str:
    """Return the Rules page as Markdown: every rule, the file warnings and the shipped limits."""
    sections = []
    for subject, rules in RULES_BY_SUBJECT.items():
        rule_rows = [
            (f"`{rule.id}`", rule.severity, rule.description, str(rule.source)) for rule in rules
        ]
        headings = ("Rule", "Severity", "Holds when", "Source")
        sections.append(_table_section(subject, headings, rule_rows))
    sections.append(_table_section("Files", ("Warning", "Given when"), _FILE_WARNINGS))
    limit_rows = [
        (field.heading, field.format_value(getattr(shipped_parameters(), name)), field.help)
        for name, field in fields_of(Parameters).items()
    ]
    sections.append(_table_section("Shipped limits", ("Limit", "Value", "Source"), limit_rows))
    return _markdown_page("Rules", _RULES_INTRODUCTION, sections)


def fields_page() -> str:
    """Return the Fields page as Markdown: the columns of the template and of the other files."""
    fields_by_title: dict[str, Iterable[Field]] = {}
    for table in RDT_TABLES:
        sheet_names = ", ".join(table.layout.sheet_names)
        fields_by_title[f"{table.label} ({sheet_names})"] = table.fields
    for layout in (HOURS_DOWN, PRICE_LAYOUT, *DOCUMENT_READERS, MAPPING_LAYOUT):
        if not layout.allows_extra_columns:
            capitalised_title = layout.title[0].upper() + layout.title[1:]
            fields_by_title[capitalised_title] = layout.fields
    sections = []
    for title, fields in fields_by_title.items():
        field_rows = [_field_row(field) for field in fields]
        sections.append(_table_section(title, ("Column", "Label", "Meaning"), field_rows))
    return _markdown_page("Fields", _FIELDS_INTRODUCTION, sections)


GENERATED_PAGES: dict[str, Callable[[], str]] = {"rules.md": rules_page, "fields.md": fields_page}


def _field_row(field: Field) -> tuple[str, ...]:
    """Return a field's code, label and meaning. The meaning ends with any values it must take."""
    allowed_values = "Y or N." if field.kind is FieldKind.FLAG else ", ".join(field.choices)
    if field.choices:
        allowed_values += ", or another." if field.allows_other_codes else "."
    return f"`{field.code}`", field.heading, f"{field.help} {allowed_values}".strip()


def _table_section(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a Markdown section that holds one table."""
    separator = ["---"] * len(headings)
    table_lines = [f"| {' | '.join(cells)} |" for cells in (headings, separator, *rows)]
    return "\n".join([f"## {title}", "", *table_lines])


def _markdown_page(title: str, introduction: str, sections: Iterable[str]) -> str:
    """Return a whole page, ending with a comment that says how it was generated."""
    notice = f"<!-- Written by `python -m {__spec__.name}`; edit the code, not this page. -->"
    return "\n\n".join([f"# {title}", introduction, *sections, notice]) + "\n"


if __name__ == "__main__":
    for file_name, generate_page in GENERATED_PAGES.items():
        (manual_folder() / file_name).write_text(generate_page(), encoding="utf-8", newline="\n")
