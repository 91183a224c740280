"""The designer in a real browser, against the command line's results."""

import io
import json
import re
import tomllib
import zipfile
from importlib.util import find_spec

import numpy as np
import pytest
from PIL import Image

from springcad.examples import catalogue as examples
from tests.ui.support import CHROMIUM, Tab, chromium, designer

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (CHROMIUM and find_spec("nicegui")), reason="needs chromium and springcad[ui]"),
]
expect = pytest.importorskip("playwright.sync_api").expect
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def site():
    with designer() as address, chromium() as browser:
        yield browser, address


@pytest.fixture
def tab(site):
    tab = Tab(*site)
    yield tab
    tab.page.close()
    assert tab.faults == []


def enter(tab, key, text):
    with tab.new_view():
        tab.field(key).fill(text)


def open_files(tab, *paths):
    with tab.page.expect_file_chooser() as chooser:
        tab.click("Open a file")
    chooser.value.set_files(paths)


def assert_equals_command_line(tab, run, tmp_path, pounds=1.0):
    """Returns the downloaded spec's text, and its results."""
    tab.download("Download spec").save_as(path := tmp_path / "downloaded.toml")
    done = run("size", path, "--json")
    result = json.loads(done.out)
    mass = float(tab.figure("Mass").inner_text().split()[0])
    assert mass * pounds == pytest.approx(result["performance"]["mass"], rel=6e-4)  # four digits
    assert ("Passes" in tab.page.get_by_role("status").first.inner_text()) == (done.status == 0)
    shares = tab.page.locator("[data-check] .share").all_inner_texts()
    assert shares == [f"{100 * check['utilisation']:.1f} %" for check in result["checks"]]
    return path.read_text(encoding="utf-8"), result


def test_a_staple_from_its_example_to_its_build(tab, run, tmp_path):
    tab.start("cab_curved")
    enter(tab, "load.max", "4.4 kN")
    text, result = assert_equals_command_line(tab, run, tmp_path)
    assert text == examples.text("cab_curved").replace('"4 kN"', '"4.4 kN"')

    tab.unfold("Dimensions")
    thickness = f"{result['dimensions']['thickness']:g}"
    expect(tab.field("geometry.thickness")).to_have_attribute("placeholder", thickness)
    tab.page.get_by_role("tab", name="Compare").click()
    with tab.new_view():
        tab.click("Use Alternative 1")
    other = json.loads(run("size", "downloaded.toml", "--alternatives", 5, "--json").out)["alternatives"][0]
    assert assert_equals_command_line(tab, run, tmp_path)[1]["dimensions"] == other["dimensions"]
    tab.page.get_by_role("tab", name="Compare").click()
    with tab.new_view():
        tab.click("Use 1. cab-curved")
    tab.unfold("Dimensions")
    with tab.new_view():
        tab.click("Fix geometry.thickness")
    expect(tab.field("geometry.thickness")).to_have_value(thickness)

    tab.page.get_by_role("tab", name="Drawing").click()
    tab.click("plate")
    tab.page.wait_for_function("document.querySelector('img[alt=\"Drawing of plate\"]')?.naturalWidth > 0")
    _, result = assert_equals_command_line(tab, run, tmp_path)
    with zipfile.ZipFile(tab.download("Download build").path()) as archive:
        built = json.loads(archive.read("cab-curved/result.json"))
        assert {"cab-curved/parts/plate.step", "cab-curved/drawings/plate.pdf"} < set(archive.namelist())
    assert built["dimensions"] == result["dimensions"]
    assert built["performance"]["mass"] == pytest.approx(result["performance"]["mass"])


