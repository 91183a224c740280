"""The seat, the eyes, the shackle and the stop of a leaf deck, and the steps that assemble and load it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import copysign, sqrt
from typing import NamedTuple

import cadquery as cq
import numpy as np

from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.leaf import FRONT, REAR
from springcad.calc.leaf.shape.pack import Cam, Pack, Shackle, Stop
from springcad.calc.numerics import Indices
from springcad.verify.calculix import SolverError
from springcad.verify.deck import Deck, RigidBody, Term
from springcad.verify.leaf.strip import UPPER, Strip, eye_centre

X = 1
"""CalculiX's number for the direction x."""
Y = 2
"""CalculiX's number for the direction y."""
Z = 3
"""CalculiX's number for the direction z."""
_FAR = 1000
"""The distance at which a link's anchor no longer turns it, in lengths of the main leaf."""


@dataclass(frozen=True)
class Supports:
    """The nodes through which the chassis and the axle hold the spring."""

    seat: int
    pitch: int
    loaded: int
    direction: complex
    """Of the load."""
    unit_load: tuple[Term, ...]
    """With the ground's drag on the axle, if there is one."""
    pins: tuple[Term, ...]
    """The moves that bring the loose main leaf's pins to their places on the chassis."""


class _RigidSeat(NamedTuple):
    """The seat as a rigid body."""

    reference: int
    pitch: int
    """The node that stands for its rotation."""
    held: Indices
    """The nodes of the leaves that move with it."""


def _body(deck: Deck, name: str, nodes: Indices, centre: complex) -> RigidBody:
    """Add a rigid body that moves in the plane of symmetry."""
    reference, rotation = deck.rigid(name, nodes, (centre.real, centre.imag, 0))
    deck.fix(reference, [Z])
    deck.fix(rotation, [X, Y])
    return RigidBody(reference, rotation)


def _add_seat(deck: Deck, pack: Pack, strips: Sequence[Strip], numbers: Sequence[Indices]) -> _RigidSeat:
    """Add the rigid seat.

    It holds the sections at the clamp's edges, or with no clamp the line along which the bolt touches each leaf.
    """
    held, beside = [], []
    for strip, own in zip(strips, numbers, strict=False):
        nodes = np.unique(np.concatenate([strip.section(stations[0]) for stations in strip.sections.values()]))
        is_held = np.isclose(strip.across[nodes], strip.across[nodes].min()) | (pack.clamp_length > 0)
        held += own[nodes[is_held]].tolist()
        beside += own[nodes[~is_held]].tolist()
    seat, pitch = _body(deck, "SEAT", np.array(held), 0j)
    if len(strips[0].sections) == 1:
        # No other arm keeps the rest of the section square to the level seat.
        for node in beside:
            deck.equation([(node, X, 1.0), (seat, X, -1.0)])
    return _RigidSeat(seat, pitch, np.array(held))


def _add_shackle(deck: Deck, shackle: Shackle, eye: int, centre: complex, rigidity: float) -> Term:
    """Link the loose leaf's eye to a pin in line with the hanger. Returns the move that takes the pin there."""
    reach = shackle.hanger - centre
    if abs(reach.real) >= shackle.length:
        raise SolverError("The loose main leaf is out of the shackle's reach, so the deck cannot assemble the pack.")
    height = centre.imag + copysign(sqrt(shackle.length**2 - reach.real**2), reach.imag)
    pin = deck.node((shackle.hanger.real, height, 0))
    deck.fix(pin, [X, Z])
    deck.elements("SPRINGA", "SHACKLE", [eye, pin])
    deck.card("*SPRING, ELSET=SHACKLE", "", f"{rigidity / shackle.length:.9e}")
    return pin, Y, shackle.hanger.imag - height


def _add_buffer(deck: Deck, name: str, node: int, at: complex, stop: Stop, reach: float) -> None:
    """Add half of a stop, as a link from far above that resists only when it is shortened by more than the gap."""
    anchor = deck.node((at.real, _FAR * reach, 0))
    deck.fix(anchor, [X, Y, Z])
    deck.elements("SPRINGA", name, [node, anchor])
    table = ((-stop.rate / 2 * reach, -stop.gap - reach), (0.0, -stop.gap), (0.0, reach))
    deck.card(f"*SPRING, ELSET={name}, NONLINEAR", "", *(f"{force:.9e}, {stretch:.9e}" for force, stretch in table))


