"""A made-up shaft whose sheet uses everything that the toolkit draws."""

from springcad.calc.mechanics import TORQUE
from springcad.calc.outline import Contour, Outline
from springcad.exports.drawing.diagram import Diagram
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.view import View
from springcad.spec.drawing import Drawing

LENGTH = 2000.0


def _shaft():
    upper = [(0, 28), (2, 30), (60, 30), (90, 24), (LENGTH - 90, 24), (LENGTH - 60, 31), (LENGTH, 31)]
    return Contour.polygon([*upper, *((x, -y) for x, y in reversed(upper))])


def shaft_sheet(failed=(), notes=("Harden and temper.",), **settings):
    front = View(breaks=[(200, LENGTH - 200)])
    front.outline(_shaft())
    front.centre_line((0, 0), (LENGTH, 0))
    front.horizontal((0, -28), (LENGTH, -31), tolerance=1.5, name="length")
    front.horizontal((0, -28), (60, -30), name="head")
    front.horizontal((60, -30), (90, -24), reference=True)
    front.vertical((150, -24), (150, 24), near=True, prefix="Ø", tolerance=(0, -0.1), name="body")
    front.section_line((LENGTH - 30, -31), (LENGTH - 30, 31), "A")
    front.detail_mark((0, 26), 10, "B")
    front.leader((LENGTH - 150, 24), "Ground\nand peened")
    front.tolerance_frame((LENGTH - 120, -24), "runout", 0.5, "C")
    front.datum((30, 30), "C")
    front.balloon([(170, 0), (170, 10)], 12)
    end = View("A-A", seen_from="right")
    end.outline(Outline(Contour.circle((0, 0), 62), (Contour.circle((0, 0), 20),)), hatch=45)
    end.centre_mark((0, 0), 62)
    end.diameter((0, 0), 62, fit="h9", name="outside")
    end.radius((0, 0), 10, 0, 90, name="bore radius")
    detail = View("B", size=45, crop=((0, 26), 10))
    detail.outline(_shaft(), hatch=135)
    detail.horizontal((0, 28), (2, 30), "above", name="chamfer")
    detail.aligned((0, 28), (2, 30), name="slant")
    detail.angle((0, 28), (2, 30), (0, 31), name="angle")
    curve = [(twist, 4e5 * twist) for twist in range(0, 51, 5)]
    points = [("Static", 20, 8e6), ("Test", 50, 2e7)]
    units = {"load_type": TORQUE}
    return Sheet(
        name="shaft",
        title="Shaft",
        subtitle="Торсион",
        number="T-100",
        material="45ХН2МФА",
        mass=29.1,
        settings=Drawing(**settings),
        failed=failed,
        views=[front, end, detail],
        tables=[Table("Teeth", ("Head", "Count"), [("Anchor", "48"), ("Arm", "52")])],
        diagram=Diagram("Test diagram", curve=curve, points=points, tolerance=0.05, **units),
        notes=notes,
    )
