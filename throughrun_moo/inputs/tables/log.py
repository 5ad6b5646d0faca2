"""What the readers have to tell the user besides errors."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Log:
    source: str
    """The scenario, as the user named it."""
    folder: Path
    """Where the scenario's paths start."""
    readings: list[str] = field(default_factory=list)
    """How each file was understood."""
    notes: list[str] = field(default_factory=list)
    """What was left out or assumed. Every command shows these."""
    warnings: list[str] = field(default_factory=list)
    """What may have made the demand wrong. Every result carries these."""
    files: list[Path] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
