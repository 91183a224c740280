"""Seeded random staple specs, from 0.5 to 50 kN."""

import random


def drawn(seed, share_given):
    """A duty in proportion to the cab spring's, within a wide scatter."""
    draw = random.Random(seed)
    greatest = 500 * 100 ** draw.random()
    scale = (greatest / 4000) ** 0.5
    span = round(450 * scale * draw.uniform(0.7, 1.3))
    shelf = draw.choice(["curved", "straight"])
    sizes = {"thickness": 10, "height": 21, "eye_bore": 14, "tip_height": 7, "eye_diameter": 32}
    sizes["arm" if shelf == "straight" else draw.choice(["radius", "outer_radius"])] = 130
    given = {
        key: round(size * scale * draw.uniform(0.7, 1.4), 1)
        for key, size in sizes.items()
        if draw.random() < share_given
    }
    variants = {
        "shelf": shelf,
        "ends": draw.choice(["ball", "clamped"]),
        "web": draw.choice(["uniform", "uniform", "equal_strength"]),
        "plates": draw.choice([1, 1, 1, 2]),
    }
    return {
        "kind": "staple",
        "method": draw.choice(["refined", "classic"]) if share_given else "refined",
        "stock": draw.choice(["metric", "metric", "none"]),
        "material": {"grade": "60S2A"},
        "load": {
            "max": greatest,
            "static": greatest * draw.uniform(0.1, 0.6),
            "rate": greatest / (span * draw.uniform(0.04, 0.12)),
            "direction": draw.choice(["compression", "tension"]),
        },
        "geometry": {"span": span, **variants, **given},
    }
