"""STL and tessellated STEP files as bodies: every triangle is there, in its place, and inside is told from outside."""

import re

import cadquery as cq
import numpy as np
import pytest
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from springcad import SpecError
from springcad.exports.cad.document import session
from tests.fit.meshes import Step, binary_stl, cuboid, hull, read, text_stl
from tests.fit.shapes import ball, block

CUBE, CORE, APART = cuboid((0, 0, 0), (40, 40, 40)), cuboid((10, 10, 10), (30, 30, 30)), cuboid((50, 0, 0), (60, 9, 9))
MIDDLE, WALL, OUTSIDE = np.array([(20.0, 20, 20), (5, 6, 7), (45, 20, 20)])
LIDLESS = CUBE[CUBE[:, :, 2].min(axis=1) < 40]


@pytest.fixture
def stl(tmp_path):
    return lambda *meshes, keep_in=False: read(binary_stl(tmp_path / "scan.stl", np.concatenate(meshes)), keep_in)


def triangles_of(body):
    return np.concatenate([body.facets(face).triangles for face in range(len(body.face_boxes))])


def boxes(bodies):
    return np.array([body.box for body in bodies])


def test_an_stl_file_is_taken_as_mm(tmp_path):
    for path in (binary_stl(tmp_path / "tank.stl", CUBE), text_stl(tmp_path / "tank.STL", shell=CUBE)):
        (body,), (warning,) = read(path)
        assert (body.name, body.names[0]) == (path.name, "tank")
        assert "taken as mm, and measures 40 x 40 x 40" in warning
        assert np.array_equal(triangles_of(body), CUBE)
        assert [body.holds(point) for point in (MIDDLE, OUTSIDE)] == [True, False]


@pytest.mark.parametrize("seed", range(6))
def test_a_moved_convex_mesh_against_its_planes(stl, seed):
    """Some of its triangles are turned over, and from the third seed on a few are missing."""
    random = np.random.default_rng(seed)
    points = random.normal(size=(1500, 3))
    points = (points / np.linalg.norm(points, axis=1)[:, None] * random.uniform(20, 90, 3)).astype("f4").astype(float)
    triangles = random.permutation(hull(points))[30 * (seed > 1) :]
    triangles[::4] = triangles[::4, ::-1]
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = Rotation.random(rng=random).as_matrix(), random.uniform(-900, 900, 3)
    (body,), warnings = stl(triangles)
    body, points = body.moved(matrix), points @ matrix[:3, :3].T + matrix[:3, 3]
    assert any(warning.code == "open_mesh" for warning in warnings) == (seed > 1)
    centres = np.sort(triangles.mean(axis=1) @ matrix[:3, :3].T + matrix[:3, 3], axis=0)
    assert np.allclose(np.sort(triangles_of(body).mean(axis=1), axis=0), centres)
    for face, box in enumerate(body.face_boxes):
        own = body.facets(face).boxes
        assert np.allclose(box, [*own[:, :3].min(axis=0), *own[:, 3:].max(axis=0)])
        assert not body.facets(face).errors.any()
    planes = ConvexHull(points).equations
    probes = matrix[:3, 3] + (points[:100] - matrix[:3, 3]) * random.uniform(0.5, 1.5, (100, 1))
    heights = (probes @ planes[:, :3].T + planes[:, 3]).max(axis=1)
    clear = np.abs(heights) > (1 if seed > 1 else 0.01)
    assert clear.sum() > 80
    assert [body.holds(probe) for probe in probes[clear]] == (heights[clear] < 0).tolist()
    assert 15 <= len(body.edges()) <= 30
    assert np.abs((np.concatenate(body.edges()) @ planes[:, :3].T + planes[:, 3]).max(axis=1)).max() < 1e-6


def test_several_bodies(tmp_path, stl):
    assert [body.name for body in stl(CUBE, APART)[0]] == ["scan.stl: solid 1", "scan.stl: solid 2"]
    beside = CUBE + np.array([40, 0, 0])
    named, _ = read(text_stl(tmp_path / "frame.stl", rail=CUBE, hanger=beside))
    assert [(body.name, body.names) for body in named] == [(f"frame.stl: {n}", (n,)) for n in ("rail", "hanger")]
    assert [body.holds(OUTSIDE) for body in named] == [False, True]


