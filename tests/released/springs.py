"""The examples as a release built them. ``python -m tests.released.springs COMMIT`` records today's under that name.

Run that at a release. Each example leaves its as-built spec, the files that it names, and its figures.
"""

import json
import sys
from pathlib import Path

import springcad
from springcad.api import examples
from springcad.exports.as_built import as_built_text

BUILT = Path(__file__).with_name("as_built")
FIGURES = ("dimensions", "performance")


def _record(folder):
    folder.mkdir(parents=True)
    for name in examples.descriptions():
        path = examples.write(name, folder)
        design = springcad.design(springcad.load_spec(path))
        path.write_text(as_built_text(design, folder), encoding="utf-8")
        result = design.to_dict()
        lines = (f"{json.dumps(part)}: {json.dumps(result[part])}" for part in FIGURES)
        path.with_suffix(".json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    _record(BUILT / sys.argv[1])
