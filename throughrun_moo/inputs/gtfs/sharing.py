"""Which lines share track, and which have `separate_track`."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, groupby

from throughrun_moo.inputs.gtfs.evidence import Evidence
from throughrun_moo.inputs.gtfs.lines import Outline
from throughrun_moo.inputs.gtfs.paths import Section

Pair = tuple[Outline, Outline]


class Sharing:
    """Lines that list the same section share it only if the feed shows one track.

    Args:
        lines: In the order listed.
        evidence: On their routes.
    """

    def __init__(self, lines: Sequence[Outline], evidence: Evidence) -> None:
        self._lines = lines
        self._grounds: dict[Pair, dict[Section, str | None]] = {}
        """For each two lines, and each section that both list, why it is one track."""
        for one, other in combinations(lines, 2):
            routes = one.route.name, other.route.name
            if common := set(one.sections).intersection(other.sections):
                self._grounds[one, other] = {s: evidence.same_track(*routes, s) for s in common}

        # The key holds for a whole line, so it goes to the one that loses least by it.
        self.separate: set[Outline] = set()
        while clashes := [pair for pair in self._sharing() if None in self._grounds[pair].values()]:
            involved = [line for pair in clashes for line in pair]
            chosen = min(involved[::-1], key=lambda line: (self._loss(line), -involved.count(line)))
            self.separate.add(chosen)

    def users(self, line: Outline, section: Section) -> list[Outline]:
        """The lines on the track that a line has for a section, itself among them."""
        if line in self.separate:
            return [line]
        return [one for one in self._lines if one not in self.separate and section in one.sections]

    def account(self) -> list[str]:
        """A sentence on each shared stretch, and on each two lines that are kept apart."""
        return [*self._shared_stretches(), *self._kept_apart()]

    def _shared_stretches(self) -> Iterator[str]:
        for line in self._lines:
            start = 0
            for users, same in groupby(line.sections, partial(self.users, line)):
                sections = list(same)
                if users[0] is line and len(users) > 1:
                    grounds = {self._grounds[line, one][s] for one in users[1:] for s in sections}
                    yield (
                        f"{line.path[start]} to {line.path[start + len(sections)]} is shared "
                        f"track, by {' or '.join(sorted(filter(None, grounds)))}: "
                        f"{'; '.join(one.name for one in users)}."
                    )
                start += len(sections)

    def _kept_apart(self) -> Iterator[str]:
        for pair, grounds in self._grounds.items():
            both = " and ".join(line.name for line in pair)
            separate = " and ".join(line.name for line in pair if line in self.separate)
            if unshown := sum(ground is None for ground in grounds.values()):
                yield (
                    f"{both} run side by side over {unshown} section(s), where neither stops nor "
                    f"shapes show one track. So separate_track is set for {separate}."
                )
            if separate and unshown < len(grounds):
                yield (
                    f"{both} do share {len(grounds) - unshown} section(s), but separate_track "
                    f"holds for the whole of {separate}, so the model has them apart there too."
                )

    def _sharing(self) -> list[Pair]:
        return [pair for pair in self._grounds if self.separate.isdisjoint(pair)]

    def _loss(self, line: Outline) -> int:
        pairs = (pair for pair in self._sharing() if line in pair)
        return sum(ground is not None for pair in pairs for ground in self._grounds[pair].values())
