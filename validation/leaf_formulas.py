"""The leaf mechanics against closed forms, each in the limit where its closed form is exact."""

from math import radians, sqrt
from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from springcad.calc.leaf.mechanics.driving import windup_stiffness
from springcad.calc.leaf.mechanics.friction import friction_forces
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.results import Design
from springcad.spec.reading.files import parse_spec
from springcad.verify.verdict import DEFLECTION_TOLERANCE, STRESS_TOLERANCE, Agreement, compare
from springcad.workflows.sizing import design
from validation.cases import FormulaCase

MODULUS = 206_000.0
"""The elastic modulus of the test leaf, in MPa."""
WIDTH = 60.0
"""The width of the test leaf, in mm."""
THICKNESS = 10.0
"""The thickness of the test leaf, in mm."""
ARM = 500.0
"""The free length of one arm, from the clamp's edge to the eye, in mm."""
CLAMP = 80.0
"""The clamped length, in mm."""
STIFFNESS = MODULUS * WIDTH * THICKNESS**3 / 12
"""The bending stiffness EI of the test leaf, in N·mm²."""
REACH = ARM + CLAMP / 2
"""The length from the centre bolt to the eye, in mm."""
CANTILEVER = ARM**3 / (3 * STIFFNESS)
"""The tip deflection of one arm under a unit force, L³/(3EI), in mm/N."""
ONE_ARM = {"layout": "quarter_elliptic", "span": REACH}


def design_with(load: float | None, static: float | None = None, axle: object = None, **geometry: object) -> Design:
    """A flat single leaf with arms of 500 mm beyond the clamp, unless ``geometry`` says otherwise.

    Poisson's ratio is nil, as beam theory has it. The classic method keeps the published lengths.
    """
    base = {"span": 2 * REACH, "clamp_length": CLAMP, "width": WIDTH, "thickness": THICKNESS, "leaves": 1, "camber": 0}
    keys = {key: value for key, value in (base | geometry).items() if value is not None}
    material = {"elastic_modulus": MODULUS, "poisson_ratio": 1e-6, "allowable_stress": 1000}
    tables = {"material": material, "load": {"max": load, "static": static}, "geometry": keys, "axle": axle}
    return design(parse_spec({"kind": "leaf", "method": "classic", **tables}))


def spring(load: float, **geometry: Any) -> LeafMechanics:
    return design_with(load, **geometry).mechanics


def _rows(mechanics: LeafMechanics, deflection: float, stress: float) -> list[Agreement]:
    load = mechanics.max_load
    return [
        compare("deflection", mechanics.deflection(load), deflection, "mm", DEFLECTION_TOLERANCE),
        compare("max_stress", float(mechanics.peak_stresses(load).max()), stress, "MPa", STRESS_TOLERANCE),
    ]


def _root_stress(force: float, arm: float = ARM) -> float:
    return 6 * force * arm / (WIDTH * THICKNESS**2)


def elastica() -> list[Agreement]:
    """Bisshopp and Drucker's cantilever at PL²/EI = 1, from its elliptic integrals."""
    load = STIFFNESS / ARM**2

    def integral(tip: float, power: int) -> float:
        """∫ sinⁿθ dθ/√(2(sin θ₀ − sin θ)), with θ = θ₀(1 − u²) to remove the pole."""

        def integrand(u: float) -> float:
            sine = np.sin(tip * (1 - u * u))
            return 2 * tip * u * sine**power / sqrt(2 * (np.sin(tip) - sine))

        return quad(integrand, 0, 1)[0]

    tip = brentq(lambda angle: integral(angle, 0) - 1, 0.1, 1.0)
    lever = ARM * sqrt(2 * np.sin(tip))
    return _rows(spring(load, **ONE_ARM, front_end="berlin"), ARM * integral(tip, 1), _root_stress(load, lever))


def cantilever() -> list[Agreement]:
    """An overhanging beam: δ = F·(l_r³ + (b/a)²·l_f³)/(3EI) for arms a and b, free over l_f and l_r."""
    front, load = 400.0, 50.0
    mechanics = spring(load, layout="cantilever", span=front + REACH, front_length=front)
    deflection = load * (CANTILEVER + (REACH / front) ** 2 * (front - CLAMP / 2) ** 3 / (3 * STIFFNESS))
    return _rows(mechanics, deflection, _root_stress(load))


def two_leaves() -> list[Agreement]:
    """A leaf of half the length takes 5/4 of the end force, which leaves 39/64 of one leaf's deflection."""
    return _rows(spring(100, leaves=2), 39 / 64 * 50 * CANTILEVER, _root_stress(1.25 * 50, ARM / 2))


