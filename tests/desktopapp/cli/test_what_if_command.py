"""These tests run the `what-if` command."""

from datetime import date

from tests.core.planning.test_what_if import set_up
from tests.plants import plain_unit, revise

WHAT_IF = ("what-if", "solo", "--from", "2025-07-31", "--through", "2025-08-02")


def test_gives_both_runs_by_month_and_the_difference(workspace, command, as_json):
    set_up(workspace, plain_unit(om_cost=1), [100], [100], first=date(2025, 7, 31))
    revise(workspace, "SOLO", om_cost=0)

    result = as_json(*WHAT_IF)

    # With no O&M, an hour at 300 MW earns $13,500, and the start costs $10,000.
    draft = result["draft"]
    totals = [draft[key] for key in ("profit", "starts", "transitions", "run_hours", "mwh")]
    assert totals == [638_000, 1, 0, 48, 14_400]
    months = [(month["month"], month["profit"]) for month in draft["months"]]
    assert months == [("2025-07", 314_000), ("2025-08", 324_000)]
    assert result["current"]["profit"] == 623_600
    assert (result["difference"], result["days_skipped"]) == (14_400, 1)
    printed = command(*WHAT_IF).stdout
    assert "$14,400.00 more" in printed
    assert "optimistic" in printed


def test_a_period_without_lmps_is_not_done(workspace, command):
    set_up(workspace, plain_unit(), [100])
    result = command(*WHAT_IF, "--node", "NODE")
    assert result.exit_code == 2
    assert "NODE has no whole day of LMPs from 2025-07-31 through 2025-08-02" in result.stderr
