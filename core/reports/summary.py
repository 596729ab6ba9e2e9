"""This module says in words what a report of lost energy found, for the screen and for files."""

from datetime import date
from decimal import Decimal

from core.model.trade_day import DAY, month_start_after
from core.model.wording import MONTHS, month_text, pluralize, rounded, uncapitalize
from core.reports.results import (
    NATURE_NOT_GIVEN,
    NO_OUTAGE,
    LostEnergyReport,
    nature_label,
    percent_text,
)

_SMALLEST_WHOLE_MWH = 10  # A smaller amount keeps its decimals, so that it never reads as 0.


def energy_text(mwh: Decimal) -> str:
    """Return MWh with no unit, such as "480,389", or "0.25" for a small amount."""
    return f"{rounded(mwh, 2 if 0 < mwh < _SMALLEST_WHOLE_MWH else 0):,f}"


def share_text(part: Decimal, whole: Decimal) -> str:
    """Return a share such as "42%". Only nothing reads as 0%, and only the whole as 100%."""
    percent = rounded(100 * part / whole, 0)
    if percent == 0 and part:
        return "under 1%"
    return "over 99%" if percent == 100 and part != whole else f"{percent}%"


def report_title(report: LostEnergyReport) -> str:
    """Return the title, which names a period of whole months. The subtitle has the exact days."""
    months = list(report.months)
    if any(is_part_month(report, month) for month in months):
        return "Lost energy"
    if len(months) == len(MONTHS) and report.first.month == 1:
        return f"Lost energy, {report.first.year}"
    ends = dict.fromkeys((month_text(report.first), month_text(report.last)))
    return f"Lost energy, {' through '.join(ends)}"


def scope_text(report: LostEnergyReport) -> str:
    """Return the report's one plant, with its ID, or else how many plants it covers."""
    if len(report.plants) != 1:
        return pluralize(len(report.plants), "plant")
    plant = report.plants[0]
    return plant.name if plant.name == plant.resource_id else f"{plant.name} ({plant.resource_id})"


def subtitle(report: LostEnergyReport) -> str:
    """Return which plants and trade days the report covers."""
    days = f"trade days {report.first} through {report.last}"
    if report.first == report.last:
        days = f"trade day {report.first}"
    return f"{scope_text(report)}, {days}"


def file_stem(report: LostEnergyReport) -> str:
    """Return a name for the report's file, without a suffix."""
    return f"Lost energy {report.period_text}"


def is_part_month(report: LostEnergyReport, month: date) -> bool:
    """Return whether the period leaves out some days of the month that begins on this date."""
    return report.first > month or report.last + DAY < month_start_after(month)


def month_label(report: LostEnergyReport, month: date) -> str:
    """Return text such as "Jul 2026", or "Jul 2026 (part)" if the period cuts the month short."""
    return month_text(month) + (" (part)" if is_part_month(report, month) else "")


def summary_sentences(report: LostEnergyReport) -> list[str]:
    """Return a few sentences that say how much was lost, why, where and when."""
    total = report.total
    counted = [plant for plant in report.plants if plant.figures]
    if not total.capacity_mwh:
        sentences = ["No plant has any capacity in this period, so there are no figures."]
    else:
        is_alone = len(counted) == 1
        subject = counted[0].name if is_alone else f"The {pluralize(len(counted), 'plant')}"
        if not is_alone and len(counted) < len(report.plants):
            subject += " that are counted"
        capacity = f"{'its' if is_alone else 'their'} {energy_text(total.capacity_mwh)} MWh"
        if total.lost_mwh:
            sentences = [
                f"{subject} lost {energy_text(total.lost_mwh)} of {capacity} of capacity, so "
                f"availability was {percent_text(total.availability)}.",
                _cause_sentence(report),
                _where_and_when_sentence(report),
            ]
        else:
            sentences = [
                f"{subject} lost none of {capacity} of capacity.",
                "No card or published outage in Stagecard lowers a plant's limit in this period.",
            ]
    if total.draft_mwh:
        sentences.append(f"Cards that are still drafts took {energy_text(total.draft_mwh)} MWh.")
    if report.uncovered_days:
        days = pluralize(report.uncovered_days, "day")
        sentences.append(f"CAISO's report is not imported for {days}, so more may have been lost.")
    if incomplete_count := sum(1 for plant in report.plants if plant.missing):
        plants = pluralize(incomplete_count, "plant")
        sentences.append(f"Some or all days of {plants} are left out, as the notes say.")
    return [sentence for sentence in sentences if sentence]


def _cause_sentence(report: LostEnergyReport) -> str:
    """Say how much of the loss was forced, and what its largest cause was."""
    total = report.total
    if total.forced_mwh == total.lost_mwh:
        kind = "All of the loss was forced."
    elif total.planned_mwh == total.lost_mwh:
        kind = "All of the loss was planned."
    else:
        planned = share_text(total.planned_mwh, total.lost_mwh)
        forced = share_text(total.forced_mwh, total.lost_mwh)
        kind = f"Of the loss, {planned} was planned and {forced} forced."
    nature, mwh = next(iter(total.natures.items()))
    share = share_text(mwh, total.lost_mwh)
    if nature == NATURE_NOT_GIVEN:
        return f"{kind} No cause is given for {share} of it."
    name = uncapitalize(nature_label(nature))
    if nature == NO_OUTAGE:
        name = "a PMax above that of any configuration"
    if len(total.natures) == 1:
        return f"{kind} The only cause was {name}."
    return f"{kind} The largest cause was {name} ({share})."


def _where_and_when_sentence(report: LostEnergyReport) -> str:
    """Say which plant and which month lost most, where there is more than one to choose from."""
    lost_mwh = report.total.lost_mwh
    sentences = []
    worst_plant = report.plants[0]
    if len(report.plants) > 1 and worst_plant.figures:
        share = share_text(worst_plant.figures.lost_mwh, lost_mwh)
        sentences.append(f"{worst_plant.name} lost the most ({share}).")
    if len(report.months) > 1:
        month, figures = max(report.months.items(), key=lambda item: item[1].lost_mwh)
        share = share_text(figures.lost_mwh, lost_mwh)
        sentences.append(f"The worst month was {month_text(month)} ({share}).")
    return " ".join(sentences)
