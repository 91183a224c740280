"""From a head's name to its profile, and the sizes that each standard offers."""

from functools import cache, lru_cache

from springcad.calc.data.tables import table
from springcad.calc.torsion_bar.shape.profiles.base import HeadProfile
from springcad.calc.torsion_bar.shape.profiles.flats import flats
from springcad.calc.torsion_bar.shape.profiles.involutes import ansi, din_5480
from springcad.calc.torsion_bar.shape.profiles.serrations import din_5481, own_serration
from springcad.spec.heads import ANSI, DIN_5480, DIN_5481, SERRATION, SIDES, HeadName

_SIZED_TEETH = range(12, 49)
"""The numbers of teeth that a sized spline of ANSI B92.1 may have. Our own choice."""

_SMALLEST = 3
"""The least root diameter, in mm, that may be given freely. It is the least diameter of a bar."""

_LARGEST = 999
"""The greatest root diameter, in mm, that may be given freely: the most that has three figures."""

_FEWEST_TEETH = 12
"""The fewest teeth of springcad's own serration."""

_MOST_TEETH = 97
"""The most teeth of springcad's own serration."""


@cache
def series(form: str) -> tuple[HeadProfile, ...]:
    """The sizes of a standard that springcad chooses from, by rising root diameter."""
    if form == DIN_5480:
        return tuple(din_5480(*size) for size in table("heads")["din_5480"]["sizes"])
    if form == DIN_5481:
        return tuple(din_5481(*size) for size in table("heads")["din_5481"]["sizes"])
    sizes: list[tuple[float, int]] = []
    for pitch in table("heads")["ansi"]["sized_pitches"]:
        # Each coarser pitch takes over where its root passes the last pitch diameter of the one before.
        last = sizes[-1][1] / sizes[-1][0] if sizes else 0
        sizes += [(pitch, teeth) for teeth in _SIZED_TEETH if (teeth - 2) / pitch > last]
    return tuple(ansi(*size) for size in sizes)


@lru_cache(maxsize=1024)
def profile_of(name: HeadName) -> HeadProfile:
    """The profile that a designation names. Raises ValueError, with the cure, for a size that its form lacks."""
    first, *others = name.size
    if name.form == DIN_5481:
        wanted = f"{DIN_5481} {first:g}x{others[0]:g}"
        for profile in series(DIN_5481):
            if profile.designation == wanted:
                return profile
        sizes = ", ".join(profile.designation.split()[-1] for profile in series(DIN_5481))
        raise ValueError(f"{wanted} is not a size of that standard. Use one of {sizes}.")
    if name.form in (ANSI, DIN_5480):
        teeth = int(others[-1])
        spline = ansi(first, teeth, name.fit) if name.form == ANSI else din_5480(first, others[0], teeth, name.fit)
        if not spline.can_be_cut:
            raise ValueError(f"{teeth} teeth are too few for an involute down to the root. Use more and finer teeth.")
        return spline
    if not _SMALLEST <= first <= _LARGEST:
        raise ValueError(f"a head of {first:g} mm is too small. Give its size in millimetres.")
    if name.form in SIDES:
        return flats(name.form, first)
    if not _FEWEST_TEETH <= others[0] <= _MOST_TEETH:
        problem = f"a {SERRATION} has {_FEWEST_TEETH} to {_MOST_TEETH} teeth."
        raise ValueError(f"{problem} Give its root diameter, then that number.")
    return own_serration(first, int(others[0]))
