"""The kinds of option, and the groups in which they are declared.

    class Relief(Options):
        detail = Number("how strong it is (default: {default})", 1.0, high=100, label="Detail")

`Relief.detail` is the declaration, and `Relief.detail.checked(value)` checks one value. An
instance, `Relief({"detail": 2})`, holds a checked value for each option of the group.
"""

from __future__ import annotations

import re
from argparse import ArgumentTypeError, BooleanOptionalAction
from collections.abc import Callable, Collection, Mapping
from typing import Any, Generic, Self, TypeVar, overload

from texcore.runtime import checks
from texcore.runtime.types import Shape

Value = TypeVar("Value")


class Option(Generic[Value]):
    """An option of any form. The other kinds build on it.

    Parameters
    ----------
    help : str
        For ``--help``. It may name {default}, {low} and {high}.
    default
        That of the function's signature. None leaves the choice to the function.
    label : str, optional
        With one, the studio has a control for it.
    everyday : bool
        Whether ``--help`` lists it among the first.
    flag : str, optional
        If it is not the option's name.
    check, words : function, optional
        The first returns a checked value, and the second the words that follow the flag.
    **parsing
        What argparse needs to know beyond the usual for this kind.
    """

    PARSING: Mapping[str, Any] = {}

    def __init__(
        self,
        help: str,
        default: Any = None,
        *,
        label: str | None = None,
        everyday: bool = False,
        flag: str | None = None,
        check: Callable[[Any], Value] | None = None,
        words: Callable[[Any], list[str]] | None = None,
        **parsing: Any,
    ) -> None:
        self._help, self.default, self.label, self.everyday = help, default, label, everyday
        self._flag, self._check, self._words = flag, check, words
        self.parsing = {**self.PARSING, **parsing}

    def __set_name__(self, group: type, name: str) -> None:
        self._group = group
        self.name, self.flag = name, self._flag or "--" + name.replace("_", "-")

    @overload
    def __get__(self, values: None, group: type) -> Self: ...
    @overload
    def __get__(self, values: Options, group: type) -> Value: ...
    def __get__(self, values: Options | None, group: type) -> Any:
        return self if values is None else values.values[self.name]

    def __reduce__(self) -> tuple[Any, ...]:
        """By name, so that a batch can send it to a worker."""
        return getattr, (self._group, self.name)

    @property
    def help(self) -> str:
        return self._help.format_map({key: _text(value) for key, value in vars(self).items()})

    def checked(self, value: Any) -> Value:
        return self._check(value) if self._check else value

    def words(self, value: Any) -> list[str]:
        """The words of a command line that give this value."""
        return [self.flag, *(self._words(value) if self._words else [str(value)])]


class Number(Option[Value]):
    """`slider` is the part of the range that the studio offers. Without it, the number is typed."""

    PARSING: Mapping[str, Any] = {"type": float, "metavar": "X"}

    def __init__(
        self,
        help: str,
        default: float | None = None,
        low: float = 0,
        high: float | None = None,
        *,
        slider: tuple[float, float] | None = None,
        unit: str = "",
        **more: Any,
    ) -> None:
        super().__init__(help, default, **more)
        self.low, self.high, self.slider, self.unit = low, high, slider, unit

    def checked(self, value: Any, high: float | None = None) -> float:  # type: ignore[override]
        """`high` is for a limit that depends on the image."""
        value = self._check(value) if self._check else value
        return checks.real_number(self.name, value, self.low, self.high if high is None else high)


class Whole(Option[Value]):
    """`offered` are the values among which the studio lets one choose, with their titles."""

    PARSING: Mapping[str, Any] = {"type": int, "metavar": "N"}

    def __init__(
        self,
        help: str,
        default: int | None = None,
        low: int = 1,
        high: int = checks.MAX_SIDE,
        *,
        offered: Mapping[int, str] | None = None,
        **more: Any,
    ) -> None:
        super().__init__(help, default, **more)
        self.low, self.high, self.offered = low, high, offered

    def checked(self, value: Any, high: int | None = None) -> int:  # type: ignore[override]
        """`high` is for a limit that depends on the image."""
        return checks.whole_number(self.name, value, self.low, self.high if high is None else high)


