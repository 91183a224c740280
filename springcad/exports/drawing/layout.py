"""Choosing a sheet's paper and scale, and putting its blocks on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import log2

from springcad.errors import SpecError
from springcad.exports.drawing.diagram import diagram_block
from springcad.exports.drawing.drafting import SCALES, drafted, own_scale, projected
from springcad.exports.drawing.figure import Figure
from springcad.exports.drawing.frame import PAPERS, TITLE_WIDTH, Paper, border, stamp, stamp_box, title_block, title_box
from springcad.exports.drawing.marks import Block, Box
from springcad.exports.drawing.packing import Pull, centred, pack
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.tables import note_blocks, table_block
from springcad.exports.drawing.view import View

_MARGIN = 5.0
"""The room kept free inside the frame, in mm of paper."""
_LEAST_SHARE = 0.3
"""A view that spans less of the frame than this, each way, is lost on the sheet."""
_LEAST_FEATURE = 1.2
"""Two outlines closer than this run together, in mm of paper."""
_PER_LABEL = 9.0
"""The length of front view, on paper, that each of its dimensions and callouts asks for."""
_GREATEST_ENLARGEMENT = 5.0
"""The largest scale of a front view. Our own choice."""
_PREFERRED_PAPERS = 4
"""The number of papers, from the smallest, that are tried first. A0 is taken only when nothing smaller holds the sheet
at all."""


@dataclass(frozen=True, eq=False)
class Page:
    """A finished sheet. Its first group of marks is the front view, shifted to where the part's origin lies."""

    sheet: Sheet
    paper: Paper
    scale: float
    content: Block


def _top_left(box: Box) -> float:
    """The cost of a place, for a block that is pulled to the top and then to the left."""
    return box.left - 3 * box.top


def _left_top(box: Box) -> float:
    """The cost of a place, for a block that is pulled to the left and then to the top."""
    return 3 * box.left - box.top


def _bottom_right(box: Box) -> float:
    """The cost of a place, for a block that is pulled to the bottom and then to the right."""
    return 3 * box.bottom - box.right


def _right_bottom(box: Box) -> float:
    """The cost of a place, for a block that is pulled to the right and then to the bottom."""
    return box.bottom - 3 * box.right


def _size_class(block: Block) -> int:
    """Rank a block's area coarsely, so that blocks of about one size, such as a bar's ends, stay in their order."""
    return round(log2(block.box.width * block.box.height + 1))


