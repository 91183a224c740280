"""The form, made from the spec's models."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui
from pydantic import BaseModel

from springcad import api
from springcad.calc.data.tables import table as data_table
from springcad.calc.results import Assumption
from springcad.errors import SpecError
from springcad.exports.display import Display, title
from springcad.spec.dotted import fold, name_of, table_of
from springcad.spec.keys import Key, own_keys
from springcad.ui.values import ValueType
from springcad.ui.widgets import PICTURES, box, button, text

_TITLES = {"load": "Duty", "vehicle": "Vehicle", "geometry": "Dimensions", "material": "Steel"}
"""The titles of the sections that come first. Any other takes its key as its title."""
_HIDDEN = ("format", "kind")
_MOST_ITEMS = 200
"""The most items that are shown of a list of tables. No spec may have more."""


class FormField(ui.element, component="field.js"):
    """One input of the form, with its unit, its grey value and its error."""

    pass


def display_of(draft: api.SpecDraft) -> Display:
    """The units that a draft is shown in, which are those of its drawings."""
    return Display(fold(str(draft.get("drawing.units"))) == "inch")


class SpecForm:
    """Holds the draft, and calls ``changed`` after each edit. ``upload`` makes a button for a key that names files."""

    def __init__(self, changed: Callable[[], None], upload: Callable[[str], None]) -> None:
        self._changed, self._upload, self._root = changed, upload, box("form")
        self._open: set[str] = set()
        self._assumed: dict[str, Assumption] = {}

    def show(self, draft: api.SpecDraft, *, is_new: bool = False) -> None:
        """Lay the form out afresh."""
        self.draft, self._display = draft, display_of(draft)
        if is_new:
            self._open, self._assumed = {"load", "vehicle"} & draft.data.keys() or {"load"}, {}
            ui.run_javascript(f"getHtmlElement({self._root.id}).scrollTop = 0")
        self._fields: dict[str, tuple[FormField, Key]] = {}
        self._sections: dict[str, tuple[ui.expansion, ui.label]] = {}
        self._short_forms: dict[str, str] = {}
        self._optional: dict[str, tuple[ui.button, ui.button]] = {}
        self._lists: dict[str, tuple[ui.label, type[BaseModel]]] = {}
        self._kept: set[str] = set()
        keys = own_keys(draft.model)
        with self._root.clear():
            for name in dict.fromkeys((*_TITLES, *keys)):
                if name in keys and keys[name].table:
                    self._key(name, keys[name])
            with self._section("", "Name and method"):
                for name in (name for name, key in keys.items() if not key.table and name not in _HIDDEN):
                    self._key(name, keys[name])
        self._show_assumed()

    def change(self, draft: api.SpecDraft) -> None:
        """Show an edited draft, and report the change."""
        self.show(draft)
        self._changed()

    def set(self, name: str, value: Any) -> None:
        """Set one dotted key, or remove it with None."""
        self.change(self.draft.with_value(name, value))

    @contextmanager
    def _section(self, name: str, heading: str) -> Iterator[None]:
        """Add a section that folds, and holds what the block adds."""
        with ui.expansion(heading, value=name in self._open).props("dense duration=0") as section:
            section.on_value_change(lambda event: (self._open.add if event.value else self._open.discard)(name))
            self._sections[name] = section, text("", "error").props("role=alert")
            if name == "geometry" and (sketch := PICTURES / f"{fold(self.draft.data['kind'])}.svg").exists():
                ui.html(sketch.read_text(encoding="utf-8"), sanitize=False).classes("sketch")
            yield

    def _table(self, name: str, model: type[BaseModel]) -> None:
        """Add the keys of one table, with its own tables last."""
        if self.draft.get(name) is not None:
            self._kept.add(name)
        for inner, key in sorted(own_keys(model).items(), key=lambda item: bool(item[1].table)):
            self._key(f"{name}.{inner}", key)

    def _key(self, name: str, key: Key) -> None:
        """Add one key: a field, a list of files, or a section."""
        label = _TITLES.get(name) or title(name_of(name))
        if not key.table:
            (self._files if ValueType.of(key).is_path else self._field)(name, label, key)
            return
        with self._section(name, label):
            if about := key.info.description or key.table.__doc__:
                text(about.replace("`", "").partition("\n\n")[0], "about")
            if key.is_list:
                self._items(name, label, key.table)
                return
            # A choice in place of a table is short for the table's key that has the same choices.
            for inner in (inner for inner, its in own_keys(key.table).items() if key.choices == its.choices != ()):
                self._short_forms[f"{name}.{inner}"] = name
            self._table(name, key.table)
            if key.info.default is None:
                add = self._link(f"Add {label.lower()}", "Add", name, {})
                self._optional[name] = add, self._link(f"Remove {label.lower()}", "Remove", name, None)

    def _items(self, name: str, label: str, model: type[BaseModel]) -> None:
        """Add a section for each item of a list of tables, and a link that adds one."""
        count = min(len(given), _MOST_ITEMS) if isinstance(given := self.draft.get(name), list) else 0
        for number in range(1, count + 1):
            with self._section(f"{name}[{number}]", f"{label.removesuffix('s')} {number}"):
                self._table(f"{name}[{number}]", model)
                self._link("Remove", "Remove", f"{name}[{number}]", None)
        if not count:
            self._lists[name] = text("", "sized"), model
            keep = button("Keep these", lambda: self.set(name, self._assumed[name].value), "lock_open")
            keep.props["aria-label"] = f"Fix {name}"
        self._link("Add one", "Add", f"{name}[{count + 1}]", {})

    def _link(self, words: str, verb: str, name: str, value: Any) -> ui.button:
        """Add a button that sets one key."""

        def act() -> None:
            """Unfold the key's section, and set the key."""
            self._open.add(name)
            self.set(name, value)

        link = button(words, act, "add" if verb == "Add" else "delete_outline")
        link.props["aria-label"] = f"{verb} {name}"
        return link

    def _files(self, name: str, label: str, key: Key) -> None:
        """Add the files that a key names, and a button to upload one."""
        with box("files") as files:
            self._sections[name] = self._sections[table_of(name)]
            files.props["title"] = key.info.description
            text(label)
            self._upload(name)
        for file in (file for its_key, file in self.draft.labels if its_key == name):
            with box("files named"):
                text(Path(file).name + " (not here yet)" * (file not in self.draft.files))
                remove = button("", lambda file=file: self.change(self.draft.without_file(name, file)), "close")
                remove.props["aria-label"] = f"Remove {file}"

    def _field(self, name: str, label: str, key: Key) -> None:
        """Add the input for one key, with its help."""
        sort, field, given = ValueType.of(key), FormField(), self.draft.get(name)
        if name in self._short_forms and isinstance(short := self.draft.get(self._short_forms[name]), str):
            given = short
        choices = [sort.write(choice, self._display) for choice in sort.choices] if sort.is_choice else None
        how = " One to a line, as name = value." if sort.named else " One to a line." if sort.has_lines else ""
        how = how or " Put a comma and a space between values." * bool(sort.items)
        unit = ", ".join(map(self._display.unit, sort.units))
        how += f" Or type one of: {', '.join(map(str, sort.choices))}." * bool(sort.choices and not choices)
        how += f" Unit, unless you type one: {unit}." * bool(unit)
        field.props.update(
            name=name,
            label=label + " load" * (name.startswith("load.") and sort.unit == "N"),
            help=" ".join((key.info.description or "").replace("`", "").split()) + how,
            unit=unit,
            choices=list(data_table("materials")) if name == "material.grade" else choices,
            lines=sort.has_lines,
            text=sort.write(given, self._display),
            stamp=0,
            grey="",
        )
        field.on("edit", lambda event: self._edit(name, sort.read(str(event.args or ""), self._display)))
        field.on("fix", partial(self._fix, name))
        self._fields[name] = field, key

    def _edit(self, name: str, value: Any) -> None:
        """Take a field's new value into the draft, and drop any table that only this key had made."""
        draft, table = self.draft, table_of(name)
        for inner, outer in self._short_forms.items():
            if outer == table and isinstance(short := draft.get(outer), str):
                draft = draft.with_value(inner, short)
        draft = draft.with_value(name, value)
        while table and table not in self._kept and draft.get(table) == {}:
            draft, table = draft.with_value(table, None), table_of(table)
        self.draft = draft
        if display_of(draft) != self._display:
            self.show(draft)
        self._show_optional()
        self._changed()

    def _assumption(self, name: str) -> Assumption | None:
        """What springcad assumed for a key, in its full or its short form."""
        return self._assumed.get(name) or self._assumed.get(self._short_forms.get(name, ""))

    def _fix(self, name: str) -> None:
        """Turn a key's assumed value into a given one."""
        if assumed := self._assumption(name):
            field, key = self._fields[name]
            field.props.update(text=ValueType.of(key).write(assumed.value, self._display))
            field.props["stamp"] += 1
            self._edit(name, assumed.value)

    def _show_assumed(self) -> None:
        """Show each assumed or default value in grey."""
        for name, (field, key) in self._fields.items():
            assumed = self._assumption(name)
            value = assumed.value if assumed else None if key.info.is_required() else key.info.default
            grey = ValueType.of(key).write(value, self._display, 5)
            _update(field, grey=grey, reason=assumed.reason if assumed else "")
        for name, (note, model) in self._lists.items():
            items, keys = self._assumed[name].value if name in self._assumed else (), own_keys(model)
            note.text = "\n".join(f"{at}. {self._in_words(item, keys)}" for at, item in enumerate(items, 1))
        self._show_optional()

    def _in_words(self, item: dict[str, Any], keys: dict[str, Key]) -> str:
        """Describe one item of a list that springcad sized."""
        sorts = {name: ValueType.of(keys[name]) for name in item}
        return ", ".join(
            f"{title(name).lower()} {self._display.quantity(item[name], sorts[name].unit)}" for name in item
        )

    def _show_optional(self) -> None:
        """Offer to add each optional table that is absent, and to remove each that is there."""
        for name, (add, remove) in self._optional.items():
            remove.visible = self.draft.get(name) is not None
            add.visible = not remove.visible

    def answered(self, assumptions: tuple[Assumption, ...]) -> None:
        """Show what a new answer assumed, and clear any error."""
        self._assumed = {assumption.key: assumption for assumption in assumptions}
        self._show_assumed()
        self.complain(None)

    def complain(self, error: SpecError | None) -> bool:
        """Show an error at its field, or else at its section, and unfold that. True if the form has that very key."""
        known, wanted = [*self._fields, *self._sections], error.field if error else ""
        holders = [name for name in known if name and f"{wanted}.".startswith((f"{name}.", f"{name}["))]
        place = max(holders, key=len, default=None)
        for name, (field, _) in self._fields.items():
            _update(field, error=error.problem if error and name == place else "")
        for _, note in self._sections.values():
            note.text = ""
        for name in self._sections.keys() & holders:
            self._sections[name][0].open()
        if error and place in self._sections:
            self._sections[place][1].text = error.problem if place == wanted else str(error)
        elif place and "." not in place:
            self._sections[""][0].open()
        return place in self._fields or place == wanted


def _update(field: FormField, **props: str) -> None:
    """Set a field's properties. Only what differs is sent to the browser."""
    if any(field.props.get(name, "") != value for name, value in props.items()):
        field.props.update(props)
