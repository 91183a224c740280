"""What needs the CAD kernel: writing a duty's obstacles, and reading a build back."""

from pathlib import Path

import cadquery as cq
import ezdxf

import springcad
from soak.duties.draft import Draft
from springcad.calc.results import Design
from tests.exports.drawing.checker import check_dxf
from tests.fit.shapes import block


def write_obstacles(duty: Draft, folder: Path) -> None:
    for file, blocks in duty.files.items():
        whole = cq.Assembly(name="vehicle")
        for name, corners in blocks.items():
            whole.add(block(*corners), name=name)
        springcad.export(whole, folder / file)


def assert_builds(design: Design, folder: Path) -> None:
    built = springcad.build(design, folder, load="full")
    assert all((folder / name).stat().st_size for name in built.files)
    for path in sorted(folder.rglob("*.step")):
        solids = cq.importers.importStep(str(path)).solids().vals()
        assert len(solids) == 1 or (solids and path.parent == folder), f"{path.name} has {len(solids)} solids"
        distinct = {solid.located(cq.Location()) for solid in solids}  # The instances of a part are one shape.
        assert all(solid.isValid() and solid.Volume() > 0 for solid in distinct), f"{path.name} is not valid"
    for path in sorted(folder.glob("drawings/*.dxf")):
        try:
            check_dxf(path)
        except AssertionError as fault:
            raise AssertionError(f"{path.name}: {fault}") from fault
    for path in sorted(folder.glob("cut/*.dxf")):
        audit = ezdxf.readfile(path).audit()
        assert not audit.errors and not audit.fixes, f"the cut file {path.name} fails its audit"
