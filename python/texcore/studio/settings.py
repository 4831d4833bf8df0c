"""What the user has chosen in one view."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from texcore.options.kinds import Option, Options, options_in


@dataclass(frozen=True, eq=False, kw_only=True)
class Settings:
    """`chosen` holds the values of declared options. What only a view has is in its own fields."""

    chosen: Mapping[str, Any] = field(default_factory=dict)
    rng: int = 1

    def changed(self, **values: Any) -> Self:
        own = {each.name: values.pop(each.name) for each in fields(self) if each.name in values}
        return replace(self, **own, chosen={**self.chosen, **values})

    def default_of(self, option: Option[Any]) -> Any:
        return option.default

    def value_of(self, option: Option[Any]) -> Any:
        return self.chosen.get(option.name, self.default_of(option))

    def keywords(self, *parts: type[Options] | Option[Any]) -> dict[str, Any]:
        """Those of these options that are not at their defaults."""
        options = options_in(*parts).values()
        return {o.name: self.value_of(o) for o in options if self.value_of(o) != self.default_of(o)}
