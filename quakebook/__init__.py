"""The front door: commands, reports, figures and exports."""
