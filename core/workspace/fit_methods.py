"""This module holds the method of the Python API that fits a plant's history."""

from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from core.model.edit import Edit
from core.model.errors import InputError
from core.model.progress import Progress, ignore_progress
from core.workspace.workspace_base import PathName, WorkspaceBase

if TYPE_CHECKING:
    from core.fitting.proposal import Proposal
    from core.workspace.fit_report import FitReport


class FitMethods(WorkspaceBase):
    """This is the part of a `Workspace` that goes from a history's files to a draft in one call."""

    def fit(
        self,
        resource_id: str,
        paths: Iterable[PathName],
        net_ratio: Decimal | float | str | None = None,
        facility: str | None = None,
        heat_content: float | None = None,
        apply: bool = False,
        progress: Progress | None = None,
        *,
        duct_firing: bool = True,
    ) -> "FitReport":
        """Propose a registration from a plant's history, or compare its draft with that.

        Only `apply` stores anything. It takes what the window would tick, and creates the resource
        if there is none. `heat_content` is in Btu/scf, for fuel that is given as a gas volume.
        Without `duct_firing`, no fired configuration is proposed.
        """
        # The report needs numpy, which no other command should have to load.
        from core.workspace.fit_gaps import gaps_in_brief
        from core.workspace.fit_report import FitReport

        fitting = self.fitting
        progress = progress or ignore_progress
        ratio = None if net_ratio is None else _parse_net_ratio(net_ratio)
        files = [Path(paths)] if isinstance(paths, str | PathLike) else list(map(Path, paths))
        history = fitting.read(files, facility, heat_content, progress)
        fit = fitting.fit(history, ratio, progress, duct_firing=duct_firing)

        def plan() -> tuple["Proposal", Edit]:
            proposal = fitting.propose(resource_id, fit, history.plant_name)
            return proposal, fitting.edit_to_apply(proposal, proposal.default_keys)

        if apply:
            proposal, edit = self.commit_result_with_retry(plan, lambda planned: planned[1])
        else:
            proposal, edit = plan()
        after = proposal.applied(proposal.default_keys)
        gaps = fitting.still_to_enter(after, fit)
        return FitReport.from_proposal(
            proposal,
            gaps=gaps,
            gaps_in_brief=gaps_in_brief(after, fit, gaps),
            changed=apply and not edit.is_empty,
            findings=tuple(self.findings(after)) if apply else (),
        )


def _parse_net_ratio(given: Decimal | float | str) -> Decimal:
    """Return the ratio as a decimal, or raise InputError before any long file is read."""
    from core.fitting.fit import check_net_ratio

    try:
        ratio = Decimal(str(given))
    except InvalidOperation:
        raise InputError(f'The net ratio must be a number such as 0.963, not "{given}".') from None
    check_net_ratio(ratio)
    return ratio
