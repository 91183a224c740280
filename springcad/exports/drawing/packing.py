"""Rectangles packed into the drawing space, by keeping the list of the largest free rectangles."""

from collections.abc import Callable, Iterable, Sequence

from springcad.exports.drawing.marks import Box

GAP = 7.0
"""The gap between two blocks, in mm of paper."""
_SLACK = 1e-6
"""The round-off that is forgiven when boxes are compared, in mm."""
Pull = Callable[[Box], float]
"""The cost of a place."""


def _contains(outer: Box, inner: Box) -> bool:
    """Whether one box lies within another."""
    return (
        outer.left <= inner.left + _SLACK
        and outer.bottom <= inner.bottom + _SLACK
        and outer.right >= inner.right - _SLACK
        and outer.top >= inner.top - _SLACK
    )


def _without(free: Sequence[Box], taken: Box) -> list[Box]:
    """The largest free rectangles that are left once a box is taken, with its gap."""
    left, bottom, right, top = taken.grown(GAP)
    pieces = []
    for room in free:
        if left >= room.right or right <= room.left or bottom >= room.top or top <= room.bottom:
            pieces.append(room)
        else:
            sides = room._replace(right=left), room._replace(left=right)
            pieces += [*sides, room._replace(top=bottom), room._replace(bottom=top)]
    pieces = [piece for piece in dict.fromkeys(pieces) if piece.width > 0 and piece.height > 0]
    return [piece for piece in pieces if not any(other is not piece and _contains(other, piece) for other in pieces)]


def _free(space: Box, taken: Iterable[Box]) -> list[Box]:
    """The largest free rectangles of the space, between the boxes that are taken."""
    free = [space]
    for box in taken:
        free = _without(free, box)
    return free


def _holds(room: Box, box: Box) -> bool:
    """Whether a free rectangle is large enough for a box."""
    return room.width >= box.width - _SLACK and room.height >= box.height - _SLACK


def _at(box: Box, left: float, bottom: float) -> Box:
    """The box moved to that lower left corner."""
    return Box(left, bottom, left + box.width, bottom + box.height)


def pack(space: Box, fixed: Sequence[Box], wanted: Sequence[tuple[Box, Pull]]) -> list[Box] | None:
    """A place for each box in turn, at the corner of free room that its pull likes best; None if one has none."""
    free, placed = _free(space, fixed), []
    for box, pull in wanted:
        options = [
            _at(box, left, bottom)
            for room in free
            if _holds(room, box)
            for left in (room.left, room.right - box.width)
            for bottom in (room.bottom, room.top - box.height)
        ]
        if not options:
            return None
        placed.append(min(options, key=pull))
        free = _without(free, placed[-1])
    return placed


def centred(space: Box, others: Sequence[Box], box: Box) -> Box:
    """The box in the middle of the free room round it that leaves it the most air."""
    rooms = [room for room in _free(space, others) if _contains(room, box)]
    room = max(rooms, key=lambda room: (room.width - box.width + GAP) * (room.height - box.height + GAP), default=box)
    return _at(box, room.centre.real - box.width / 2, room.centre.imag - box.height / 2)
