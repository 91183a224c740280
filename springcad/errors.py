"""The errors that springcad raises on purpose. Each carries the exit status of the command line."""

import re


class SpringcadError(Exception):
    """Base of every error whose message is meant for the user."""

    exit_status = 2


class SpecError(SpringcadError, ValueError):
    """Bad input. ``field`` is the dotted spec key, option or file at fault; ``problem`` says what would work."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field = field
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.field}: {self.problem}" if self.field else self.problem


class InfeasibleError(SpringcadError):
    """The duty is well formed, but there is not even a failing spring to show for it."""

    exit_status = 1


class SetupError(SpringcadError):
    """The machine is at fault: a folder cannot be written, or a library or the solver is missing."""

    exit_status = 3


class InputWarning(UserWarning):
    """Input was read, but on an assumption that the user should see."""


def advise(error: BaseException) -> SetupError | None:
    """Advice for a system library that the CAD kernel could not load, if that is what ``error`` is."""
    if isinstance(error, ImportError | OSError) and re.search(r"lib(GL|X|OpenGL)\w*\.so", str(error)):
        return SetupError(
            f"The CAD kernel needs a system library that is missing ({error}). On Debian or Ubuntu run "
            "`apt-get install libgl1 libxrender1`; on Fedora, `dnf install mesa-libGL libXrender`."
        )
    if isinstance(error, ImportError) and re.search(r"pyexpat.*undefined symbol", str(error)):
        return SetupError("cadquery has loaded an older libexpat than this Python needs. Import springcad before it.")
    return None