@pytest.mark.parametrize(
    "meshes",
    [
        pytest.param([CUBE[:, ::-1]], id="inside out"),
        pytest.param([CUBE, CUBE], id="twice"),
        pytest.param([CUBE, CUBE[:, ::-1]], id="both faces"),
        pytest.param([CUBE, CORE], id="a solid in a solid"),
        pytest.param([CUBE, CORE + 1, CORE - 1], id="overlapping"),
        pytest.param([CUBE, CUBE - np.array([40, 0, 0])], id="face to face"),
        pytest.param([CUBE[1:]], id="a hole"),
        pytest.param([CUBE[1:, ::-1]], id="a hole, inside out"),
        pytest.param([LIDLESS], id="no lid"),
        pytest.param([CUBE + np.random.default_rng(0).normal(0, 0.1, CUBE.shape)], id="cracks"),
        pytest.param([CUBE[1:], np.array([[(0, 0, 0), (900, -900, 0), (900, 900, 0)]])], id="on a floor"),
        pytest.param([CUBE, CUBE[:1, [0, 0, 1]]], id="a needle"),
    ],
)
def test_a_flawed_mesh_still_has_its_inside(stl, meshes):
    bodies, _ = stl(*meshes)
    assert [any(body.holds(point) for body in bodies) for point in (MIDDLE, OUTSIDE)] == [True, False]


def test_faces_that_close_up_only_together(tmp_path):
    path = text_stl(tmp_path / "tank.stl", **{f"patch{number}": CUBE[number : number + 1] for number in range(12)})
    (room,), _ = read(path, keep_in=True)
    assert room.holds(MIDDLE)


def test_a_scan_of_a_hollow_leaves_it_free(stl):
    (arch,), warnings = stl(LIDLESS[:, ::-1])
    assert not arch.holds(MIDDLE)
    assert warnings[1].code == "open_mesh"


def test_a_hump_in_a_scanned_floor_has_an_inside(stl):
    ticks = np.arange(-400, 441, 20)
    x, y = np.meshgrid(ticks, ticks, indexing="ij")
    grid = np.stack([x, y, 80 * ((abs(x - 20) <= 20) & (abs(y - 20) <= 20))], axis=2)
    a, b, c, d = (corner.reshape(-1, 3) for corner in (grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]))
    (floor,), _ = stl(np.stack([a, b, c], axis=1), np.stack([a, c, d], axis=1))
    points = np.array([(20, 20, 50), (80, 20, 50), (20, 20, 90), (200, 20, -30)])
    assert [floor.holds(point) for point in points] == [True, False, False, False]


def test_a_meshers_needles_belong_to_their_solid(tmp_path):
    ball((0, 0, 0), 50).exportStl(str(tmp_path / "ball.stl"), 0.01, 0.5)
    (room,), (_,) = read(tmp_path / "ball.stl", keep_in=True)
    assert room.holds(MIDDLE)


def test_a_cavity(stl):
    for keep_in in (False, True):
        (body,), _ = stl(CUBE, CORE[:, ::-1], keep_in=keep_in)
        assert (body.is_room, body.holds(WALL), body.holds(MIDDLE)) == (keep_in, True, False)


def test_only_a_closed_mesh_is_a_room(stl):
    bodies, warnings = stl(CUBE, CORE, APART[:3], keep_in=True)
    assert [body.is_room for body in bodies] == [True, False, False]
    assert (bodies[0].name, bodies[1].name) == ("scan.stl", "scan.stl: inner solid")
    assert warnings[-1].code == "cavity"
    assert "not joined" in stl(CUBE, CORE + 20, keep_in=True)[1][-1]
    assert stl(CUBE + np.random.default_rng(0).normal(0, 1e-4, CUBE.shape), keep_in=True)[0][0].is_room
    with pytest.raises(SpecError, match=r"envelope\.inside.*no closed mesh"):
        stl(CUBE[1:], keep_in=True)


