"""Draws the pictures of the README and docs/: ``python -m tools.pictures``. Needs pdftoppm (poppler-utils)."""

import runpy
import subprocess
import tempfile
from pathlib import Path

import springcad
from springcad.exports.cad.mesh import scene_of
from springcad.exports.report.picture import render_png
from springcad.families import FAMILIES

ROOT = Path(__file__).parent.parent
IMAGES = ROOT / "docs" / "images"


def _example(name: str) -> springcad.Design:
    return springcad.design(springcad.load_spec(ROOT / "springcad" / "examples" / f"{name}.toml"))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        sheet = springcad.build(_example("cab_curved"), folder).folder / "drawings" / "plate.pdf"
        subprocess.run(["pdftoppm", "-png", "-gray", "-singlefile", "-r", "100", sheet, IMAGES / "sheet"], check=True)
    pack = _example("leaf_pickup")
    (IMAGES / "solid.png").write_bytes(render_png(*scene_of(FAMILIES[pack.kind].model(pack, 0.0))))
    runpy.run_path(str(ROOT / "examples" / "cab_duty.py"))["main"](IMAGES / "cab-duty.png")


if __name__ == "__main__":
    main()
