"""What the readers have to tell the user besides errors."""

from collections.abc import Hashable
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
    """What may have made the demand, the track or a plan wrong. Every result carries these."""
    files: list[Path] = field(default_factory=list)
    _topics: set[Hashable] = field(default_factory=set)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str, topic: Hashable = None) -> None:
        """Of the warnings on one `topic`, only the first is kept."""
        if (topic or text) not in self._topics:
            self._topics.add(topic or text)
            self.warnings.append(text)
