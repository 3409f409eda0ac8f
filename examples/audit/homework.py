"""A checker for EOPL's CHECKED, as a homework has it. It has one bug."""

import re
from collections.abc import Iterator

# A function type is the pair of its parameter and its result.
Type = str | tuple["Type", "Type"]
Environment = dict[str, Type]


class NoType(Exception):
    """The program is rejected."""


def unparse(of: Type) -> str:
    return of if isinstance(of, str) else f"({unparse(of[0])} -> {unparse(of[1])})"


def typecheck(program: str) -> Type:
    tokens = iter(re.findall(r"->|-?\d+|[A-Za-z][\w?]*|\S", program))
    return expression(tokens, {"i": "int", "v": "int", "x": "int"})


def after(tokens: Iterator[str], count: int) -> Iterator[str]:
    """The tokens, once `count` that are only punctuation are passed."""
    for _ in range(count):
        next(tokens)
    return tokens


def written(tokens: Iterator[str]) -> Type:
    first = next(tokens)
    if first != "(":
        return first
    both = (written(tokens), written(after(tokens, 1)))
    after(tokens, 1)
    return both


def expect(found: Type, wanted: Type) -> None:
    if isinstance(found, tuple) and isinstance(wanted, tuple):
        expect(found[0], wanted[0])
    elif found != wanted:
        raise NoType(f"{unparse(found)} is not {unparse(wanted)}")


def expression(tokens: Iterator[str], names: Environment) -> Type:
    """Parses one expression, and gives its type."""
    word = next(tokens)
    match word:
        case "-":
            expect(expression(after(tokens, 1), names), "int")
            expect(expression(after(tokens, 1), names), "int")
            after(tokens, 1)
            return "int"
        case "zero?":
            expect(expression(after(tokens, 1), names), "int")
            after(tokens, 1)
            return "bool"
        case "if":
            expect(expression(tokens, names), "bool")
            then = expression(after(tokens, 1), names)
            expect(expression(after(tokens, 1), names), then)
            return then
        case "let":
            name, value = next(tokens), expression(after(tokens, 1), names)
            return expression(after(tokens, 1), {**names, name: value})
        case "proc":
            name, takes = next(after(tokens, 1)), written(after(tokens, 1))
            return (takes, expression(after(tokens, 1), {**names, name: takes}))
        case "letrec":
            gives, function = written(tokens), next(tokens)
            name, takes = next(after(tokens, 1)), written(after(tokens, 1))
            inner: Environment = {**names, function: (takes, gives)}
            expect(expression(after(tokens, 2), {**inner, name: takes}), gives)
            return expression(after(tokens, 1), inner)
        case "(":
            called, argument = expression(tokens, names), expression(tokens, names)
            after(tokens, 1)
            if isinstance(called, str):
                raise NoType(f"{called} is no function")
            expect(argument, called[0])
            return called[1]
    if word.lstrip("-").isdigit():
        return "int"
    if word not in names:
        raise NoType(f"{word} is unbound")
    return names[word]
