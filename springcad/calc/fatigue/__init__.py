"""A stress-life fatigue estimate with Goodman's line, for any family.

``curve`` and ``goodman`` work on numbers and arrays, and know no spring. ``strength`` and ``cycle`` read the spec's
``[fatigue]`` table, and ``estimate`` applies them all to a spring's stress profiles.

The method and the default strengths follow Budynas and Nisbett, Shigley's Mechanical Engineering Design, 9th edition,
chapter 6. They are for half the parts surviving, with no factor for size, corrosion, fretting or peening.
"""
