"""Leaves and their assemblies, measured as solids."""

import subprocess
import sys
from dataclasses import replace
from math import pi

import cadquery as cq
import numpy as np
import pytest

from springcad.geometry.leaf.envelope import bounding_prisms
from springcad.geometry.leaf.frames import frames
from springcad.geometry.leaf.solids import model
from springcad.geometry.prisms import PRISM_TOLERANCE
from tests.geometry.leaf.measuring import clashes, crossings, cylinders, edge_points, outside, prism_clashes, solids
from tests.geometry.leaf.variants import CHANGES, VARIANTS, built, changed, generated, variant
from tests.support import ROOT

LOADED = 0.85


def leaves_of(assembly):
    return [part for part in assembly.parts if part.role == "spring"]


def position(at):
    return complex(*at.origin[:2])


def assert_sound(design, assembly):
    leaves = leaves_of(assembly)
    assert [part.name for part in leaves] == [f"leaf-{number + 1:02}" for number in range(len(leaves))]
    assert all(solid.isValid() for part in assembly.parts for solid in {part.solid, part.made})
    assert sum(part.mass for part in leaves) == pytest.approx(design.performance.mass, rel=0.002)
    for part, leaf in zip(leaves, design.mechanics.pack.leaves, strict=True):
        left, _, right, _ = part.blank.outline.outer.bounds
        rolled = right - left - sum(arm.run for arm in leaf.arms if arm.end == "trimmed")
        edges = rolled * (leaf.width - leaf.edge.area_width(leaf.width, leaf.thickness))
        assert (part.blank.outline.area - edges) * part.blank.thickness == pytest.approx(part.made.Volume(), rel=0.002)
        assert edges or {face.geomType() for face in part.solid.Faces()} == {"PLANE", "CYLINDER"}


def assert_covered(design, assembly, load):
    covers = bounding_prisms(design, load)
    assert {prism.part for prism in covers} == {instance.name for instance in assembly.instances}
    for name, solid in solids(assembly).items():
        own = [prism for prism in covers if prism.part == name]
        assert outside(edge_points(solid), own).max() <= PRISM_TOLERANCE, name


@pytest.mark.parametrize("name", VARIANTS)
def test_free_leaves_are_valid_and_match_their_mass_and_blank(name):
    assert_sound(variant(name), built(name))
    assert max(len(part.made.Faces()) for part in leaves_of(built(name))) < 40


@pytest.mark.slow
@pytest.mark.parametrize("share", [0.0, LOADED])
@pytest.mark.parametrize("name", CHANGES)
def test_nothing_interpenetrates_and_prisms_cover_everything(name, share):
    assert not clashes(built(name, share))
    assert_covered(variant(name), built(name, share), share * variant(name).mechanics.max_load)


@pytest.mark.parametrize("name", VARIANTS)
def test_prisms_keep_their_corners_and_stay_apart_over_the_travel(name):
    design = variant(name)
    travel = [bounding_prisms(design, share * design.mechanics.max_load) for share in (0, 0.3, 0.6, 1)]
    layouts = [[(prism.part, len(prism.points), prism.z_min, prism.z_max) for prism in step] for step in travel]
    assert all(layout == layouts[0] for layout in layouts)
    assert not any(prism_clashes(step, 0.04) for step in travel)


def test_the_clash_test_sees_a_leaf_sunk_by_a_twentieth():
    free = built("plain")
    sunk = replace(free.instances[1], location=cq.Location((0, 0.05, 0)) * free.instances[1].location)
    assert ("leaf-01", "leaf-02") in clashes(replace(free, instances=(free.instances[0], sunk)))


@pytest.mark.parametrize("name", CHANGES)
def test_frames_follow_the_mechanics(name):
    design, load = variant(name), LOADED * variant(name).mechanics.max_load
    free, loaded = frames(design, 0.0), frames(design, load)
    assert position(loaded["front_eye"]) == pytest.approx(position(free["front_eye"]), abs=0.01)
    moving = "rear_eye" if name == "cantilever" else "centre_bolt"
    travel = abs((position(loaded[moving]) - position(free[moving])).imag)
    assert travel == pytest.approx(design.mechanics.deflection(load), abs=0.01)
    if "shackle" in free:
        lengths = [abs(position(each["shackle"]) - position(each["rear_eye"])) for each in (free, loaded)]
        assert lengths[1] == pytest.approx(lengths[0], abs=0.01)
    main = solids(built(name, LOADED))["leaf-01"]
    bores = [complex(*point[:2]) for radius, point, _ in cylinders(main) if abs(radius - 15) < 1e-4]
    eyes = [position(location) for key, location in loaded.items() if key.endswith("_eye")]
    assert sorted(bores, key=np.real) == pytest.approx(eyes, abs=1e-3)


def test_a_flat_main_leaf_has_the_volume_of_its_bar_and_rings():
    """By Pappus: the arms, and two rings of mean radius (d + t)/2 that stop one gap short of the leaf."""
    design, width, thickness = variant("leaf_measured"), 63.5, 8
    bore, hole = design.dimensions.eye_bore, design.dimensions.hole_diameter
    wrap = 2 * pi - np.arccos((bore / 2 - 2) / (bore / 2 + thickness))
    expected = (1300 + wrap * (bore + thickness)) * width * thickness - pi / 4 * hole**2 * thickness
    assert built("leaf_measured").parts[0].solid.Volume() == pytest.approx(expected, rel=1e-6)


