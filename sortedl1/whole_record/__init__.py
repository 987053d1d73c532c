"""A whole lead, measured and reconstructed window by window, and its export."""

from sortedl1.whole_record.export import save_errors, save_lead
from sortedl1.whole_record.result import LeadResult, WindowScore
from sortedl1.whole_record.run import LeadRun, reconstruct_lead

__all__ = ["LeadResult", "LeadRun", "WindowScore", "reconstruct_lead", "save_errors", "save_lead"]
