"""The releases of PyPSA at which its optimiser's rules changed."""

import re
from typing import NamedTuple

from ucverify.errors import InputError


class Version(NamedTuple):
    major: int
    minor: int
    patch: int = 0

    @property
    def is_newer_than_known(self) -> bool:
        return Version(self.major, self.minor) > NEWEST

    @property
    def ignores_the_sign_of_loads(self) -> bool:
        return Version(1, 0) <= self < Version(1, 2, 2)

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}"


OLDEST = Version(0, 26)
NEWEST = Version(1, 4)

RAMP_SERIES_WHEN_COMMITTABLE = Version(1, 0)
STATIC_SET_POINTS_BESIDE_SERIES = Version(1, 0)  # they count if any component of the kind has a series of them
STATIC_SET_POINTS = Version(1, 2)
FIRST_SNAPSHOT_RAMPS = Version(1, 1)
START_LIMITS_WITHOUT_RAMPS = Version(1, 1)
DOWN_TIME_WINS = Version(1, 4)  # and only a committable component has a history
INACTIVE_BRANCHES_OPEN_LOOPS = Version(1, 4)

# Earlier releases keep such a column, but their optimiser never looks at it.
IN_FORCE_SINCE = {
    **{
        (kind, "active"): Version(0, 31)
        for kind in ("generators", "loads", "storage_units", "stores", "links", "lines", "transformers")
    },
    ("stores", "e_set"): Version(1, 0),
    ("generators", "p_init"): Version(1, 1),
    ("links", "p_init"): Version(1, 1),
    ("storage_units", "p_set"): Version(1, 1),
    ("stores", "p_set"): Version(1, 2),
    ("transformers", "phase_shift"): Version(1, 3),
    ("lines", "v_ang_max"): Version(1, 4),
    ("transformers", "v_ang_max"): Version(1, 4),
}


def parse_version(text: str) -> Version:
    """A network that states none was not saved by PyPSA, and gets the newest rules."""
    if not text:
        return NEWEST
    numbers = re.match(r"\s*v?(\d{1,4})\.(\d{1,4})(?:\.(\d{1,4}))?", text)
    if numbers is None:
        raise InputError(f"pypsa_version: must be a version such as {NEWEST}.0, not {text!r}")
    return Version(int(numbers[1]), int(numbers[2]), int(numbers[3] or 0))
