"""One tab's page: the form on the left, and its latest answer on the right."""

from functools import partial
from pathlib import Path
from typing import Any

from nicegui import events, ui

from springcad import api
from springcad.errors import SpecError, SpringcadError
from springcad.exports.output import file_stem
from springcad.ui import jobs, results
from springcad.ui.form import SpecForm, display_of
from springcad.ui.panels import ComparePanel, DrawingPanel, gallery
from springcad.ui.session import TabSession, toast
from springcad.ui.view import SpringView
from springcad.ui.widgets import box, button, text
from springcad.ui.workers import WorkerPool

_SPECS = (".toml", ".json")
"""The suffixes of the files that are opened as specs."""
_SOLIDS = (".step", ".stp", ".stl")
"""The suffixes of the files that are taken as the envelope's solids."""
_MESHED_BY = ("envelope.moving", "envelope.mesh_unit")
"""The keys that change the obstacles in the 3D view, beside their files."""
_HELP = "Type a value, with its unit if you like: 4 kN, 18 in. Grey values are sized or assumed; the lock keeps one."


class Designer:
    """The page of one browser tab."""

    def __init__(self, pool: WorkerPool, folder: Path, draft: api.SpecDraft | None) -> None:
        self._session = TabSession(pool, folder)
        self._answer: api.Answer | None = None
        self._moved: api.Answer | None = None
        self._meshed: object = None
        self._file_key = "envelope.avoid"
        ui.add_css((Path(__file__).parent / "page.css").read_text(encoding="utf-8"))
        ui.colors(primary="#1f5f9e", negative="#c0392b")
        self._upload = ui.upload(multiple=True, auto_upload=True, max_total_size=api.SIZE_LIMIT).classes("hidden")
        self._upload.on_multi_upload(self._receive).on_rejected(self._reject).on("finish", self._upload.reset, [])
        uploader = f"getElement({self._upload.id}).$refs.qRef"
        self._pick_files = f"() => {{ {uploader}.pickFiles(); emit(); }}"
        with box("page").props("data-state=empty") as self._page:
            self._page.on("dragover.prevent", js_handler="() => {}")
            self._page.on(
                "drop.prevent",
                self._expect,
                js_handler=f"(e) => {{ emit(); {uploader}.addFiles(e.dataTransfer.files); }}",
            )
            self._header()
            with box("gallery") as self._gallery:
                text("Choose a spring to start from", "welcome")
                text("Change its loads and sizes, and see the result as you type. Or drop a spec file here.", "about")
                gallery(self._open_example)
            with box("work") as self._work:
                with box("side", "aside"):
                    self._form = SpecForm(self._size, lambda key: self._file_button("Choose a file", key))
                    box("help small").props["data-hint"] = _HELP
                self._results()
        self._browse(True)
        if draft:
            ui.timer(0, partial(self._open, draft), once=True)

    def _header(self) -> None:
        """Lay out the bar at the top."""
        with box("top", "header"):
            text("springcad", "brand")
            self._examples = button("Examples", lambda: self._browse(True), "grid_view")
            self._back = button("Back to the design", lambda: self._browse(False), "arrow_back")
            self._file_button("Open a file")
            self._name = text("", "name")
            with box("tools") as self._tools:
                self._units = ui.toggle(["mm", "inch"], on_change=self._convert).props("dense no-caps unelevated")
                self._pin = button("Pin", lambda: self._compare.pin(self._answer), "push_pin")
                button("Download spec", self._download_spec, "description")
                self._build = button("Download build", self._download_build, "download", "unelevated")
                self._build.props["title"] = "STEP solids, drawings, cut files and the report, as a zip"

    def _file_button(self, words: str, key: str | None = None) -> None:
        """Add a button that picks files, for the key that names them if one is given."""
        chooser = button(words, None, "folder_open").on("click", lambda: self._expect(key), js_handler=self._pick_files)
        chooser.props["aria-label"] = f"{words} ({key})" if key else words

    def _results(self) -> None:
        """Lay out the verdict and the tabs beside the form."""
        with box("results", "main"):
            self._problem, self._progress, self._verdict = box("problem"), box("progress"), box("summary card")
            with ui.tabs(on_change=self._show_tab).props("dense no-caps align=left") as self._tabs:
                for name in ("Design", "Details", "Compare", "Drawing"):
                    ui.tab(name)
            # Not NiceGUI's tab panels: they would unmount the view, which keeps its meshes in the browser.
            self._panels = {name: box(f"panel {name.lower()}") for name in ("Design", "Details", "Compare", "Drawing")}
        with self._panels["Design"]:
            self._view = SpringView().classes("card")
            self._checks = box("checks card")
            with box("charts"):
                self._loads, self._stresses = (ui.echart({}, renderer="svg").classes("card") for _ in range(2))
        with self._panels["Compare"]:
            self._compare = ComparePanel(self._session, self._open)
        with self._panels["Drawing"]:
            self._drawing = DrawingPanel(self._session)
        self._tabs.value = "Design"

    @property
    def _is_open(self) -> bool:
        """Whether a spec has been opened."""
        return hasattr(self._form, "draft")

    def _browse(self, is_browsing: bool) -> None:
        """Show the gallery of examples, or else the design."""
        self._gallery.visible, self._work.visible, self._tools.visible = is_browsing, not is_browsing, not is_browsing
        self._examples.visible, self._back.visible = not is_browsing, is_browsing and self._is_open

    def _show_tab(self) -> None:
        """Show the chosen tab, and fill it from the latest answer."""
        for name, panel in self._panels.items():
            panel.visible = name == self._tabs.value
        if self._answer and self._tabs.value == "Details":
            with self._panels["Details"].clear():
                results.details(self._answer)
        elif self._answer and self._tabs.value != "Design":
            (self._compare if self._tabs.value == "Compare" else self._drawing).show(self._answer)

    def _open_example(self, name: str) -> None:
        """Open a bundled example, with the files that come with it."""
        draft = api.SpecDraft.parse(api.examples.text(name))
        for file, data in api.examples.companions(name).items():
            (path := self._session.place_for(file)).write_bytes(data)
            draft = draft.with_file(file, path)
        self._open(draft)

    def _open(self, draft: api.SpecDraft) -> None:
        """Open another spec. Nothing of the last one stays on view."""
        self._answer = self._meshed = None
        self._session.stop(jobs.mesh_obstacles, jobs.find_alternatives, jobs.draw)
        self._view.run_method("reset")
        self._verdict.clear()
        self._problem.clear()
        self._tabs.value = "Design"
        self._form.show(draft, is_new=True)
        self._browse(False)
        self._size()

    def _expect(self, key: object) -> None:
        """Note the key that the next uploaded solids are for."""
        self._file_key = key if isinstance(key, str) else "envelope.avoid"

    def _reject(self) -> None:
        """Tell the user that a file is too large."""
        ui.notify(f"That file is over the limit of {api.SIZE_LIMIT / 1e6:.0f} MB. Export only what is near the spring.")

    async def _receive(self, event: events.MultiUploadEventArguments) -> None:
        """Take in uploaded files: a spec, solids, or a spec with its solids."""
        spec, solids = None, {}
        for file in event.files:
            await file.save(path := self._session.place_for(file.name))
            if path.suffix.lower() in _SPECS:
                spec = path
            elif path.suffix.lower() in _SOLIDS:
                solids[file.name] = path
            else:
                ui.notify(f"{file.name} is no spec or solid. Give a file that ends in {', '.join(_SPECS + _SOLIDS)}.")

        def with_solids(draft: api.SpecDraft) -> api.SpecDraft:
            """The draft with the uploaded solids in its envelope."""
            for name, path in solids.items():
                draft = draft.with_file(name, path, self._file_key)
            return draft

        if spec:
            self._session.start(jobs.read, spec, draft=lambda draft: self._open(with_solids(draft)), note=toast)
        elif solids and self._is_open:
            self._browse(False)
            self._form.change(with_solids(self._form.draft))
        elif solids:
            ui.notify("Choose a spring first, and then drop the solids on it.")

    def _convert(self) -> None:
        """Change the draft's units to those of the toggle."""
        if (self._units.value == "inch") != display_of(self._form.draft).inch_pound:
            self._form.set("drawing.units", self._units.value)

    def _set_state(self, state: str) -> None:
        """Mark the page as busy, ready or in error, and enable the buttons to suit."""
        self._page.props.update({"data-state": state, "data-answered": str(bool(self._answer)).lower()})
        self._pin.enabled = state == "ready"
        self._build.enabled = state != "error" and not self._progress.default_slot.children

    def _size(self) -> None:
        """Start sizing the form's draft."""
        draft = self._form.draft
        self._units.value = "inch" if display_of(draft).inch_pound else "mm"
        self._name.text = f"{draft.get('name') or 'spring'} · {draft.model.title}"
        self._set_state("busy")
        self._session.stop(jobs.move)
        self._session.start(jobs.size, draft, answer=self._answered, motion=self._show_motion, failed=self._refused)

    def _answered(self, answer: api.Answer) -> None:
        """Show a new answer, and mesh its obstacles if they have changed."""
        self._answer = answer
        self._problem.clear()
        self._form.answered(answer.assumptions)
        with self._verdict.clear():
            results.verdict(answer)
        with self._checks.clear():
            results.checks(answer)
        results.plot_loads(self._loads, [(answer.name, answer)])
        results.plot_stresses(self._stresses, answer)
        self._show_tab()
        self._set_state("ready")
        draft = answer.draft
        if (solids := (draft.labels, draft.files, *map(draft.get, _MESHED_BY))) != self._meshed:
            self._meshed = solids
            self._session.stop(jobs.mesh_obstacles)
            self._show_obstacles([], 0)
            if draft.labels and answer.fit:
                near = answer.fit.swept_origin, answer.fit.swept_box
                self._session.start(jobs.mesh_obstacles, draft, *near, obstacles=self._show_obstacles)

    def _show_motion(self, motion: Any) -> None:
        """Show the answer's motion in the 3D view."""
        if self._answer:
            self._moved = self._answer
            self._view.show(motion, self._answer)

    def _show_obstacles(self, meshes: list[Any], left_out: int) -> None:
        """Show the obstacles in the 3D view, and say how many were left out."""
        self._view.show_obstacles(meshes)
        self._view.props["data-obstacles"] = len(meshes)
        if left_out:
            ui.notify(f"The {left_out} furthest solids are too detailed to draw. They are checked all the same.")

    def _refused(self, error: SpringcadError) -> None:
        """Show why a draft has no answer, or why its answer has no 3D view."""
        if self._answer and self._answer.draft == self._form.draft and self._moved is not self._answer:
            toast(f"The 3D view cannot be shown. {error}")
            self._view.run_method("reset")
            self._set_state("ready")
            return
        fault = error if isinstance(error, SpecError) else None
        has_place = self._form.complain(fault)
        with self._problem.clear():
            text(f"{error}{' Below is the last good design.' * bool(self._answer)}")
            if fault and fault.field and not has_place and self._form.draft.get(fault.field) is not None:
                button("Remove it", partial(self._form.set, fault.field, None), "delete_outline")
        self._set_state("error")
        if self._answer and self._moved is not self._answer:
            self._session.start(jobs.move, self._answer.draft, motion=self._show_motion)

    def _download_spec(self) -> None:
        """Send the draft as a TOML file."""
        draft = self._form.draft
        ui.download.content(draft.text().encode(), f"{file_stem(str(draft.get('name') or 'spring'))}.toml")

    def _download_build(self) -> None:
        """Start a build, show its progress, and send its zip."""

        def end() -> None:
            """Stop the build and clear its progress."""
            self._session.stop(jobs.build)
            self._progress.clear()
            self._set_state(self._page.props["data-state"])

        def advance(doing: str, done: int, count: int) -> None:
            """Show how far the build has come."""
            words.text, bar.value = f"{doing}…", done / max(count, 1)
            bar.props["indeterminate"] = not done

        def deliver(name: str, data: bytes) -> None:
            """Send the finished zip."""
            ui.download.content(data, name, "application/zip")

        with self._progress.clear():
            words, bar = text("Starting…"), ui.linear_progress(show_value=False).props("indeterminate")
            button("Cancel", end)
        self._build.disable()
        self._session.start(
            jobs.build, self._form.draft, self._session.folder, progress=advance, zip=deliver, ended=end
        )
