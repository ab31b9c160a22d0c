"""Formulas in x, y and z, which a case gives as text. They are arithmetic, and can run no code."""

import ast
from collections.abc import Callable
from typing import Any

import numpy as np

from ddms.compute.arrays import Floats

LONGEST = 500  # letters
_FUNCTIONS: dict[str, np.ufunc] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "tanh", "exp", "log", "sqrt", "abs")},
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
}


def evaluated(formula: str, points: Floats) -> Floats:
    """The value at each point, which may be NaN. A ValueError says what in the formula is not understood."""
    if len(formula) > LONGEST:
        raise ValueError(f"a formula may have {LONGEST} letters at the most")
    names = dict(zip("xyz", points.T, strict=True)) | {"pi": np.pi}
    try:
        with np.errstate(all="ignore"):
            value = _value(ast.parse(formula.strip().replace("^", "**"), mode="eval").body, names)
    except (SyntaxError, RecursionError, OverflowError):
        raise ValueError('give a length such as "2 mm", or a formula in metres such as "0.002 * (x < 0.1)"') from None
    return np.zeros(len(points)) + value


def _value(node: ast.expr, names: dict[str, Any]) -> Any:
    def of(*parts: ast.expr) -> list[Any]:
        return [_value(part, names) for part in parts]

    match node:
        case ast.Constant(int() | float() as number):
            return float(number)
        case ast.Name(name) if name in names:
            return names[name]
        case ast.UnaryOp(operator, operand) if type(operator) in _OPERATORS:
            return _OPERATORS[type(operator)](*of(operand))
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            return _OPERATORS[type(operator)](*of(left, right))
        case ast.Compare(first, operators, others) if all(type(operator) in _OPERATORS for operator in operators):
            sides, truth = of(first, *others), 1.0
            for number, comparison in enumerate(operators):
                truth = truth * _OPERATORS[type(comparison)](sides[number], sides[number + 1])
            return truth
        case ast.Call(ast.Name(name), arguments, []) if name in _FUNCTIONS and len(arguments) == _FUNCTIONS[name].nin:
            return _FUNCTIONS[name](*of(*arguments))
    raise ValueError(
        f"'{ast.unparse(node)[:40]}' has no place in a formula; "
        f"use x, y, z, pi, + - * / ^ < > and {', '.join(_FUNCTIONS)}"
    )
