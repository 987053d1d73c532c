"""What the Whole record page keeps for a visitor between its runs."""

from dataclasses import dataclass

from dashboard.kit.state_by_type import session_state_of
from dashboard.views.studies.whole_record.lead_runs import LeadRuns


@dataclass
class PageState:
    lead_runs: LeadRuns | None = None
    choice_key: str | None = None  # identifies the settings with which the runs began
    start_requested: bool = False
    has_started: bool = False  # until then, the page shows a preview
    failure: str | None = None
    shown_window: int | None = None

    def request_start(self) -> None:
        self.start_requested = self.has_started = True


def page_state() -> PageState:
    return session_state_of(PageState)
