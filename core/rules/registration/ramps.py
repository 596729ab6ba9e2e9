"""Rules on ramp rates."""

from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.wording import plain
from core.rules.registration.curve_checks import Curve, curves, is_fixed_output
from core.rules.rule import ERROR, WARNING, Breaches, rule, tariff


@rule(
    "ramp.shape",
    ERROR,
    tariff("30.7.7"),
    "A ramp curve runs from PMin to PMax in at most 4 segments, MW rising, its rates positive "
    "and the worst no more than the best.",
)
def shape(resource: Resource, limits: Parameters) -> Breaches:
    for curve in curves(resource, "ramp"):
        segments, most = len(curve.rows) - 1, limits.max_ramp_segments
        if segments > most:
            message = f"The ramp curve has {segments} segments. Reduce them to {most}."
            yield curve.breach(most + 1, "mw", message)
        if not segments and not is_fixed_output(curve.stage):
            yield curve.breach(
                1, "mw", "The ramp curve has one point. Give PMin and PMax each one."
            )
        else:
            yield from curve.must_span_limits("mw", "mw")
        if not is_fixed_output(curve.stage):
            yield from curve.must_rise("mw")
        yield from _rates(curve)


@rule("ramp.ratio", WARNING, tariff("30.7.7(h)"), "Neighbouring rates differ by at most 10 to 1.")
def ratio(resource: Resource, limits: Parameters) -> Breaches:
    for curve in curves(resource, "ramp"):
        for name in ("worst", "best"):
            for row, before, rate in curve.neighbours(name):
                slower, faster = (before, rate) if before < rate else (rate, before)
                if slower > 0 and faster > slower * limits.max_ramp_ratio:
                    yield curve.breach(
                        row,
                        name,
                        f"The {name} ramp rate goes from {plain(before)} to {plain(rate)} MW/min. "
                        f"CAISO adjusts a change of more than {plain(limits.max_ramp_ratio)} to 1.",
                    )


@rule("ramp.msg-segments", WARNING, tariff("27.8.2"), "A configuration has one ramp segment.")
def msg_segments(resource: Resource, _: Parameters) -> Breaches:
    for curve in curves(resource, "ramp"):
        if resource.msg and len(curve.rows) > 2:
            yield curve.breach(
                1,
                "mw",
                f"The ramp curve has {len(curve.rows) - 1} segments; a configuration has one. "
                "Keep only the rows at PMin and PMax.",
            )


def _rates(curve: Curve) -> Breaches:
    for row, point in enumerate(curve.rows):
        begins_segment = row == 0 or row < len(curve.rows) - 1
        if begins_segment and point.worst is None and point.best is None:
            yield curve.breach(row, "worst", "A ramp segment has no rate. Enter one in MW/min.")
        for name in ("worst", "best"):
            if (rate := getattr(point, name)) is not None and rate <= 0:
                message = f"The {name} ramp rate is {plain(rate)} MW/min. It must be above 0."
                yield curve.breach(row, name, message)
        if point.worst is not None and point.best is not None and point.worst > point.best:
            yield curve.breach(
                row,
                "worst",
                f"The worst ramp rate, {plain(point.worst)} MW/min, is above the best, "
                f"{plain(point.best)}. Correct one of them.",
            )
