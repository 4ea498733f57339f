"""Small pieces of text that messages, tables and pages share."""


def counted(count: int, noun: str) -> str:
    """As in "1 unit" or "1,000 units"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def printable(text: object) -> str:
    """The text with control characters, line ends and direction marks spelt out, so that it is safe to show."""
    return "".join(char if char.isprintable() else char.encode("unicode_escape").decode() for char in str(text))
