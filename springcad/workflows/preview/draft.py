"""A spec that is being edited. Its paths are only labels: the files behind them are handed over separately."""

import re
import tomllib
from collections.abc import Iterator, Mapping, MutableMapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple, Self

from pydantic import BaseModel

from springcad.errors import SpecError
from springcad.spec.common import Spec
from springcad.spec.dotted import fold, value_at, with_key
from springcad.spec.keys import own_keys
from springcad.spec.reading.files import LARGEST_SPEC, parse_spec, read_data, spec_class
from springcad.spec.reading.text import decode, read_bytes

AVOID = "envelope.avoid"
"""The key that names the keep-out files."""
INSIDE = "envelope.inside"
"""The key that names the keep-in file."""


def _with_folded_keys(data: Any, model: type[BaseModel]) -> Any:
    """The data with each key in its one spelling. Two spellings of one key are left for validation to refuse."""
    if isinstance(data, list):
        return [_with_folded_keys(item, model) for item in data]
    if not isinstance(data, dict) or len(set(map(fold, data))) < len(data):
        return data
    table = {}
    for name, value in ((fold(typed), value) for typed, value in data.items() if value is not None):
        key = own_keys(model).get(name)
        value = [value] if key and key.table and key.is_list and isinstance(value, dict) else value
        table[name] = _with_folded_keys(value, key.table) if key and key.table else value
    return table


def _merge(table: MutableMapping[str, Any], data: Mapping[str, Any]) -> None:
    """Make a tomlkit table hold ``data``, touching only the values that differ."""
    spellings = {name if name in data else fold(name): name for name in table}
    for name in spellings.keys() - data.keys():
        del table[spellings[name]]
    for name, value in data.items():
        old = table.get(typed := spellings.get(name, name))
        if isinstance(old, dict) and isinstance(value, dict):
            _merge(old, value)
        elif _are_tables(old) and _are_tables(value) and len(old or ()) == len(value):
            for old_item, item in zip(old or (), value, strict=True):
                _merge(old_item, item)
        elif old != value:
            table[typed] = value


def _are_tables(value: Any) -> bool:
    """Whether a value is a list of tables."""
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _paths(value: Any) -> Iterator[Path]:
    """Every path within a value."""
    if isinstance(value, Path):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _paths(item)


def file_name(label: str) -> str:
    """The last part of a path that was written on any system."""
    return PureWindowsPath(label).name


class FileLabel(NamedTuple):
    """A file that a draft names."""

    key: str
    label: str
    """The path as the draft writes it."""


@dataclass(frozen=True)
class SpecDraft:
    """A spec while it is being edited.

    ``data`` may be invalid. ``source`` is the text that it came from, and ``files`` are by their labels in it.
    """

    data: dict[str, Any]
    source: str = ""
    files: Mapping[str, Path] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> Self:
        """Read a spec file of a known kind. No file that it names is opened."""
        data = read_data(path)
        return cls(
            _with_folded_keys(data, spec_class(data)), decode(read_bytes(path, LARGEST_SPEC), path, has_comments=True)
        )

    @classmethod
    def parse(cls, text: str) -> Self:
        """Parse TOML that is known to be sound, as a bundled example is."""
        return cls(tomllib.loads(text), text)

    @property
    def model(self) -> type[Spec]:
        """The class of spec that the draft's ``kind`` names."""
        return spec_class(self.data)

    def get(self, key: str) -> Any:
        """The value under a dotted key, or None. Items count from 1."""
        return value_at(self.data, key)

    def with_value(self, key: str, value: Any) -> Self:
        """The draft with a dotted key set, or removed by None.

        A table that is left empty stays, since it asks for a part that is wholly sized.
        """
        return replace(self, data=with_key(self.data, key, deepcopy(value), keep_layout=True))

    @property
    def labels(self) -> list[FileLabel]:
        """The key and the label of each file that the spec names."""
        labels = []
        for key in (INSIDE, AVOID):
            value = self.get(key) or []
            labels += [FileLabel(key, str(one).strip()) for one in (value if type(value) is list else [value])]
        return labels

    def with_file(self, name: str, path: Path, key: str = AVOID) -> Self:
        """The draft with a file handed over.

        The file stands for a label that ends in its name, a missing one first. Else it is added under ``key``.
        """
        alike = [label for _, label in self.labels if file_name(label).casefold() == name.casefold()]
        label = min(alike, key=lambda label: label in self.files, default=name)
        draft = replace(self, files={**self.files, label: path})
        if alike:
            return draft
        return draft.with_value(key, [*self._avoided(), name] if key == AVOID else name)

    def without_file(self, key: str, label: str) -> Self:
        """The draft without one of the files that ``key`` names."""
        others = [other for other in self._avoided() if other != label and key == AVOID]
        draft = self.with_value(key, others or None)
        return draft if draft.get("envelope") else draft.with_value("envelope", None)

    def _avoided(self) -> list[str]:
        """The labels of the keep-out files."""
        return [label for key, label in self.labels if key == AVOID]

    def spec(self) -> Spec:
        """Validate the draft into a spec that names no file but those of ``files``."""
        spec, held = parse_spec(self.data), {Path(label): path for label, path in self.files.items()}

        def given(key: str, label: Path) -> Path:
            """The file behind a label. Refuses a label whose file has not been handed over."""
            if label not in held:
                raise SpecError(key, f"needs {file_name(str(label))}. Drop that file on the page, or remove it here.")
            return held[label]

        if envelope := spec.envelope:
            inside = envelope.inside and given(INSIDE, envelope.inside)
            files = {"inside": inside, "avoid": tuple(given(AVOID, label) for label in envelope.avoid)}
            spec = spec.model_copy(update={"envelope": envelope.model_copy(update=files)})
        for path in set(_paths(spec.model_dump())) - set(held.values()):
            raise SpecError("", f"{path.name} cannot be opened from the page. Use the command line for this spec.")
        return spec

    def text(self) -> str:
        """The draft as TOML, with the comments and the layout of the source."""
        import tomlkit
        from tomlkit.exceptions import TOMLKitError

        # The reader forgives these two, and tomlkit does not.
        source = re.sub("[\u00a0\u202f]", " ", self.source)
        source = re.sub(r"(?im)^([^#\n\"']+=[ \t]*)(true|false)\b", lambda found: found[1] + found[2].lower(), source)
        try:
            document = tomlkit.parse(source)
            _merge(document, self.data)
            if _with_folded_keys(tomlkit.parse(text := tomlkit.dumps(document)).unwrap(), self.model) == self.data:
                return text
        except TOMLKitError:  # The source was JSON.
            pass
        return tomlkit.dumps(self.data)
