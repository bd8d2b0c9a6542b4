"""Running the rules over a catalogue, and listing what they have found."""

from analysis.queries.checks.listing import open_findings
from analysis.queries.checks.running import CheckResult, check_catalog, rule_summaries

__all__ = ["CheckResult", "check_catalog", "open_findings", "rule_summaries"]
