"""How long this process has waited for compiling, which no time limit counts."""

from time import monotonic


class CompilingTime:
    """Compilations nest, and numba runs one at a time."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._starts: list[float] = []

    def start(self) -> None:
        """A function is about to be compiled."""
        self._starts.append(monotonic())

    def end(self) -> None:
        """The latest is done."""
        started = self._starts.pop()
        if not self._starts:
            self.seconds += monotonic() - started


compiling_time = CompilingTime()
