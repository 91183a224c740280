"""The 3D view. The browser gets the whole travel at once, so the slider asks nothing of the server."""

from base64 import b64encode
from typing import Any

import numpy as np
from nicegui import ui

from springcad import api
from springcad.ui.results import GAPS

ui.scene  # noqa: B018  Loading NiceGUI's own scene registers the three.js that it ships.


def _packed(values: Any, sort: str) -> str | None:
    """An array as base64 text for the browser, in the numpy type ``sort``."""
    return None if values is None else b64encode(np.asarray(values, sort).tobytes()).decode()


def _mesh(mesh: Any) -> dict[str, Any]:
    """One part's mesh as the browser takes it."""
    arrays = {"points": _packed(mesh.points, "<f4"), "triangles": _packed(mesh.triangles, "<u4")}
    arrays |= {"stresses": _packed(mesh.stresses, "<u2"), "edges": _packed(mesh.edges, "<u4")}
    return arrays | {
        "role": mesh.role,
        "count": mesh.points.shape[1],
        "carrier": mesh.carrier,
        "allowable": mesh.allowable,
    }


class SpringView(ui.element, component="view.js"):
    """The 3D view of the spring over its travel."""

    def show(self, motion: Any, answer: api.Answer) -> None:
        """Send the browser the whole travel, with the gaps to mark."""
        display, load_type, fit = answer.display, answer.load_type, answer.fit
        units = {"load": load_type.unit, "deflection": load_type.deflection_unit, "stress": "MPa"}
        gaps = [
            {"ends": [pair.part_point, pair.obstacle_point], "load": pair.load, "passed": pair.passed}
            for pair in (fit.pairs[:GAPS] if fit else ())
        ]
        scene = {key: getattr(motion, key) for key in ("loads", "deflections", "peaks", "static_load")}
        scene |= {
            "units": {name: [display.scale(unit), display.unit(unit)] for name, unit in units.items()},
            "limits": [limit._asdict() for limit in answer.stress_limits],
            "axes": motion.axes.tolist(),
            "meshes": list(map(_mesh, motion.meshes)),
            "carriers": [matrices.reshape(-1, 16).tolist() for matrices in motion.carriers],
            "gaps": gaps,
            "walls": [line.tolist() for line in fit.obstacle_edges] if fit and not answer.draft.labels else [],
        }
        self.run_method("show", scene)

    def show_obstacles(self, meshes: list[Any]) -> None:
        """Send the browser the obstacles' meshes."""
        self.run_method("showObstacles", list(map(_mesh, meshes)))
