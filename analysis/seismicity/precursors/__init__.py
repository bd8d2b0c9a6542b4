"""Whether the count of small shocks rose before a large one."""

from analysis.seismicity.precursors.scan import PrecursorScan, Trial, scan_precursors
from analysis.seismicity.precursors.verdict import Verdict, judge

__all__ = ["PrecursorScan", "Trial", "Verdict", "judge", "scan_precursors"]
