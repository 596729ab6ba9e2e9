"""This module checks ramp-rate curves."""

from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.wording import number_text
from core.rules.registration.curve_checks import StageCurve, is_fixed_output, stage_curves
from core.rules.rule import ERROR, WARNING, Breaches, rule, tariff

_RATE_COLUMNS = ("worst", "best")


@rule(
    "ramp.shape",
    ERROR,
    tariff("30.7.7"),
    "A ramp curve runs from PMin to PMax in at most 4 segments, MW rising, its rates positive "
    "and the worst no more than the best.",
)
def ramp_shape(resource: Resource, parameters: Parameters) -> Breaches:
    max_segments = parameters.max_ramp_segments
    for curve in stage_curves(resource, "ramp"):
        segment_count = len(curve.rows) - 1
        is_fixed = is_fixed_output(curve.stage)
        if segment_count > max_segments:
            message = f"The ramp curve has {segment_count} segments. Reduce them to {max_segments}."
            yield curve.breach_at(max_segments + 1, "mw", message)
        if segment_count == 0 and not is_fixed:
            message = "The ramp curve has one point. Give it one point at PMin and one at PMax."
            yield curve.breach_at(1, "mw", message)
        else:
            yield from curve.check_spans_limits()
        if not is_fixed:
            yield from curve.check_rises("mw")
        yield from _check_rates(curve)


@rule("ramp.ratio", WARNING, tariff("30.7.7(h)"), "Neighbouring rates differ by at most 10 to 1.")
def ramp_ratio(resource: Resource, parameters: Parameters) -> Breaches:
    max_ratio = parameters.max_ramp_ratio
    for curve in stage_curves(resource, "ramp"):
        for column in _RATE_COLUMNS:
            for row, previous_rate, rate in curve.steps_in(column):
                slower, faster = sorted((previous_rate, rate))
                if slower > 0 and faster > slower * max_ratio:
                    yield curve.breach_at(
                        row,
                        column,
                        f"The {column} ramp rate goes from {number_text(previous_rate)} to "
                        f"{number_text(rate)} MW/min. CAISO adjusts a change of more than "
                        f"{number_text(max_ratio)} to 1.",
                    )


@rule("ramp.msg-segments", WARNING, tariff("27.8.2"), "A configuration has one ramp segment.")
def msg_segments(resource: Resource, _: Parameters) -> Breaches:
    if not resource.msg:
        return
    for curve in stage_curves(resource, "ramp"):
        segment_count = len(curve.rows) - 1
        if segment_count > 1:
            yield curve.breach_at(
                1,
                "mw",
                f"The ramp curve has {segment_count} segments, and a configuration may have only "
                "one. Keep only the rows at PMin and PMax.",
            )


def _check_rates(curve: StageCurve) -> Breaches:
    """Yield a breach for each rate that is missing, is not positive, or has worst above best."""
    for row, point in enumerate(curve.rows):
        begins_segment = row == 0 or row < len(curve.rows) - 1
        if begins_segment and point.worst is None and point.best is None:
            yield curve.breach_at(row, "worst", "A ramp segment has no rate. Enter one in MW/min.")
        for column in _RATE_COLUMNS:
            rate = getattr(point, column)
            if rate is not None and rate <= 0:
                message = (
                    f"The {column} ramp rate is {number_text(rate)} MW/min. It must be above 0."
                )
                yield curve.breach_at(row, column, message)
        if point.worst is not None and point.best is not None and point.worst > point.best:
            yield curve.breach_at(
                row,
                "worst",
                f"The worst ramp rate, {number_text(point.worst)} MW/min, is above the best, "
                f"{number_text(point.best)}. Correct one of them.",
            )
