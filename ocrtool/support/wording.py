"""Small helpers for messages."""


def counted(count: int, noun: str) -> str:
    """As in "1 box" and "1,200 boxes"."""
    plural = "es" if noun.endswith(("x", "s")) else "s"
    return f"{count:,} {noun}{plural * (count != 1)}"
