"""Numbers and angles as a French printer sets them."""

import re

NUMBER = r"\d{1,9}(?:[.,]\d{1,9})?"
DITTO_MARKS = ("»", "«", '"', "id.", "id", "Id.")

_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[. ]\d{3})+(?:,\d+)?")
# The decimals may follow their unit, as in 35°,61 and 13",50.
_DECIMALS_AFTER_UNIT = re.compile(r"(?<=\d) ?(?:[°'\"]|\^\{[hms]\}) ?, ?(?=\d)")
_TIME_UNITS = re.compile(r"\d ?(?:\^\{h\}|h)")


def decimal(text: str) -> float:
    """A number whose comma or point marks the decimals."""
    if not re.fullmatch(NUMBER, text):
        raise ValueError(f"'{text}' is not a number")
    return float(text.replace(",", "."))


def grouped(text: str) -> float:
    """A number that may be large, so that `1.300` is thirteen hundred."""
    return decimal(re.sub("[. ]", "", text) if _THOUSANDS.fullmatch(text) else text)


def last_place(text: str) -> float:
    """What one unit of a number's last digit is worth."""
    return 10.0 ** -len(re.sub(r"^\d*[.,]?", "", text))


def join_decimals(text: str) -> str:
    return _DECIMALS_AFTER_UNIT.sub(",", text)


def angle(text: str, hemisphere: str, limit: float) -> float:
    """Signed degrees from `48°14'53"`, `8°38,7'`, or a longitude in time such as `0h01m58,4s`."""
    joined = join_decimals(text)
    parts = re.findall(NUMBER, joined)
    if not 1 <= len(parts) <= 3 or re.sub(rf"{NUMBER}|\^\{{[hms]\}}|[hms°'\" .]", "", joined):
        raise ValueError("it is not in degrees, minutes and seconds")
    values = [decimal(part) for part in parts]
    if any(value > 60 for value in values[1:]) or any(value % 1 for value in values[:-1]):
        raise ValueError("its minutes or seconds are out of range")
    if len(parts) == 2 and '"' in joined and "'" not in joined:
        raise ValueError("it has seconds but no minutes")
    degrees: float = sum(value / 60**place for place, value in enumerate(values))
    degrees *= 15 if _TIME_UNITS.search(text) else 1
    if degrees > limit:
        raise ValueError(f"it is over {limit:g}°")
    return round(-degrees if hemisphere in ("S", "W", "O") else degrees, 6)
