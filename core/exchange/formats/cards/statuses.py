"""This module reads a card's state from a status column, in the words that people use."""

from core.exchange.formats.cards.layout import END, START, STATE
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.problems import CellError
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.rows import Row
from core.exchange.reading.values import match_key
from core.model.fields import code_list
from core.model.life_cycle import STATES_THAT_LIMIT, CardState


def _states_by_key(list_name: str) -> dict[str, CardState]:
    return {match_key(word): CardState(state) for word, state in code_list(list_name).items()}


_WORDS_WHEN_OVER = _states_by_key("status_word_when_over")
_STATE_BY_WORD = _states_by_key("status_word") | _WORDS_WHEN_OVER


def is_status_word(cell: object) -> bool:
    return match_key(cell) in STATE.choices or match_key(cell) in _STATE_BY_WORD


def state_of_row(row: Row) -> CardState | None:
    """Return the state that a row gives, or None for a blank. An unknown word is asked about."""
    word: str = row[STATE.code]
    if not word:
        return None
    if word in STATE.choices:
        return CardState(word)
    if match_key(word) in _WORDS_WHEN_OVER and row.get(START.code) and not row[END.code]:
        raise CellError(END.code, f"it is blank, though the status is {word.capitalize()}")
    state = _STATE_BY_WORD.get(match_key(word)) or _ask_for_state(row, word)
    row.table.ledger.add_note(f"{word.capitalize()} was read as {state.lower()}.")
    return state


def _ask_for_state(row: Row, word: str) -> CardState:
    """Return the state that the user says a word means. With no answer, the import will stop."""
    choices = {
        state.lower(): f"{STATE.choices[state]}, which limits "
        + ("the plant" if state in STATES_THAT_LIMIT else "nothing")
        for state in CardState
    }
    text = f"What does the status '{word.capitalize()}' in row {row.index + 1} mean?"
    question = ImportQuestion(f"status {word.lower()}", str(row.table.sheet), text, choices)
    reading = row.table.reading
    answer = reading.ask(reading.questions.get(question.key, question))
    if answer is None:
        raise SkipError("its status is not known", expected=True)
    return CardState(answer.upper())
