"""The calculation, line by line, as the report shows it."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Step:
    """One line of the calculation: ``inputs`` maps each symbol of ``formula`` to its value and unit."""

    title: str
    formula: str
    value: float
    unit: str
    inputs: Mapping[str, tuple[float, str]] = field(default_factory=dict)


@dataclass
class Calculation:
    """Builds steps that share their symbols. A step whose value does not apply is left out, as is such an input."""

    symbols: dict[str, tuple[float, str]] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)

    def let(self, symbol: str, value: float | None, unit: str = "") -> None:
        """Give a symbol its value and unit for the later steps, unless the value does not apply."""
        if value is not None:
            self.symbols[symbol] = (value, unit)

    def add(self, title: str, formula: str, value: float | None, unit: str, inputs: str = "") -> None:
        """Add a step, whose formula's left side becomes a symbol. ``inputs`` lists symbols, with spaces between."""
        if value is not None:
            known = {symbol: self.symbols[symbol] for symbol in inputs.split() if symbol in self.symbols}
            self.steps.append(Step(title, formula, value, unit, known))
            self.let(formula.partition(" =")[0], value, unit)