def parabolic() -> list[Agreement]:
    """Three leaves, each δ = 8Pl³/(Ebt³)·(1 − (t_end/t)³/2)."""
    mechanics = spring(300, profile="parabolic", leaves=3, end_thickness=4)
    return _rows(mechanics, 2 * 50 * CANTILEVER * (1 - 0.4**3 / 2), _root_stress(50))


def _shaped_end(end: str, power: int) -> list[Agreement]:
    """Two leaves by Mohr's integral, the lower one falling linearly to 0.4 over its last 150 mm."""
    half, run = ARM / 2, 150
    lower = quad(lambda x: x**2 / min(0.4 + 0.6 * x / run, 1) ** power, 0, half, points=[run])[0] / STIFFNESS
    mutual, own = 5 / 16 * CANTILEVER, CANTILEVER / 8
    share = mutual / (own + lower)
    stress = _root_stress(50 * max(share, 1), half)
    return _rows(spring(100, leaves=2, leaf_ends=end), 50 * (CANTILEVER - share * mutual), stress)


def nip() -> list[Agreement]:
    """Two full-length leaves, one with Δκ more curve: each is bent by 3EIΔκ/4 at the root, σ = 3EtΔκ/8."""
    radius, leaf = 20_000, {"front": REACH, "rear": REACH}
    mechanics = spring(100, leaves=None, camber=None, pack=[leaf | {"free_camber": 0}, leaf | {"free_radius": radius}])
    stress = 3 * MODULUS * THICKNESS / (8 * radius)
    return [
        compare("camber", mechanics.camber, ARM**2 / (4 * radius), "mm", DEFLECTION_TOLERANCE),
        compare("assembly_stress", float(mechanics.peak_stresses(0).max()), stress, "MPa", STRESS_TOLERANCE),
    ]


def shackle() -> list[Agreement]:
    """A long link at 45° pulls with H = F/2, and an arm under that tension has δ = (F/2)·(l − tanh(λl)/λ)/H.

    Here λ² = H/(EI). Each arm shortens by 0.6·δ²/l, and the link lowers the seat by as much: 6 % less in all.
    """
    load = 0.2 * STIFFNESS / ARM**2
    keys = {"front_end": "berlin", "clamp_length": 0, "span": 2 * ARM, "hole_diameter": 0.5}
    mechanics = spring(load, **keys, shackle={"length": 10_000, "angle": 45})
    wave = sqrt(load / 2 / STIFFNESS)
    lever = np.tanh(wave * ARM) / wave
    stress = _root_stress(load / 2, lever + THICKNESS / 6) * WIDTH / (WIDTH - 0.5)
    return _rows(mechanics, ARM - lever - 0.6 * (ARM - lever) ** 2 / ARM, stress)


def rubber_stop() -> list[Agreement]:
    """Two springs side by side once the gap has closed."""
    load, gap, stop, rate = 400.0, 2.0, 60.0, 2 / CANTILEVER
    deflection = (load + stop * gap) / (rate + stop)
    return _rows(spring(load, stop={"gap": gap, "rate": stop}), deflection, _root_stress(rate * deflection / 2))


def helper() -> list[Agreement]:
    load, gap, arm = 400.0, 2.0, 350.0
    main, extra = 2 / CANTILEVER, 6 * STIFFNESS / arm**3
    mechanics = spring(load, helper={"gap": gap, "span": 2 * arm + CLAMP, "thickness": THICKNESS, "leaves": 1})
    deflection = (load + extra * gap) / (main + extra)
    stress = max(_root_stress(main * deflection / 2), _root_stress(extra * (deflection - gap) / 2, arm))
    return _rows(mechanics, deflection, stress)


def stage() -> list[Agreement]:
    """One leaf up to the gap, and from there the two leaves of the case above."""
    load, gap = 600.0, 2.0
    engages = 2 * gap / CANTILEVER
    mechanics = spring(load, stages=[{"gap": gap, "thickness": THICKNESS, "leaves": 1}])
    deflection = gap + 39 / 64 * (load - engages) / 2 * CANTILEVER
    main, lower = _root_stress(engages / 2 + 3 / 8 * (load - engages) / 2), _root_stress(5 / 8 * (load - engages) / 2)
    return _rows(mechanics, deflection, max(main, lower, _root_stress(load / 4)))


def slipper() -> list[Agreement]:
    """A simple beam whose rear support moves in to where the cam's slope is the leaf's, in small slopes."""
    load, radius = 300.0, 10_000.0
    mechanics = spring(load, front_end="berlin", slipper={"radius": radius})

    def beam(shift: float) -> tuple[float, float, float]:
        """The seat's rise, the rear slope and the rear force with the support moved in by ``shift``."""
        arms = np.array([REACH, REACH - shift])
        forces, free = load * arms[::-1] / arms.sum(), arms - CLAMP / 2
        drops = forces * free**3 / (3 * STIFFNESS)
        pitch = (shift**2 / (2 * radius) + drops[1] - drops[0]) / arms.sum()
        return (
            drops[0] + pitch * REACH,
            forces[1] * free[1] ** 2 / (2 * STIFFNESS) - pitch,
            float((forces * free).max()),
        )

    rise, _, moment = beam(brentq(lambda shift: radius * beam(shift)[1] - shift, 0, ARM / 2))
    return _rows(mechanics, rise, _root_stress(moment, 1))


