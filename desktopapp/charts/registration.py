"""A registration's ranges and curves as charts."""

from itertools import pairwise

from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import plain
from desktopapp.charts.series import stage_colour
from desktopapp.widgets.chart import Box, Chart, Line, steps
from desktopapp.widgets.theme import colours

OUTPUT = "Output (MW)"
_LONGEST_TICK = 16


def ranges_chart(resource: Resource) -> Chart:
    """A bar for the plant and for each configuration, the smallest lowest."""
    theme, ticks = colours(), list[tuple[float, str]]()
    chart = Chart(OUTPUT, "", "Enter PMin and PMax to see the range.", y_ticks=ticks)
    by_size = sorted(resource.configurations, key=lambda each: (each.pmax or 0, each.pmin or 0))
    for stage in (*by_size, resource):
        if stage.pmin is None or stage.pmax is None:
            continue
        y, is_frame = len(ticks), stage is resource and bool(by_size)
        name = resource.label_of(stage.config_id)
        name = name if len(name) <= _LONGEST_TICK else f"…{name[1 - _LONGEST_TICK :]}"
        ticks.append((y, f"{name}  {plain(stage.pmin)}–{plain(stage.pmax)}"))
        colour = theme.muted if is_frame else stage_colour(resource, stage)
        bar, band = (y - 0.3, y + 0.3), (y - 0.12, y + 0.12)
        chart.boxes.append(Box("", (stage.pmin, stage.pmax), bar, colour, 0.55))
        chart.lines += [
            Line("", [(x, bar[0]), (x, bar[1])], colour) for x in (stage.pmin, stage.pmax)
        ]
        for title, spans, up, ink in (
            ("Forbidden", stage.forbidden, bar, theme.error),
            ("Regulating", stage.regulating, band, theme.text),
        ):
            whole = ((s.low, s.high) for s in spans if s.low is not None and s.high is not None)
            chart.boxes += [Box(title, across, up, ink, 0.85) for across in whole]
        if is_frame or not by_size:
            guides = ([(x, -0.8), (x, y + 0.8)] for x in (stage.pmin, stage.pmax))
            chart.lines += [Line("", each, theme.muted, dashed=True, width=1) for each in guides]
    return chart


def heat_chart(resource: Resource, stage: Stage) -> Chart:
    """The stage's curve, with the other configurations' drawn thin beside it."""
    by_cost = bool(resource.fuel) and not resource.burns_gas
    unit = "Average cost ($/MWh)" if by_cost else "Average (Btu/kWh)"
    chart = Chart(OUTPUT, unit, "Enter points from PMin to PMax above.")
    for each in resource.stages if stage.heat else ():
        points = [(p.mw, p.average_cost if by_cost else p.heat_rate) for p in each.heat]
        chosen, colour = each is stage, stage_colour(resource, each)
        name = ("Others" if not chosen else each.label) if resource.msg else ""
        ink = colour if chosen else colours().muted
        chart.lines.append(Line(name, points, ink, dots=chosen, width=2 if chosen else 0.7))
    return chart


def start_chart(resource: Resource, stage: Stage) -> Chart:
    points = [(each.cooling_time, each.start_time) for each in stage.starts]
    held = steps((since, until, time) for (since, time), (until, _) in pairwise(points))
    colour = stage_colour(resource, stage)
    lines = [
        Line("", held + points[-1:], colour),
        *(Line("", [p], colour, dots=True) for p in points),
    ]
    return Chart("Cooling time (min)", "Start time (min)", "Enter a hot start above.", lines)


def ramp_chart(resource: Resource, stage: Stage) -> Chart:
    def held(name: str) -> Line:
        spans = ((low.mw, high.mw, getattr(low, name)) for low, high in pairwise(stage.ramp))
        colour = colours().muted if name == "design" else stage_colour(resource, stage)
        return Line(name.capitalize(), steps(spans), colour, dashed=name != "best")

    lines = [held(name) for name in ("best", "worst", "design")]
    return Chart(OUTPUT, "MW/min", "Enter a row at PMin and a row at PMax above.", lines)