class _Layout:
    """One sheet's blocks. A view is drafted once for each scale that is tried."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        front, *others = sheet.views
        self.group = [front, *(view for view in others if view.seen_from)]
        self.floating = [view for view in others if not view.seen_from]
        self.own_scales = {view: own_scale(view, view.size) for view in self.floating if view.size}
        self.notes = note_blocks(sheet.notes, TITLE_WIDTH - 2 * _MARGIN)
        self.panels = [table_block(table) for table in sheet.tables if table.rows]
        if sheet.diagram:
            self.panels.append(diagram_block(sheet.diagram, sheet.units))
        self._figures: dict[tuple[View, float], Figure] = {}
        self._drafts: dict[tuple[Figure, bool], Block] = {}

    def _figure(self, view: View, sheet_scale: float) -> Figure:
        """A view on paper, at the sheet's scale or at its own if that is larger."""
        scale = max(self.own_scales.get(view, 0), sheet_scale)
        return self._figures.setdefault((view, scale), Figure(view, scale))

    def _draft(self, view: View, sheet_scale: float) -> Block:
        """A view with its annotations, drafted once for each scale."""
        figure = self._figure(view, sheet_scale)
        key = figure, figure.scale == sheet_scale
        if key not in self._drafts:
            self._drafts[key] = drafted(figure, self.sheet.units, sheet_scale)
        return self._drafts[key]

    def _span(self, scale: float) -> complex:
        """The width and height of the front view's geometry, near enough to pass over hopeless scales."""
        box = self._figure(self.group[0], 1.0).box
        return complex(box.width, box.height) * scale

    def scales(self, paper: Paper) -> Iterator[float]:
        """The standard scales at which the front view fits the paper, largest first."""
        for scale in SCALES:
            span = self._span(scale)
            if scale <= _GREATEST_ENLARGEMENT and span.real < paper.frame.width and span.imag < paper.frame.height:
                yield scale

    def reads_well(self, paper: Paper, scale: float) -> bool:
        """Whether the front view is large enough at that scale for its paper, its labels and its finest feature."""
        if paper is PAPERS[0] and (self.sheet.diagram or scale < 1 / 2):
            return False
        span, finest = self._span(scale), self.sheet.finest
        fills = max(span.real / paper.frame.width, span.imag / paper.frame.height) >= _LEAST_SHARE
        roomy = span.real + span.imag >= _PER_LABEL * len(self.group[0].annotations)
        return ((fills or scale >= 1) and roomy) and (not finest or finest * scale >= _LEAST_FEATURE)

    def _orders(self, views: Sequence[Block]) -> Iterator[list[tuple[Block, Pull]]]:
        """Ways to pack, the tidiest first: notes over the title block, tables along an edge, views in the rest."""
        panels = sorted(self.panels, key=lambda block: -block.box.height)
        notes: list[tuple[Block, Pull]] = [(block, _right_bottom) for block in self.notes]
        for view_pull, panel_pull in product((_top_left, _left_top), (_bottom_right, _right_bottom, _left_top)):
            front, *others = ((block, view_pull) for block in views)
            tables = [(block, panel_pull) for block in panels]
            yield [*notes, front, *tables, *others]
            yield [*notes, front, *others, *tables]
            yield [front, *others, *notes, *tables]
            yield [front, *sorted(notes + others + tables, key=lambda item: -_size_class(item[0]))]

    def _packed(self, space: Box, fixed: list[Box], views: Sequence[Block]) -> dict[Block, Box] | None:
        """A place for every block, in the first order that fits. None if none does."""
        for order in self._orders(views):
            if boxes := pack(space, fixed, [(block.box, pull) for block, pull in order]):
                return {block: box for (block, _), box in zip(order, boxes, strict=True)}
        return None

    def page(self, paper: Paper, scale: float) -> Page | None:
        """The sheet on that paper at that scale, if it fits."""
        sheet, space = self.sheet, paper.frame.grown(-_MARGIN)
        fixed = [title_box(paper).grown(-2), *([stamp_box(paper)] if sheet.failed else [])]
        bare = [self._figure(view, scale).box for view in (self.group[0], *self.floating)]
        if not self._packed(space, fixed, [Block((), box) for box in bare]):
            return None
        drafts = [self._draft(view, scale) for view in self.group]
        views = [projected(self.group, drafts, sheet.settings.projection == "third")]
        views += [self._draft(view, scale) for view in self.floating]
        if not (places := self._packed(space, fixed, views)):
            return None
        for view in views[::-1] * 3:
            others = [box for block, box in places.items() if block is not view]
            places[view] = centred(space, fixed + others, places[view])
        blocks = [block.moved(places[block].corner - block.box.corner) for block in (*views, *self.panels, *self.notes)]
        blocks += [border(paper), title_block(sheet, paper, scale), *([stamp(sheet, paper)] if sheet.failed else [])]
        return Page(sheet, paper, scale, Block.joined(blocks))

    def first_page(self, papers: Sequence[Paper], must_read_well: bool) -> Page | None:
        """The sheet on the first paper that holds it, at the largest scale. It may also have to read well."""
        for paper in papers:
            for scale in self.scales(paper):
                if must_read_well and not self.reads_well(paper, scale):
                    break
                if page := self.page(paper, scale):
                    return page
        return None

    def largest_page(self) -> Page | None:
        """The sheet at the scale that the largest paper allows, on the least paper that holds it.

        That is for a sheet that reads well nowhere.
        """
        best = self.first_page(PAPERS[_PREFERRED_PAPERS - 1 :], must_read_well=False)
        return best and next(filter(None, (self.page(paper, best.scale) for paper in PAPERS)))


def lay_out(sheet: Sheet) -> Page:
    """The sheet on the smallest paper on which it reads well, or on the paper that the spec names."""
    layout, wanted = _Layout(sheet), sheet.settings.sheet
    if wanted == "auto":
        page = layout.first_page(PAPERS[:_PREFERRED_PAPERS], must_read_well=True)
        page = page or layout.largest_page()
    else:
        page = layout.first_page([paper for paper in PAPERS if paper.name == wanted], must_read_well=False)
    if page:
        return page
    if page := layout.first_page(PAPERS, must_read_well=False):
        advice = f'Use {page.paper.name} or larger, or "auto".'
        raise SpecError("drawing.sheet", f"the drawing of {sheet.name} does not fit on {wanted}. {advice}")
    raise SpecError("drawing.notes", f"the drawing of {sheet.name} does not fit on A0. Shorten the notes.")
