"""Fits words to a width before any font is loaded."""

from collections.abc import Iterable

MM_PER_POINT = 25.4 / 72

# In ems, and a little over those of DejaVu Sans.
_WIDTHS = dict.fromkeys(" ijlI.,:;'·|", 0.32) | dict.fromkeys("frt()-/", 0.41) | dict.fromkeys("mwMW%@", 1.0)


def width_mm(text: str, points: float) -> float:
    ems = sum(_WIDTHS.get(letter, 0.76 if letter.isupper() else 0.64 if letter.isascii() else 0.9) for letter in text)
    return ems * points * MM_PER_POINT


def clipped(text: str, room_mm: float, points: float) -> str:
    """The text on one line, cut short if it must be."""
    text = " ".join(text.split())
    if width_mm(text, points) <= room_mm:
        return text
    text = text[:300]
    while text and width_mm(f"{text}…", points) > room_mm:
        text = text[:-1]
    return f"{text.rstrip()}…"


def wrapped(items: Iterable[str], room_mm: float, points: float, between: str = " ", most: int = 3) -> list[str]:
    """Lines that break only between items."""
    lines: list[str] = []
    for item in items:
        if lines and width_mm(joined := f"{lines[-1]}{between}{item}", points) <= room_mm:
            lines[-1] = joined
        else:
            lines.append(item)
    lines[most - 1 :] = [between.join(lines[most - 1 :])] if lines[most - 1 :] else []
    return [line if width_mm(line, points) <= room_mm else clipped(line, room_mm, points) for line in lines]