@pytest.mark.parametrize(
    ("is_text", "dialect"),
    [
        (False, lambda data: data[:80] + bytes(4) + data[84:]),
        (False, lambda data: data[:80] + bytes(4) + data[84:] + b"\r\n"),
        (False, lambda data: data[:80] + b"\xff" * 4 + data[84:]),
        (True, lambda data: data.replace(b"\n", b"\n  color 0.8 0.8 0.8\n", 1)),
        (True, lambda data: data.replace(b"  outer", b"COLOUR 255 0 0 255\n outer").replace(b"\n", b"\r\n")),
        (True, lambda data: data.replace(b" normal 0 0 0", b"")),
        (True, lambda data: data.replace(b" normal 0 0 0", b"").replace(b"\n", b" ")),
        (True, lambda data: data.replace(b" normal 0 0 0", b" normal")),
        (True, lambda data: data.replace(b" normal 0 0 0", b" 0 0 -1.0e+00")),
        (True, lambda data: data.replace(b"outer loop", b"outerloop").replace(b"end", b"end ")),
    ],
)
def test_a_dialect_of_stl_is_read(tmp_path, is_text, dialect):
    path = text_stl(tmp_path / "a.stl", tank=CUBE) if is_text else binary_stl(tmp_path / "a.stl", CUBE)
    path.write_bytes(dialect(path.read_bytes()))
    (body,), _ = read(path)
    assert np.array_equal(triangles_of(body), CUBE)


@pytest.mark.parametrize(
    ("is_text", "spoil", "cause"),
    [
        (False, lambda data: data[:-10], "cut short"),
        (False, lambda data: data + data[84:], "count of triangles"),
        (False, lambda data: data[:96] + b"\xff" * 4 + data[100:], "damaged"),
        (False, lambda data: data[:80] + bytes(4), "no solid"),
        (False, lambda data: data[:-50], "cut short"),
        (False, lambda data: data[:80] + bytes(4) + data[84:-10], "cut short"),
        (False, lambda data: data[:80] + bytes(4) + data[84:-100] + bytes(100), "cut short"),
        (False, lambda data: bytes(len(data)), "cut short"),
        (True, lambda data: data[:-200], "cut short"),
        (True, lambda data: data.replace(b"vertex", b"color", 1), "damaged"),
        (True, lambda data: data.replace(b"endloop", b"vertex 1 2 3 endloop", 1), "damaged"),
        (True, lambda data: data + b"\n" + data[:300], "damaged"),
        (True, lambda data: re.sub(rb"vertex.*", b"", data, count=1), "damaged"),
        (True, lambda data: data.replace(b"4.0", b"4,0", 1), "damaged"),
    ],
)
def test_a_damaged_stl_file(tmp_path, is_text, spoil, cause):
    path = text_stl(tmp_path / "a.stl", tank=CUBE) if is_text else binary_stl(tmp_path / "a.stl", CUBE)
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(SpecError, match=cause):
        read(path)


@pytest.mark.parametrize("kind", ["TESSELLATED_SOLID", "TESSELLATED_SHELL", "TRIANGULATED_SURFACE_SET"])
@pytest.mark.parametrize(("unit", "mm"), [("mm", 1), ("inch", 25.4), ("m", 1000)])
def test_a_tessellation_alone(tmp_path, kind, unit, mm):
    step = Step()
    step.product("tank", step.shape([step.mesh(CUBE, kind)], unit))
    (room,), warnings = read(step.write(tmp_path / "a.step"), keep_in=True)
    assert (room.name, room.names, room.is_room, warnings) == ("a.step", ("a", "tank"), True, [])
    assert np.allclose(triangles_of(room), CUBE * mm)
    assert [room.holds(point * mm) for point in (MIDDLE, OUTSIDE)] == [True, False]


