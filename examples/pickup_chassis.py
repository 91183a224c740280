"""Draws the left rear corner of a pickup's chassis, which the bundled example pickup_chassis is checked against.

    python examples/pickup_chassis.py springcad/examples/pickup_chassis.step

x runs aft and z up. The axle and the tyre are drawn at the static load.
"""

import sys

import cadquery as cq

import springcad

SPRING_Y = -520
"""The y of the spring's middle plane, in mm."""
FRONT_EYE = (2600, 430)
"""The x and z of the front eye's bolt, in mm."""
SHACKLE = (3880, 590)
"""The x and z of the shackle's pin on the chassis, in mm."""
AXLE = (3250, 520)
"""The x and z of the axle's centre as it is drawn, in mm."""
RAIL_BOTTOM = 700
"""The z of the underside of the frame's rail, in mm."""


def block(low: tuple[float, ...], high: tuple[float, ...]) -> cq.Solid:
    return cq.Solid.makeBox(*(b - a for a, b in zip(low, high, strict=True)), low)


def rod(centre: tuple[float, float], diameter: float, y_from: float, y_to: float) -> cq.Solid:
    return cq.Solid.makeCylinder(diameter / 2, y_to - y_from, (centre[0], y_from, centre[1]), (0, 1, 0))


def hanger(pin: tuple[float, float], gap: float) -> cq.Shape:
    """Two cheeks that hang from the rail, ``gap`` apart."""
    (x, z), half = pin, gap / 2
    body = block((x - 45, SPRING_Y - half - 5, z - 35), (x + 45, SPRING_Y + half + 5, RAIL_BOTTOM))
    return body.cut(block((x - 50, SPRING_Y - half, z - 40), (x + 50, SPRING_Y + half, RAIL_BOTTOM - 5)))


def chassis() -> cq.Assembly:
    solids = {
        "rail": block((2300, SPRING_Y - 35, RAIL_BOTTOM), (4200, SPRING_Y + 35, RAIL_BOTTOM + 140)),
        "cross_member": block((3210, SPRING_Y + 35, RAIL_BOTTOM - 20), (3290, 0, RAIL_BOTTOM + 60)),
        "front_hanger": hanger(FRONT_EYE, 74),
        "front_bolt": rod(FRONT_EYE, 18, SPRING_Y - 55, SPRING_Y + 55),
        "shackle_hanger": hanger(SHACKLE, 100),
        "axle_tube": rod(AXLE, 80, -700, 0),
        "tyre": rod(AXLE, 760, -870, -620),
    }
    whole = cq.Assembly(name="pickup")
    for name, solid in solids.items():
        whole.add(solid, name=name)
    return whole


if __name__ == "__main__":
    springcad.export(chassis(), sys.argv[1])
