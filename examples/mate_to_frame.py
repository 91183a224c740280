"""Mate your own parts to a spring's mounting frames, and write the whole as STEP.

python examples/mate_to_frame.py
"""

import cadquery as cq

import springcad

spec = springcad.parse_spec(
    {
        "kind": "staple",
        "name": "spring",
        "material": {"grade": "60S2A"},
        "load": {"max": "4 kN", "static": "1.22 kN", "rate": "91 N/mm"},
        "geometry": {"shelf": "curved", "span": 450, "eye_bore": 14},
        # Stands the spring upright behind the cab, with its moving eye at the top.
        "placement": {"origin": [1800, 600, 1100], "rotation": [0, -90, 0]},
    }
)
design = springcad.design(spec)
spring = springcad.assembly(design, "static")
frames = spring.metadata["frames"]

# Draw your part about its own mating axes: here the origin is the eye's centre and z runs along the pin.
pin_diameter = 11
cheek = 4
lug = (
    cq.Workplane()
    .workplane(offset=-design.dimensions.thickness / 2 - 0.5)
    .center(0, -20)
    .rect(30, 70)
    .center(0, 20)
    .circle(pin_diameter / 2)
    .extrude(-cheek)
    .val()
)

cab = cq.Assembly(name="cab-mount")
cab.add(spring)
cab.add(lug, name="frame-lug", loc=frames["fixed_eye"], color=cq.Color("gray40"))
cab.add(lug, name="cab-lug", loc=frames["moving_eye"], color=cq.Color("orange"))
springcad.export(cab, "cab-mount.step")
print("The cab's lug is at", [round(value, 1) for value in frames["moving_eye"].toTuple()[0]])
