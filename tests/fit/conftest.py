from itertools import count

import cadquery as cq
import pytest

from springcad.exports.cad.document import session
from springcad.exports.cad.step import write_assembly, write_part
from springcad.fit.process import Child
from springcad.fit.scene import Scene


@pytest.fixture
def in_process(monkeypatch):
    """Does the child's work here, which saves seconds a check. test_process.py tests the child itself."""

    def ask(child, job, time_limit, progress):
        with session():
            return vars(child).setdefault("scene", Scene()).measure(job, progress)

    monkeypatch.setattr(Child, "ask", ask)


@pytest.fixture
def step(tmp_path):
    """Writes shapes to a new STEP file and returns its path."""
    numbers = count(1)

    def write(*shapes, name=None):
        path = tmp_path / f"{name or f'obstacle-{next(numbers)}'}.step"
        write_part(path.stem, shapes[0] if len(shapes) == 1 else cq.Compound.makeCompound(shapes), path)
        return path

    return write


@pytest.fixture
def chassis(tmp_path):
    """Writes named solids to chassis.step and returns its path."""

    def write(**solids):
        whole = cq.Assembly(name="chassis")
        for name, solid in solids.items():
            whole.add(solid, name=name)
        write_assembly(whole, tmp_path / "chassis.step")
        return tmp_path / "chassis.step"

    return write
