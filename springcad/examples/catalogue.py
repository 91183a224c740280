"""Listing, reading and copying the bundled examples."""

from difflib import get_close_matches
from importlib.resources import files
from pathlib import Path

from springcad.errors import SetupError, SpecError
from springcad.exports.output import replacing

_FOLDER = files("springcad.examples")


def descriptions() -> dict[str, str]:
    """Each example's name and first line."""
    paths = sorted((path for path in _FOLDER.iterdir() if path.name.endswith(".toml")), key=lambda path: path.name)
    return {
        path.name.removesuffix(".toml"): path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
        for path in paths
    }


def _known(name: str) -> str:
    """An example's name in its one spelling. One that is not bundled is refused."""
    folded, names = name.lower().replace("-", "_").removesuffix(".toml"), list(descriptions())
    if folded in names:
        return folded
    hint = "".join(f" Did you mean {close}?" for close in get_close_matches(folded, names, n=1))
    raise SpecError("example", f'"{name}" is not bundled.{hint} `springcad new` lists those that are.')


def text(name: str) -> str:
    """An example's spec, as TOML."""
    return (_FOLDER / f"{_known(name)}.toml").read_text(encoding="utf-8")


def companions(name: str) -> dict[str, bytes]:
    """The files that an example's spec names, which belong beside it."""
    others = (path for path in _FOLDER.iterdir() if path.name.startswith(f"{_known(name)}."))
    return {path.name: path.read_bytes() for path in others if not path.name.endswith(".toml")}


def write(name: str, path: Path | None) -> Path:
    """Write an example to ``path``, into it if it is a folder, or into the current folder. No file is overwritten."""
    if path is None or path.is_dir():
        path = (path or Path()) / f"{_known(name)}.toml"
    contents = {path.with_name(other): data for other, data in companions(name).items()} | {path: text(name).encode()}
    for target, data in contents.items():
        if target.exists() and not (target.is_file() and target.read_bytes() == data):
            raise SetupError(f"{target}: exists already, so it is kept. Name another place with -o.")
    for target, data in contents.items():
        with replacing(target) as draft:
            draft.write_bytes(data)
    return path