def _add_tip(deck: Deck, mechanics: LeafMechanics, plate: Cam, strip: Strip, numbers: Indices) -> Indices:
    """Make the main leaf's last section rigid, and stop its upper edge on a level plate. Returns its nodes."""
    main, station = mechanics.pack.main, strip.sections[REAR][-1]
    nodes, edge = numbers[strip.section(station)], complex(*strip.mesh.points[strip.section(station, UPPER)[0], :2])
    rate = mechanics.steel.elastic_modulus * main.width * main.thickness / main.length
    stop = Stop(plate.centre.imag - plate.radius - edge.imag, rate)
    _add_buffer(deck, "PLATE", _body(deck, "TIP", nodes, edge).reference, edge, stop, main.length)
    return nodes


def _add_roller(deck: Deck, name: str, node: int, anchor: complex, rate: float) -> None:
    """Add a stiff link to an anchor so far off that the node runs square to it."""
    far = deck.node((anchor.real, anchor.imag, 0))
    deck.fix(far, [X, Y, Z])
    deck.elements("SPRINGA", name, [node, far])
    deck.card(f"*SPRING, ELSET={name}", "", f"{rate:.9e}")


def mount(
    deck: Deck, mechanics: LeafMechanics, strips: Sequence[Strip], numbers: Sequence[Indices], main_leaf: cq.Solid
) -> Supports:
    """Add the supports. Of the predicted shapes, only the place of the front pin on the chassis is used."""
    pack, (front_pin, _), conditions = mechanics.pack, mechanics.shape(0.0).eyes, mechanics.mounting.conditions
    seat, pitch, *held = _add_seat(deck, pack, strips, numbers)
    eyes, pins, rigidity = {}, [], mechanics.steel.elastic_modulus * pack.main.width * pack.main.thickness
    for side, name in ((FRONT, "FRONTEYE"), (REAR, "REAREYE")):
        if (eye := pack.eye(side)) is None:
            continue
        centre = eye_centre(main_leaf, eye.bore, side)
        held.append(numbers[0][strips[0].section(strips[0].sections[side][-1])])
        eyes[side] = _body(deck, name, held[-1], centre).reference
        if side == FRONT and not conditions.on_rollers:
            pins += [(eyes[side], X, (front_pin - centre).real), (eyes[side], Y, (front_pin - centre).imag)]
        elif side == REAR and pack.shackle:
            pins.append(_add_shackle(deck, pack.shackle, eyes[side], centre, rigidity))
    if pack.flat_slipper:
        held.append(_add_tip(deck, mechanics, pack.flat_slipper, strips[0], numbers[0]))
    deck.fix(np.setdiff1d(np.flatnonzero(np.abs(deck.mesh.points[:, 2]) < 1e-6), np.concatenate(held)), [Z])
    if not pack.seat_pitches:
        deck.fix(pitch, [Z])
    if pack.stop:
        _add_buffer(deck, "STOP", seat, 0j, pack.stop, pack.main.length)
    if pack.layout == "cantilever":
        deck.fix(seat, [Y])
        return Supports(seat, pitch, eyes[REAR], -1j, ((eyes[REAR], Y, -1.0),), tuple(pins))
    up = mechanics.mounting.up
    if conditions.on_rollers:
        far, rate = _FAR * pack.main.length * up, rigidity / pack.main.length
        for side, end in enumerate(mechanics.mounting.ends):
            _add_roller(deck, f"ROLLER{side}", eyes[side], end + far, rate)
        _add_roller(deck, "GUIDE", seat, 1j * far, rate)
    load = [
        (seat, X, up.real + conditions.force_ratio),
        (seat, Y, up.imag),
        (pitch, Z, conditions.force_ratio * conditions.height * pack.seat_pitches),
    ]
    return Supports(seat, pitch, seat, up, tuple(term for term in load if term[2]), tuple(pins))
