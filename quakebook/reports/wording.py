"""How every report writes a position and rounds a value."""


def position_text(latitude: float, longitude: float, form: str = ".3f") -> str:
    return f"{abs(latitude):{form}}° {'NS'[int(latitude < 0)]}, {abs(longitude):{form}}° {'EW'[int(longitude < 0)]}"


def rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits)
