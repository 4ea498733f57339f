"""How much a file may hold. Each limit is checked before the memory is spent."""

from ucverify.errors import InputError

MAX_BYTES = 200_000_000
MAX_CELLS = 20_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 50_000
MAX_TABLES = 1_000  # sheets, variables, or tables on one sheet
MAX_CONTAINERS = 2_000_000  # JSON lists and objects, which cost far more memory than their two bytes


class TooLargeError(InputError):
    """A limit was passed."""


def limit(count: int, most: int, what: str) -> None:
    """Refuse a file that holds more than `most` of something."""
    if count > most:
        raise TooLargeError(f"too large: it holds more than {most:,} {what}")
