"""Designs side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from springcad.calc.materials import VON_MISES
from springcad.calc.mechanics import FORCE
from springcad.calc.records import measured
from springcad.calc.results import Design
from springcad.calc.stress import StressKind
from springcad.errors import SpecError
from springcad.exports.display import Display
from springcad.exports.output import replacing
from springcad.families import FAMILIES
from springcad.fit.box import swept_size

PLOT_FORMATS = (".png", ".svg", ".pdf")


@dataclass(frozen=True, kw_only=True)
class Summary:
    """One design in a comparison."""

    name: str
    """The design's name."""
    kind: str
    """Its family."""
    mass: float = measured("kg")
    """Of the spring's own parts, without fittings. A torsion bar's arm is not counted."""
    energy: float = measured("N·mm")
    """Stored at the greatest load."""
    energy_per_mass: float = measured("N·mm/kg")
    """That energy over that mass."""
    share_of_bound: float = measured("")
    """The energy per mass over σ²/(2Eρ), that of a rod in tension at the same allowable stress (Sukach 2018, doi
    10.26884/gbdmm1891.0301). For a torsion bar σ is √3 times the allowable shear."""
    swept_box: tuple[float, ...] = measured("mm")
    """The sizes of the box that the assembly sweeps, fittings and wheels included."""
    rate: float
    """The tangent rate at the static load, in ``rate_unit``."""
    rate_unit: str
    """N/mm, or N·mm/deg for a torsion bar alone."""
    utilisation: float = measured("")
    """Of the check that ``binding`` names."""
    binding: str
    """The check that fails worst, or else the limit that is nearest."""
    passed: bool
    """Whether it passes every check."""
    ride_height_change: float | None = measured("mm")
    """How much more arch a leaf spring has at the static load than the first leaf spring listed."""


def summaries_of(designs: Sequence[Design]) -> list[Summary]:
    """The figures by which designs are compared."""
    arches = [getattr(design.performance, "static_arch", None) for design in designs]
    known = [arch for arch in arches if arch is not None]
    changes = [arch - known[0] if arch is not None and len(known) > 1 else None for arch in arches]
    return list(map(_summary, designs, changes))


def _summary(design: Design, ride_height_change: float | None) -> Summary:
    """One design's figures. The bound on its energy takes its allowable as a normal stress, by von Mises."""
    steel = design.steel
    performance = design.performance
    allowable = max(limit * (VON_MISES if kind is StressKind.SHEAR else 1) for kind, limit in design.allowables.items())
    energy_per_mass = performance.energy / performance.mass
    return Summary(
        name=design.name,
        kind=design.kind,
        mass=performance.mass,
        energy=performance.energy,
        energy_per_mass=energy_per_mass,
        share_of_bound=energy_per_mass * 2 * steel.elastic_modulus * steel.density / allowable**2,
        swept_box=swept_size(FAMILIES[design.kind].mechanism(design)),
        rate=performance.rate,
        rate_unit=design.load_type.rate_unit,
        utilisation=design.binding.utilisation,
        binding=design.binding.name,
        passed=design.passed,
        ride_height_change=ride_height_change,
    )


def write_plot(path: Path, designs: Sequence[Design], summaries: Sequence[Summary], display: Display) -> None:
    """Plot a bar for each design and figure, and the load curves. Bars of a design that fails are hatched."""
    from springcad.exports.plotting import COLOURS, figure

    if path.suffix.lower() not in PLOT_FORMATS:
        raise SpecError("plot", f"{path.name} is not a picture's name. End it in {', '.join(PLOT_FORMATS)}.")
    panels = {
        f"Mass, {display.unit('kg')}": [row.mass * display.scale("kg") for row in summaries],
        f"Energy per mass, {display.unit('N·mm/kg')}": [
            row.energy_per_mass * display.scale("N·mm/kg") for row in summaries
        ],
        "Share of the tension-rod bound, %": [100 * row.share_of_bound for row in summaries],
        f"Longest swept size, {display.unit('mm')}": [max(row.swept_box) * display.scale("mm") for row in summaries],
        "Utilisation, %": [100 * row.utilisation for row in summaries],
    }
    names = [row.name[:28] + ("" if row.passed else " (fails)") for row in summaries]
    colours = [COLOURS[index % len(COLOURS)] for index in range(len(names))]
    with figure(12, max(6.0, 2 + 0.6 * len(names)), layout="constrained") as drawing, replacing(path) as draft:
        *charts, curves = drawing.subplots(2, 3).flat
        for index, (axes, (label, values)) in enumerate(zip(charts, panels.items(), strict=True)):
            bars = axes.barh(
                range(len(names)), values, color=colours, hatch=["" if row.passed else "//" for row in summaries]
            )
            axes.bar_label(bars, [display.number(value, digits=3) for value in values], padding=3)
            axes.set(title=label, xlim=(0, 1.2 * max(values)))
            axes.set_yticks(range(len(names)), names if index % 3 == 0 else [""] * len(names))
            axes.invert_yaxis()
            axes.grid(False)
        for design, colour in zip(designs, colours, strict=True):
            if design.load_type == FORCE:
                deflections, loads = zip(*design.performance.curve, strict=True)
                curves.plot(
                    [x * display.scale("mm") for x in deflections], [y * display.scale("N") for y in loads], colour
                )
        curves.set(title=f"Load, {display.unit('N')}", xlabel=f"Deflection, {display.unit('mm')}")
        drawing.savefig(draft, dpi=130)
