"""What the designer adds to ``design()``: from a keystroke to the new verdict on the page, and a step of the slider.

    python -m benchmarks.ui_ratio

Both sides are wall-clock time in this run, taken in turns, so use a quiet machine. It needs chromium.
"""

import statistics
import sys
import time

from springcad import api
from springcad.examples import catalogue as examples
from tests.ui.support import Tab, chromium, designer

MOST_ADDED = 0.3
"""The most time that the page may add to an answer, in seconds."""
EDITS = {
    "cab_curved": ("load.max", range(4050, 4400, 50)),
    "car_bar": ("load.static", range(3050, 3400, 50)),
    "leaf_monoleaf": ("load.max", range(11100, 11800, 100)),
}
TIMED_EDIT = """([key, text]) => new Promise((resolve) => {
  const field = document.getElementById(key), start = performance.now();
  const shown = new MutationObserver(() => { shown.disconnect(); resolve((performance.now() - start) / 1000); });
  shown.observe(document.querySelector(".summary"), { childList: true, subtree: true, characterData: true });
  field.value = text;
  field.dispatchEvent(new Event("input"));
})"""
SLIDE = """async () => {
  const slider = document.querySelector(".slide input"), emit = window.socket.emit, start = performance.now();
  let messages = 0;
  window.socket.emit = (name) => (messages += name === "event");
  for (let step = 0; step < 20; step++) {
    slider.value = (slider.max * step) / 20;
    slider.dispatchEvent(new Event("input"));
    await new Promise(requestAnimationFrame);
  }
  window.socket.emit = emit;
  return [(performance.now() - start) / 20, messages];
}"""


def main() -> int:
    passed = True
    with designer() as address, chromium() as browser:
        tab = Tab(browser, address)
        for name, (key, values) in EDITS.items():
            tab.start(name)
            draft, alone, live = api.SpecDraft.parse(examples.text(name)), [], []
            api.design(draft.spec())
            for value in values:
                spec = draft.with_value(key, value).spec()
                tab.page.wait_for_timeout(500)  # The last picture is drawn by now.
                start = time.perf_counter()
                api.design(spec)
                alone.append(time.perf_counter() - start)
                with tab.new_view():
                    live.append(tab.page.evaluate(TIMED_EDIT, [key, str(value)]))
            added = statistics.median(page - own for page, own in zip(live, alone, strict=True))
            step, messages = tab.page.evaluate(SLIDE)
            passed &= added <= MOST_ADDED and not messages
            print(
                f"{name}: design() {statistics.median(alone):.2f} s, and the page adds {added:.2f} s "
                f"(at most {MOST_ADDED}); a slider step takes {step:.0f} ms, with {messages} calls to the server"
            )
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