def test_a_parabolic_leaf_thins_as_the_root_of_the_distance_from_its_end():
    design = changed(CHANGES["parabolic"] | {"geometry.camber": 0, "geometry.leaves": 1})
    leaf = model(design, 0.0).parts[0].made
    for x in (100, 250, 400):
        assert np.ptp(crossings(leaf, (x, 0, 0), (0, 1, 0))) == pytest.approx(16 * ((650 - x) / 605) ** 0.5, abs=0.01)


def test_a_nipped_leaf_is_made_to_its_own_curve_and_drawn_up_in_the_pack():
    def rise(solid):
        return crossings(solid, (400, 0, 0), (0, 1, 0)).max()

    main, *_, graduated = leaves_of(built("nipped"))
    assert rise(main.made) < rise(main.solid) - 1
    assert rise(graduated.made) > rise(main.made) + 1
    assert all(part.as_made is None for part in built("plain").parts)


@pytest.mark.parametrize("name", ["trimmed", "tapered_berlin", "parabolic", "wrapped"])
def test_round_edges_give_sound_solids_free_and_bent(name):
    design = changed(CHANGES[name] | {"geometry.edge": "round", "geometry.leaves": 2, "geometry.thickness": 16})
    for load in (0.0, design.mechanics.max_load):
        leaves = leaves_of(model(design, load))
        assert all(part.solid.isValid() for part in leaves)
        assert sum(part.mass for part in leaves) == pytest.approx(design.performance.mass, rel=0.002)
        for height in (0.0, 4.0, 7.9):  # An arc of radius 12 whose crest is 35 from the middle.
            half = 35 - 12 + np.sqrt(12**2 - height**2)
            assert crossings(leaves[0].solid, (20, height, 0), (0, 0, 1)) == pytest.approx([-half, half], abs=1e-3)


def test_each_eye_has_its_own_bush_and_a_wrap_stands_clear():
    design = changed(CHANGES["wrapped"] | {"geometry.rear_eye_bore": 22})
    placed = solids(model(design, design.mechanics.max_load))
    widths = [placed[f"bush-{end}"].BoundingBox().xlen for end in ("front", "rear", "hanger")]
    assert widths == pytest.approx([30, 22, 22], abs=1e-3)
    eye = placed["bush-front"].Center()
    assert crossings(placed["leaf-02"], (eye.x, eye.y, 0), (0, 1, 0))[-2] > 15 + 13 + 1
    assert abs(placed["u-bolt-front"].Center() - placed["u-bolt-rear"].Center()) == pytest.approx(110)


def test_nuts_and_the_centre_bolt_have_their_standards_sizes():
    parts = {part.name: part for part in built("plain").parts}
    for name, thread, across, height in (("centre-nut", 10, 16, 8.4), ("u-bolt-nut", 14, 21, 12.8)):
        box = parts[name].solid.BoundingBox()
        assert (parts[name].description, box.zlen, box.ylen) == (
            f"Nut M{thread}, ISO 4032",
            pytest.approx(across),
            pytest.approx(height),
        )
    assert parts["centre-bolt"].description == "Centre bolt M10×60, ISO 4762"


def test_fittings_are_instances_and_the_clamp_grips():
    assembly = built("plain")
    counts = {part.name: assembly.quantity(part) for part in assembly.parts if part.role == "fitting"}
    once = dict.fromkeys(["clamp-plate", "centre-bolt", "centre-nut"], 1)
    assert counts == once | {"u-bolt": 2, "u-bolt-nut": 4, "clip": 2, "shackle-plate": 2, "bush": 3, "pin": 3}
    placed = solids(assembly)
    for pair in (("u-bolt-front", "leaf-01"), ("clamp-plate", "leaf-04"), ("bush-rear", "leaf-01")):
        assert placed[pair[0]].distance(placed[pair[1]]) < 1e-6


@pytest.mark.parametrize(
    ("name", "bearer", "part"), [("helper", "helper-pad-front", "leaf-05"), ("stop", "stop", "u-bolt-front")]
)
def test_pads_and_stops_stand_clear_when_free_and_bear_under_load(name, bearer, part):
    free, loaded = solids(built(name)), solids(built(name, 1.0))
    assert free[bearer].distance(free[part]) > 50
    assert min(loaded[bearer].distance(loaded[each]) for each in (part, part.replace("front", "rear"))) < 0.1


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 3, 29, 32, 35])
def test_generated_duties_give_sound_solids(seed):
    design = generated(seed)
    assert_sound(design, model(design, 0.0))
    loaded = model(design, design.mechanics.max_load)
    assert all(part.solid.isValid() for part in loaded.parts)
    assert not clashes(loaded)
    assert_covered(design, loaded, design.mechanics.max_load)


def test_prisms_load_no_cad_library():
    script = "import sys, springcad.geometry.leaf.envelope; assert not {'cadquery', 'shapely'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)