def test_strips_fans_and_indices(tmp_path):
    """A pyramid: its base is a strip, and its sides are a fan."""
    step = Step()
    points = step.points([(99, 99, 99), (0, 0, 0), (0, 9, 0), (9, 0, 0), (9, 9, 0), (4, 4, 9)])
    face = step.add(f"COMPLEX_TRIANGULATED_FACE('',{points},5,(),$,(2,3,4,5,6),((1,2,3,4)),((5,1,3,4,2,1)))")
    step.product("cap", step.shape([step.add(f"TESSELLATED_SHELL('',({face}),$)")]))
    (room,), _ = read(step.write(tmp_path / "a.step"), keep_in=True)
    assert room.box == pytest.approx([0, 0, 0, 9, 9, 9])
    assert np.linalg.det(triangles_of(room)).sum() / 6 == pytest.approx(9**3 / 3)


def test_tessellations_in_an_assembly_of_mixed_units(tmp_path):
    step = Step()
    turned, lifted, along = step.axes((100, 0, 0), x=(0, 1, 0)), step.axes((0, 0, 500)), step.axes((2, 0, 0))
    bolt = step.product("bolt", step.shape(["#10", step.mesh(cuboid((0, 0, 0), (1, 2, 3)))], "inch"))
    hanger = step.product("hanger", step.shape(["#10", turned], kind="SHAPE_REPRESENTATION"))
    frame = step.product("frame", step.shape([lifted], kind="SHAPE_REPRESENTATION"))
    vehicle = step.product("vehicle", step.shape([along], "m", kind="SHAPE_REPRESENTATION"))
    step.place("front_bolt", bolt, hanger, turned)
    step.place("left", hanger, frame, lifted)
    step.place("spare", bolt, frame, lifted)
    step.place("", frame, vehicle, along)
    bodies, _ = read(step.write(tmp_path / "a.step"))
    assert [body.names for body in bodies] == [
        ("front_bolt", "bolt", "left", "hanger", "frame"),
        ("spare", "bolt", "frame"),
    ]
    assert np.allclose(boxes(bodies), [(2049.2, 0, 500, 2100, 25.4, 576.2), (2000, 0, 500, 2025.4, 50.8, 576.2)])


def test_a_tessellation_placed_as_a_mapped_item(tmp_path):
    step = Step()
    bolt = step.product("bolt", step.shape(["#10", step.mesh(CUBE)]))
    source = step.add(f"REPRESENTATION_MAP(#10,{bolt[1]})")
    items = [step.add(f"MAPPED_ITEM('',{source},{step.axes((x, 0, 0))})") for x in (100, 200)]
    frame = step.product("frame", step.shape(items, kind="SHAPE_REPRESENTATION"))
    for name, item in zip(("front", "rear"), items, strict=True):
        step.define(step.use(name, bolt, frame), step.shape([item], kind="SHAPE_REPRESENTATION"))
    bodies, warnings = read(step.write(tmp_path / "a.step"))
    assert [(body.names, round(body.box[0])) for body in bodies] == [(("front", "bolt"), 100), (("rear", "bolt"), 200)]
    assert not warnings


def test_tessellations_joined_to_a_part_in_other_ways(tmp_path):
    """One is related to the part's shape, and one is its second shape, in which a face is also a feature."""
    step = Step()
    part, shape = step.product("tank", step.shape(["#10"], kind="SHAPE_REPRESENTATION"))
    step.add(f"SHAPE_REPRESENTATION_RELATIONSHIP('','',{shape},{step.shape([step.mesh(CUBE)])})")
    shell = step.mesh(APART)
    step.define(part, step.shape([shell], "inch"))
    step.shape([f"#{int(shell[1:]) - 1}"], kind="SHAPE_REPRESENTATION")
    found = np.sort(boxes(read(step.write(tmp_path / "a.step"))[0]), axis=0)
    assert np.allclose(found, [(0, 0, 0, 40, 40, 40), (1270, 0, 0, 1524, 228.6, 228.6)])