def test_a_torsion_bar_in_inches_with_a_bad_value(tab, run, tmp_path):
    tab.start("car_bar")
    with tab.new_view():
        tab.click("inch")
    tab.unfold("Dimensions")
    enter(tab, "geometry.arm_length", "15")
    mass = tab.figure("Mass").inner_text()

    tab.field("geometry.arm_length").fill("15 kg")
    expect(tab.page.locator(".field.bad")).to_contain_text(re.compile("Arm length.*not a unit of length. Use mm"))
    assert tab.figure("Mass").inner_text() == mass
    expect(tab.page.get_by_role("button", name="Download build")).to_be_disabled()

    enter(tab, "geometry.arm_length", "15-1/2")
    expect(tab.page.locator(".field.bad")).to_have_count(0)
    text, _ = assert_equals_command_line(tab, run, tmp_path, pounds=0.45359237)
    assert tomllib.loads(text)["geometry"]["arm_length"] == "15-1/2 in"


def magenta_pixels(tab):
    """How much of the 3D view has the colour of a stress over the allowable."""
    red, green, blue = np.asarray(Image.open(io.BytesIO(tab.page.locator(".stage").screenshot())).convert("RGB"), int).T
    return int(((red > green + 60) & (blue > green + 60)).sum())


def test_a_tube_is_shown_against_its_own_limit(tab, run, tmp_path):
    run("new", "two_shaft")
    run("size", "two_shaft.toml", "--as-built", spec := tmp_path / "fixed.toml")
    with tab.new_view():
        open_files(tab, spec)
    assert magenta_pixels(tab) == 0
    tab.unfold("Limits")
    enter(tab, "limits.tube_shear", "600")
    expect(tab.page.locator(".check.fail").first).to_contain_text("Tube")
    expect(tab.page.locator(".ramp")).to_contain_text(re.compile(r"bar [\d.]+ MPa, tube 600 MPa allowed"))
    assert magenta_pixels(tab) > 500


def test_a_leaf_answers_only_its_newest_edit_and_slides_with_no_server(tab, run, tmp_path):
    tab.page.locator("[data-example=leaf_monoleaf]").click()
    tab.field("load.max").fill("20 kN")
    tab.page.wait_for_timeout(300)
    tab.field("load.max").fill("12 kN")
    reading = tab.page.locator(".slide output")
    expect(reading).to_contain_text("12000 N")
    _, result = assert_equals_command_line(tab, run, tmp_path)

    loaded = tab.page.locator(".stage").screenshot()
    # The framework also acknowledges messages on a timer, which is no event of the page's.
    tab.page.evaluate("window.socket.emit = (name) => { if (name === 'event') throw new Error('a call'); }; 0")
    assert float(reading.inner_text().split()[3]) == pytest.approx(result["performance"]["deflection"], rel=6e-4)
    tab.page.get_by_label("Load on the spring").press("Home")
    expect(reading).to_contain_text("0 N · 0 mm")
    assert tab.page.locator(".stage").screenshot() != loaded


def test_an_opened_spec_gets_its_solids_only_by_upload(tab, site, run, tmp_path):
    import cadquery as cq

    cq.Workplane().box(100, 20, 100).translate((0, 260, 0)).val().exportStep(str(roof := tmp_path / "roof.step"))
    text = examples.text("cab_curved").replace("cab-curved", MARKUP) + f"[envelope]\navoid = '{roof}'\n"
    (spec := tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    open_files(tab, spec)
    expect(tab.page.locator(".problem")).to_contain_text("needs roof.step")
    expect(tab.page.locator(".name")).to_contain_text(MARKUP)

    carry = "text => { const data = new DataTransfer(); data.items.add(new File([text], 'roof.step')); return data; }"
    with tab.new_view():
        tab.page.dispatch_event(".view", "drop", {"dataTransfer": tab.page.evaluate_handle(carry, roof.read_text())})
    assert assert_equals_command_line(tab, run, tmp_path)[0] == text
    expect(tab.page.locator(".gap")).to_contain_text("plate to roof.step")
    expect(tab.page.locator(".view")).to_have_attribute("data-obstacles", "1")
    expect(tab.page.locator("img[src=x]")).to_have_count(0)

    other = Tab(*site)
    other.start("bar_alone")
    assert other.figure("Mass").inner_text() != tab.figure("Mass").inner_text()
    expect(tab.page.locator(".name")).to_contain_text(MARKUP)
    other.page.close()
