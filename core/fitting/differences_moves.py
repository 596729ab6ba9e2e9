"""This module finds where a registration's transitions differ from the moves that were seen."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from core.fitting.found_difference import FoundDifference
from core.fitting.matching import StageMatch
from core.fitting.proposal import ProposedValue, ValueKind
from core.fitting.proposal_new import move_between
from core.fitting.results import Fit
from core.model.graph import Move, State, allowed_moves
from core.model.resource import Resource
from core.model.restructure import with_move
from core.model.wording import pluralize


def move_differences(
    draft: Resource,
    fit: Fit,
    matches: Sequence[StageMatch],
    config_ids: Sequence[str],
    added: Mapping[str, int],
) -> Iterator[FoundDifference]:
    """Yield each move that is used and not registered, then each registered one never used."""

    def states(position: int | None) -> set[State]:
        if position is None:
            return {None}
        matched_ids = (match.registered.id for match in matches if position in match.positions)
        return {config_ids[position], *matched_ids}

    def name(state: State) -> str:
        if state is None:
            return "Off"
        return fit.stages[added[state]].name if state in added else draft.level_label(state)

    def difference(move: Move, count: int, is_common: bool) -> FoundDifference:
        source, target = name(move[0]), name(move[1])
        if count:
            times = pluralize(count, "time")
            message = f"The plant went from {source} to {target} {times}, which is not registered."
            message += "" if is_common else " That is rare, so it is left unticked."
        else:
            message = (
                f"{source} to {target} is registered, and was never seen from one hour to the "
                "next. The plant may still be able to do it, so its removal is left unticked."
            )
        kind = ValueKind.TRANSITION if count else ValueKind.UNUSED_TRANSITION
        value = ProposedValue(
            key=kind.key(*move),
            kind=kind,
            label=f"{source} → {target}",
            message=message,
            proposed="Allowed" if count else "Not allowed",
            registered="Not allowed" if count else "Allowed",
            count=count,
            counted="time",
            move=move,
            is_ticked=is_common,
            needs=tuple(
                ValueKind.CONFIGURATION.key(added[end]) for end in move if end and end in added
            ),
        )
        return FoundDifference(value, partial(with_move, move=move, allowed=count > 0))

    registered = allowed_moves(draft)
    # The history cannot show a move between configurations that share a fitted stage.
    possibly_used = {
        (source, target)
        for position in range(len(fit.stages))
        for source in states(position)
        for target in states(position)
    }
    counts: Counter[Move] = Counter()
    common = set()
    for seen in fit.moves:
        possible_moves = {
            (source, to) for source in states(seen.source) for to in states(seen.target)
        }
        possibly_used |= possible_moves
        if possible_moves.isdisjoint(registered) and all(
            source != target for source, target in possible_moves
        ):
            counts[move_between(seen, config_ids)] += seen.count
            if not seen.is_rare:
                common.add(move_between(seen, config_ids))
    yield from (difference(move, count, move in common) for move, count in counts.items())
    yield from (difference(move, 0, False) for move in registered if move not in possibly_used)