def test_tessellated_lettering_is_no_obstacle(tmp_path):
    step = Step()
    letters = step.add(
        "(GEOMETRIC_REPRESENTATION_ITEM() REPOSITIONED_TESSELLATED_ITEM(#10) REPRESENTATION_ITEM('') "
        f"TESSELLATED_GEOMETRIC_SET(({step.mesh(APART, 'TRIANGULATED_SURFACE_SET')})) TESSELLATED_ITEM())"
    )
    note = step.add(f"TESSELLATED_ANNOTATION_OCCURRENCE('flatness',(),{letters})")
    step.product("tank", step.shape([step.mesh(CUBE), note]))
    assert np.allclose(boxes(read(step.write(tmp_path / "a.step"))[0]), [(0, 0, 0, 40, 40, 40)])


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [
        (r"#\d+=COORDINATES_LIST.*", "", "damaged"),
        (r"#\d+=TRIANGULATED_FACE.*", "", "damaged"),
        (r"(TRIANGULATED_FACE.*)\(\d,", r"\1(9,", "damaged"),
        (r"(TRIANGULATED_FACE.*)\(\d,", r"\1(0,", "damaged"),
        (r"\(50.0,0.0,0.0\)", "(50.0,0.0)", "damaged"),
        ("=TRIANGULATED_FACE", "=CUBIC_BEZIER_TRIANGULATED_FACE", "CUBIC_BEZIER"),
        (r"(SHAPE_REPRESENTATION\('',\()#\d+,", r"\1", "belongs to no part"),
    ],
)
def test_a_spoilt_tessellation_beside_a_sound_one(tmp_path, pattern, replacement, cause):
    step = Step()
    step.product("tank", step.shape([step.mesh(APART), step.mesh(CUBE)]))
    path = step.write(tmp_path / "a.step")
    path.write_text(re.sub(pattern, replacement, path.read_text(), count=1))
    with pytest.raises(SpecError, match=cause):
        read(path)


def written_with_meshes(path, *shapes):
    """As OCCT writes AP242, with the triangles of each meshed shape besides any true surfaces."""
    with session():
        writer = STEPControl_Writer()
        before = {key: Interface_Static.IVal_s(key) for key in ("write.step.schema", "write.step.tessellated")}
        try:
            Interface_Static.SetCVal_s("write.step.schema", "AP242DIS")
            Interface_Static.SetCVal_s("write.step.tessellated", "On")
            writer.Model(True)
            for shape in shapes:
                shape.mesh(0.5, 0.5)
                writer.Transfer(shape.wrapped, STEPControl_StepModelType.STEPControl_AsIs)
            writer.Write(str(path))
        finally:
            for key, value in before.items():
                Interface_Static.SetIVal_s(key, value)
    assert "TRIANGULATED_FACE" in path.read_text()
    return path


def test_a_tessellation_that_repeats_a_solid(tmp_path):
    path = written_with_meshes(tmp_path / "a.step", cq.Solid.makeCylinder(20, 40).cut(cq.Solid.makeCylinder(9, 40)))
    (body,), warnings = read(path)
    assert (len(body.face_boxes), warnings) == (4, [])
    unlinked = re.sub(r"(TESSELLATED_SOLID\([^;]*,\s*)#\d+\s*\);", r"\1$);", path.read_text())
    path.write_text(re.sub(r"(TRIANGULATED_FACE\([^;]*?\)\s*,\s*)#\d+", r"\1$", unlinked))
    (body,), (warning,) = read(path)
    assert len(body.face_boxes) == 4
    assert warning.code == "repeated_mesh"


@pytest.mark.parametrize("mesh", [APART, CORE, CUBE + 1, CUBE[:2]], ids=["apart", "within", "shifted", "a patch"])
def test_a_tessellation_in_the_shape_of_an_exact_solid(step, mesh):
    path, more = step(block((0, 0, 0), (40, 40, 40))), Step()
    more.entities = [""] * 9000
    shell = more.mesh(mesh, "TESSELLATED_SHELL", name="guard")
    added = "".join(f"#{number}={entity};\n" for number, entity in enumerate(more.entities, start=1) if entity)
    text = re.sub(r"(BREP_SHAPE_REPRESENTATION\('',\()", rf"\1{shell},", path.read_text())
    path.write_text(re.sub(r"ENDSEC;\s*END-ISO", rf"{added}\g<0>", text))
    solid, guard = read(path)[0]
    assert (len(solid.face_boxes), guard.names[0]) == (6, "guard")
    assert np.allclose(triangles_of(guard), mesh)
