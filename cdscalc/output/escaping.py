"""Users' text, made safe to show."""

import unicodedata


def printable(text: str) -> str:
    """Control characters as visible escapes, so that text cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(
        char if char.isprintable() or unicodedata.category(char) == "Zs" else ascii(char)[1:-1]
        for char in text
    )
