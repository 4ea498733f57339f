"""Check unit-commitment schedules, prove their optimality gap, and regression-test solvers."""

from pkgutil import extend_path

import lazy_loader

# Inside a checkout this folder hides the installed one, which holds models, heuristics and cases.
__path__ = extend_path(__path__, __name__)

# The public names are listed in __init__.pyi. They load on first use, so a command pays only for what it needs.
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name == "__version__":
        from importlib.metadata import version

        return version(__name__)
    return _load(name)
