"""This module evaluates arithmetic that is typed into a cell, such as =550-12."""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from decimal import Context, Decimal

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.numbers import parse_number

_NUMBER = re.compile(r"\$?([\d.,]*\d\.?)(%?)")
_ALLOWED_CHARACTERS = re.compile(r"[-+*/()\d.,%$ ]+")
_OPERATIONS: dict[type, Callable[..., Decimal]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_MAX_LENGTH = 200
_EXCEL_PRECISION = Context(prec=15)


def evaluate_arithmetic(text: str, conventions: Conventions) -> Decimal:
    """Return the value of the text that follows an equals sign, or raise ValueError."""
    try:
        if len(text) > _MAX_LENGTH or not _ALLOWED_CHARACTERS.fullmatch(text):
            raise SyntaxError
        expression, variables = _replace_numbers_with_variables(text, conventions)
        result = _evaluate(ast.parse(expression, mode="eval").body, variables)
    except SyntaxError as error:
        raise ValueError(f"'={text}' is not a sum of numbers with + - * / and brackets") from error
    except ArithmeticError as error:
        raise ValueError(f"'={text}' divides by zero") from error
    return _EXCEL_PRECISION.plus(result)


def _replace_numbers_with_variables(
    text: str, conventions: Conventions
) -> tuple[str, dict[str, Decimal]]:
    """Return the text with a variable in place of each number, and each variable's value.

    Python's parser would misread $1,200 or 95%, and would turn 0.1 into a binary fraction.
    """
    variables: dict[str, Decimal] = {}

    def add_variable(match: re.Match[str]) -> str:
        digits, percent_sign = match.groups()
        name = f"n{len(variables)}"
        variables[name] = parse_number(digits, conventions) / (100 if percent_sign else 1)
        return f" {name} "

    return _NUMBER.sub(add_variable, text).strip(), variables


def _evaluate(node: ast.expr, variables: Mapping[str, Decimal]) -> Decimal:
    """Return the value of an expression, or raise SyntaxError if it uses more than + - * /."""
    match node:
        case ast.BinOp(left, operation, right) if type(operation) in _OPERATIONS:
            calculate = _OPERATIONS[type(operation)]
            return calculate(_evaluate(left, variables), _evaluate(right, variables))
        case ast.UnaryOp(operation, operand) if type(operation) in _OPERATIONS:
            calculate = _OPERATIONS[type(operation)]
            return calculate(_evaluate(operand, variables))
        case ast.Name(name):
            return variables[name]
    raise SyntaxError
