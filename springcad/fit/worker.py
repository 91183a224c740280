"""The child process: pickled jobs in, pickled messages out."""

import faulthandler
import pickle
import sys

from springcad.child import connect
from springcad.errors import SetupError, SpringcadError, advise

_GRACE = 10.0
"""The child ends itself this many seconds after a job's time limit, should the parent not have ended it."""


def main() -> None:
    """Measure each job that the parent sends, and send back its progress and its outcome."""
    send = connect()
    scene = None
    try:
        while True:
            job, time_limit = pickle.load(sys.stdin.buffer)
            faulthandler.dump_traceback_later(time_limit + _GRACE, exit=True)
            if scene is None:
                send("progress", ("Loading the geometry kernel", 0, 1))
                from springcad.fit.scene import Scene

                scene = Scene()
            send("outcome", scene.measure(job, lambda *state: send("progress", state)))
            faulthandler.cancel_dump_traceback_later()
    except EOFError:
        pass
    except ImportError as error:
        send("refusal", advise(error) or SetupError(f"The CAD kernel cannot be loaded: {error}."))
    except SpringcadError as error:
        send("refusal", error)
    except Exception as error:
        send("failure", f"{type(error).__name__}: {error}")


if __name__ == "__main__":
    main()
