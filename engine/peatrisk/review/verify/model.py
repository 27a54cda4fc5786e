"""What a verification found."""

from dataclasses import dataclass, field


@dataclass
class Verification:
    """Sentences for the reader. Anything in `unchecked` keeps the report from counting as verified.

    With `figures_only`, the pages went unchecked only because another release wrote them.
    """

    differences: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    checked: list[str] = field(default_factory=list)
    pack: list[str] = field(default_factory=list)
    figures_only: bool = False

    def settle(self, differences: list[str], agreement: str) -> None:
        """Note what one check found, or else that it passed."""
        self.differences += differences
        self.checked += [] if differences else [agreement]


def first(findings: list[str], most: int, what: str) -> list[str]:
    return findings[:most] + [f"And {len(findings) - most:,} more {what}."] * (len(findings) > most)


def quoted(text: str, most: int = 160) -> str:
    return f"“{text[:most]}{'…' * (len(text) > most)}”" if text else "nothing"
