"""What an agency's phase and channel codes mean."""

from catalog.values.phases import parse_label


def phase_of(label: str | None) -> str | None:
    return parse_label(label).phase if label else None


def component_of(channel: str | None) -> str | None:
    """The last letter of a channel code, where it names a direction."""
    return channel[-1].upper() if channel and channel[-1] in "ZNEzne" else None