class Pixels(Whole[Value]):
    PARSING: Mapping[str, Any] = {"type": int, "metavar": "PIXELS"}


class Switch(Option[Value]):
    """If its default is None, the studio offers three choices by their `titles`."""

    PARSING: Mapping[str, Any] = {"action": BooleanOptionalAction}

    def __init__(
        self,
        help: str,
        default: bool | None = None,
        *,
        titles: Mapping[bool | None, str] | None = None,
        **more: Any,
    ) -> None:
        super().__init__(help, default, **more)
        self.titles = titles

    def checked(self, value: Any) -> bool:  # type: ignore[override]
        return checks.flag(self.name, value)

    def words(self, value: Any) -> list[str]:
        return [self.flag if value else f"--no-{self.flag[2:]}"]


class Choice(Option[str]):
    """`choices` may be a dict that gives the studio's title for each."""

    def __init__(
        self, help: str, choices: Collection[str], default: str | None = None, **more: Any
    ) -> None:
        super().__init__(help, default, choices=tuple(choices), **more)
        self.choices = choices

    def checked(self, value: Any) -> str:
        return checks.one_of(self.name, value, self.choices)


class Picture(Option[Any]):
    """An array, or one of a few `names`. The command line reads the array from a file."""

    PARSING: Mapping[str, Any] = {"metavar": "FILE"}

    def __init__(
        self,
        help: str,
        default: str | None = None,
        *,
        names: Collection[str] = (),
        has_own_size: bool = False,
        **more: Any,
    ) -> None:
        super().__init__(help, default, **more)
        self.names, self.has_own_size = names, has_own_size

    def checked(self, value: Any) -> Any:
        return (
            checks.one_of(self.name, value, self.names)
            if isinstance(value, str) and self.names
            else value
        )


class Pair(Option[Shape | None]):
    """Two whole numbers, down and across. A flag takes them the other way round."""

    def __init__(self, help: str, form: str, example: str, **more: Any) -> None:
        super().__init__(help, type=self._parsed, metavar=form, **more)
        self._form, self._example = form, example

    def words(self, value: Any) -> list[str]:
        return [self.flag, f"{value[1]}x{value[0]}"]

    def _parsed(self, text: str) -> Shape:
        match = re.fullmatch(r"\s*(\d{1,12})(?:\s*[xX\u00d7]\s*(\d{1,12}))?\s*", text)
        sides = [int(side or match[1]) for side in match.groups()] if match else [0]
        if not all(1 <= side <= checks.MAX_SIDE for side in sides):
            raise ArgumentTypeError(
                f"must be {self._form}, such as {self._example}, each from 1 to "
                f"{checks.MAX_SIDE}, got {text!r}"
            )
        return sides[1], sides[0]


class Options:
    """A group of options. It takes its values by name from `given`, and ignores other names."""

    def __init__(self, given: Mapping[str, Any] | None = None) -> None:
        self.values: dict[str, Any] = {}
        for option in self.declared():
            value = (given or {}).get(option.name, option.default)
            is_unset = value is None and option.default is None
            self.values[option.name] = None if is_unset else option.checked(value)

    @classmethod
    def declared(cls) -> list[Option[Any]]:
        """In the order in which they are written."""
        members = (member for group in cls.__mro__ for member in vars(group).values())
        return [member for member in members if isinstance(member, Option)]


def options_in(*parts: type[Options] | Option[Any]) -> dict[str, Option[Any]]:
    """The options of these groups, and these single ones, by name."""
    lists = ([part] if isinstance(part, Option) else part.declared() for part in parts)
    return {option.name: option for listed in lists for option in listed}


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:g}" if isinstance(value, float) else str(value)
