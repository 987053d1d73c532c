"""A study running behind a page. It works only while someone is looking at it."""

import io
import logging
import threading
import time
from contextlib import closing

from sortedl1.errors import InputError
from sortedl1.studies.results import Results, load_results
from sortedl1.studies.running import continue_study
from sortedl1.studies.study import Study

# Longer than the minute to which browsers slow the timers of a hidden tab.
UNWATCHED_SECONDS = 75.0
# One study takes every core, so a second visitor's waits for it.
_ONE_STUDY_AT_A_TIME = threading.Lock()


class BackgroundRun:
    """Starts at once. `watch` keeps it going, and wakes it if it had paused unwatched."""

    def __init__(self, study: Study) -> None:
        self.study, self.total = study, study.count()
        self.done = 0
        self.waiting = self.cancelled = False
        self.error: str | None = None
        self._file = io.BytesIO()
        self._thread = threading.Thread()
        self._results: Results | None = None
        self.watch()

    @property
    def active(self) -> bool:
        """Whether more results are to come."""
        return self.done < self.total and not self.cancelled and self.error is None

    def watch(self) -> None:
        """Say that the results are still wanted."""
        self._last_watched = time.monotonic()
        if self.active and not self._thread.is_alive():
            self._thread = threading.Thread(target=self._work, name="study", daemon=True)
            self._thread.start()

    def cancel(self) -> None:
        """Stop the workers, and keep what they have done."""
        self.cancelled = True

    def resume(self) -> None:
        """Go on after a cancellation or an error."""
        self.cancelled, self.error = False, None
        self.watch()

    def content(self) -> bytes:
        """The results file as it stands."""
        return self._file.getvalue()

    def results(self) -> Results | None:
        """The trials so far, if there are any."""
        if self.done > (self._results.done if self._results else 0):
            self._results = load_results(self.content())
        return self._results

    def _wanted(self) -> bool:
        return not self.cancelled and time.monotonic() - self._last_watched < UNWATCHED_SECONDS

    def _work(self) -> None:
        while not _ONE_STUDY_AT_A_TIME.acquire(timeout=0.2):
            self.waiting = True
            if not self._wanted():
                return
        self.waiting = False
        try:
            with closing(continue_study(self.study, self._file)) as counts:
                for done in counts:
                    self.done = done
                    if not self._wanted() or not threading.main_thread().is_alive():
                        break
        except (InputError, OSError) as error:
            self.error = str(error)
        except Exception:
            logging.getLogger(__name__).exception("A study failed")
            self.error = "The study failed unexpectedly; the server's log has the details."
        finally:
            _ONE_STUDY_AT_A_TIME.release()
