"""Sums typed into a cell, such as =550-12. Only the result is kept."""

import ast
import operator
import re
from collections.abc import Callable
from decimal import Context, Decimal

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.numbers import parse_number

_NUMBER = re.compile(r"\$?([\d.,]*\d\.?)(%?)")
_OPERATIONS: dict[type, Callable[..., Decimal]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_LONGEST, _AS_EXCEL = 200, Context(prec=15)


def worked_out(text: str, conventions: Conventions) -> Decimal:
    """From what follows the equals sign."""
    numbers: dict[str, Decimal] = {}

    def named(found: re.Match[str]) -> str:
        name = f"n{len(numbers)}"
        numbers[name] = parse_number(found[1], conventions) / (100 if found[2] else 1)
        return f" {name} "

    def value(node: ast.expr) -> Decimal:
        match node:
            case ast.BinOp(left, operation, right) if type(operation) in _OPERATIONS:
                return _OPERATIONS[type(operation)](value(left), value(right))
            case ast.UnaryOp(operation, operand) if type(operation) in _OPERATIONS:
                return _OPERATIONS[type(operation)](value(operand))
            case ast.Name(name):
                return numbers[name]
        raise SyntaxError

    try:
        if len(text) > _LONGEST or not re.fullmatch(r"[-+*/()\d.,%$ ]+", text):
            raise SyntaxError
        result = value(ast.parse(_NUMBER.sub(named, text).strip(), mode="eval").body)
    except SyntaxError as error:
        raise ValueError(f"'={text}' is not a sum of numbers with + - * / and brackets") from error
    except ArithmeticError as error:
        raise ValueError(f"'={text}' divides by zero") from error
    return _AS_EXCEL.plus(result)
