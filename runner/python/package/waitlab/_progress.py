"""A line on standard error that shows how long work is going."""

import sys
import time

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.25
_BAR_WIDTH = 30

_is_wanted: bool | None = None


def show_progress(wanted: bool | None = True) -> None:
    """Turns progress on or off. With None, as at the start, it shows on a terminal and in a notebook."""
    global _is_wanted
    _is_wanted = wanted


def _is_watched() -> bool:
    if sys.stderr is None:
        return False
    if _is_wanted is not None:
        return _is_wanted
    return "ipykernel" in sys.modules or sys.stderr.isatty()


class Bar:
    """One job's line. It appears only once the job has taken a moment."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._started = time.monotonic()
        self._next_draw = self._started + _QUIET_SECONDS
        self._width = 0

    def show(self, progress: tuple[int, int | None] | None) -> None:
        now = time.monotonic()
        if now < self._next_draw or not _is_watched():
            return
        self._next_draw = now + _REDRAW_SECONDS
        done, total = progress or (0, None)
        if total:
            share = min(done / total, 1.0)
            amount = f" [{'#' * round(share * _BAR_WIDTH):{_BAR_WIDTH}}] {share:.0%}"
        else:
            amount = f" {done:,} so far" if done else ""
        self._draw(f"{self._label}{amount} ({now - self._started:.0f} s)")

    def close(self) -> None:
        if self._width:
            self._draw("", end="\r")

    def _draw(self, line: str, end: str = "") -> None:
        self._width = max(self._width, len(line))
        print(f"\r{line:{self._width}}", end=end, file=sys.stderr, flush=True)