def friction() -> list[Agreement]:
    """Two leaves that rub at one tip, with the rubbing force μN on each face in the beams' own equilibrium.

    It acts t/2 off each centre line, so loading adds the moment ∓μNt/2 to both leaves inboard of that tip.
    """
    mechanics, coefficient, half = spring(100, leaves=2), 0.3, ARM / 2

    def load_for_unit_deflection(sign: int) -> float:
        lever = sign * coefficient * THICKNESS / 2
        share = half**2 * (ARM / 2 - half / 6) / (2 * half**3 / 3)
        bent = ARM**3 / 3 - share * half**2 * (ARM / 2 - half / 6) - share * lever * half * (ARM - half / 2)
        # The two moments turn both tips alike, so the contact force N stays 5/4 of the end force.
        return 2 * STIFFNESS / bent

    up, down = (mechanics.deflection(100) * load_for_unit_deflection(sign) for sign in (1, -1))
    force = float(friction_forces(mechanics, [100], coefficient)[0])
    return [compare("friction_force", force, (up - down) / 2, "N", DEFLECTION_TOLERANCE)]


def windup() -> list[Agreement]:
    """K = L²/(1/k_a + 1/k_b) for arms whose end rates are 3EI/l³."""
    front = 400.0
    mechanics = spring(100, span=front + REACH, front_length=front, front_end="berlin")
    exact = (front + REACH) ** 2 / (CANTILEVER + (front - CLAMP / 2) ** 3 / (3 * STIFFNESS))
    stiffness = windup_stiffness(mechanics, 0.0) or 0.0
    return [compare("windup_stiffness", stiffness, radians(exact), "N·mm/deg", DEFLECTION_TOLERANCE)]


def level_plate() -> list[Agreement]:
    """Castigliano, δ = ∫M·m/(EI) ds, on a deeply cambered leaf whose two reactions are both vertical."""
    load, camber = 10.0, 160.0
    mechanics = spring(load, camber=camber, front_end="berlin", slipper={"face": "flat"})
    radius = brentq(lambda radius: radius * (1 - np.cos(ARM / radius)) - camber, ARM / 2, 100 * ARM)
    ends = CLAMP / 2 + np.array([radius, radius - THICKNESS / 2]) * np.sin(ARM / radius)  # the eye, and the upper face
    shares = ends[::-1] / ends.sum()
    levers = [quad(lambda s, end=end: (end - CLAMP / 2 - radius * np.sin(s / radius)) ** 2, 0, ARM)[0] for end in ends]
    return [compare("rate", mechanics.rate(0.0), STIFFNESS / (shares**2 @ levers), "N/mm", DEFLECTION_TOLERANCE)]


CASES = (
    FormulaCase("leaf_elastica", "Quarter-elliptic leaf at large deflection: the elastica", elastica),
    FormulaCase("leaf_overhang", "Cantilever layout: a beam with an overhang", cantilever),
    FormulaCase("leaf_tip_contact", "Two square-ended leaves that touch at the tip", two_leaves),
    FormulaCase("leaf_parabola", "Three parabolic leaves: 8Pl³/(Ebt³), less the ends", parabolic),
    FormulaCase("leaf_trimmed_end", "Trimmed end: Mohr's integral", lambda: _shaped_end("trimmed", 1)),
    FormulaCase("leaf_tapered_end", "Tapered end: Mohr's integral", lambda: _shaped_end("tapered", 3)),
    FormulaCase("leaf_nip", "Two leaves of different free radius, drawn together", nip),
    FormulaCase("leaf_shackle_pull", "Shackle at 45°: a beam in tension", shackle),
    FormulaCase("leaf_stop_formula", "Rubber stop: two springs side by side", rubber_stop),
    FormulaCase("leaf_helper_formula", "Helper: two beams side by side", helper),
    FormulaCase("leaf_stage_formula", "Second stage: one leaf, then two", stage),
    FormulaCase("leaf_slipper_formula", "Slipper: a beam whose support moves in", slipper),
    FormulaCase("leaf_plate_formula", "Tip on a level plate: Castigliano", level_plate),
    FormulaCase("leaf_windup_formula", "Wind-up: two cantilevers on one seat", windup),
    FormulaCase("leaf_friction_formula", "Friction: two leaves that rub at one tip", friction),
)
