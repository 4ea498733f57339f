"""Numbers and places as people write them."""

PLACE_WIDTH = 200  # a place such as `sheet Results A1:K25` is needed in full, to be picked
_LARGEST_WHOLE = 1e15  # spreadsheets would round a longer whole number


def tidy(number: float) -> float | int:
    """455 for 455.0: the same value, without a needless decimal."""
    if number == int(number) and abs(number) < _LARGEST_WHOLE:
        return int(number)
    return number
