"""Quick refusals of a user's STEP or STL file, from its bytes alone."""

import re
from dataclasses import dataclass
from pathlib import Path

from springcad.errors import SpecError
from springcad.spec.common import Envelope

SIZE_LIMIT = 200_000_000
"""The most bytes that one file may have."""
REPAIR = "Repair it in the program that made it, or leave it out, and export again."
EXTERNAL = (
    "has external references: its solids may lie in other files, where they would be missed. "
    "Export the assembly as a single file."
)
TESSELLATED = (b"TESSELLATED_", b"TRIANGULATED_")
STL_HEADER = 84
"""The bytes before the triangles of a binary STL file: 80 of free text, and 4 that count the triangles."""
_STL_TRIANGLE = 50
"""The bytes of one triangle in a binary STL file."""
_UNCOUNTED = (0, 0xFFFFFFFF)
"""What a writer that streams its triangles leaves in place of their count."""
_SOLIDS = (b"MANIFOLD_SOLID_BREP", b"BREP_WITH_VOIDS", b"FACETED_BREP")
_FACES = (b"ADVANCED_FACE", b"FACE_SURFACE", b"BOUNDED_SURFACE")
_DOCUMENT = re.compile(rb"DOCUMENT_FILE\s*\(\s*(?:'[^']*'\s*,\s*)??'([^']*\.(?i:ste?p|stpz|p21))'")
_DOCUMENTS = (b"DOCUMENT_FILE", b"PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS")


@dataclass(frozen=True)
class ObstacleFile:
    """A file of the envelope. ``name`` is what results call it."""

    path: Path
    name: str
    keep_in: bool
    mesh_unit: str | None = None
    """The unit that the user gives for STL files."""

    def refusal(self, problem: str) -> SpecError:
        """The error for a problem with this file, under the key that names it."""
        return SpecError("envelope.inside" if self.keep_in else "envelope.avoid", f"{self.path} {problem}")


def contents(file: ObstacleFile, count: int = -1) -> bytes:
    """Read the first ``count`` bytes of a file, or all. Refuses one that is missing or too large."""
    try:
        size = file.path.stat().st_size
        if not file.path.is_file():
            raise file.refusal("is not a file. Give the path of a STEP or STL file.")
        if size > SIZE_LIMIT:
            raise file.refusal(
                f"is too large: {size / 1e6:.1f} MB, and the size limit is {SIZE_LIMIT / 1e6:.0f} MB. "
                "Export only the parts near the spring, or split them among several files."
            )
        with file.path.open("rb") as stream:
            return stream.read(count)
    except FileNotFoundError:
        raise file.refusal("does not exist. Check the path; in a spec it is relative to the spec file.") from None
    except OSError as error:
        raise file.refusal(f"cannot be read: {error.strerror}.") from None


def is_binary_stl(text: bytes) -> bool:
    """Whether the bytes are a binary STL file.

    That is told by their length, as the free text may begin like any other file. Too few bytes for a triangle may
    trail. With no count, only the length can show a cut: it must end with a whole triangle that is not mere zeros.
    """
    count = int.from_bytes(text[STL_HEADER - 4 : STL_HEADER], "little")
    whole, spare = divmod(len(text) - STL_HEADER, _STL_TRIANGLE)
    if count in _UNCOUNTED and whole > 0:
        end = len(text) - spare
        return text[end:] in (b"", b"\n", b"\r\n") and any(text[end - _STL_TRIANGLE : end])
    return whole == count


def is_step(file: ObstacleFile) -> bool:
    """Whether a file begins as a STEP file does."""
    return b"ISO-10303-21" in contents(file, 4096)


def _stl_problem(file: ObstacleFile, text: bytes) -> str | None:
    """What is wrong with a file that is not STEP, in words for the user. None for a whole STL file."""
    if is_binary_stl(text):
        return None
    if re.match(rb"(?i)(\xef\xbb\xbf)?\s*solid", text) and b"\0" not in text[:STL_HEADER]:
        ended = re.search(rb"(?i)end ?solid", text[-4096:])
        return None if ended else "is cut short: the end of the STL file is missing. Copy or export it again."
    if file.path.suffix.lower() == ".stl":
        return "is cut short or damaged: its length is not that of its count of triangles. Copy or export it again."
    return "is not a STEP file, nor an STL file. Export it as STEP AP203, AP214 or AP242, or as STL."


def _problem(file: ObstacleFile, text: bytes) -> str | None:
    """What the bytes of a file show to be wrong with it, in words for the user, or None."""
    if not text.strip():
        return "is empty. Export it again."
    if text.startswith((b"PK\x03\x04", b"\x1f\x8b")):
        return "is compressed. Unpack it, and give the file inside."
    if not is_step(file):
        return _stl_problem(file, text)
    if b"END-ISO-10303-21" not in text:
        return "is cut short: the end of the STEP file is missing. Copy or export it again."
    others = {name.decode(errors="replace") for name in _DOCUMENT.findall(text)} - {file.path.name}
    if others or re.search(rb"ENDSEC;\s*REFERENCE;", text):
        return EXTERNAL
    if any(keyword in text for keyword in _SOLIDS + TESSELLATED):
        return None
    if any(keyword in text for keyword in _DOCUMENTS) and b"NEXT_ASSEMBLY_USAGE_OCCURRENCE" in text:
        return EXTERNAL
    if any(keyword in text for keyword in _FACES):
        return "holds no solid, only surfaces, which have no inside. Thicken or close them, and export solids."
    return "holds no solid. Export it again with its solid bodies."


def screened_files(envelope: Envelope) -> tuple[ObstacleFile, ...]:
    """List the envelope's files, the keep-in first, and refuse any that is plainly unusable.

    Two of one name are told apart by their folders.
    """
    roles = [(envelope.inside, True)] if envelope.inside else []
    roles += [(path, False) for path in dict.fromkeys(envelope.avoid)]
    names = [path.name for path, _ in roles]
    files = tuple(
        ObstacleFile(path, path.name if names.count(path.name) == 1 else str(path), keep_in, envelope.mesh_unit)
        for path, keep_in in roles
    )
    for file in files:
        if problem := _problem(file, contents(file)):
            raise file.refusal(problem)
    return files
