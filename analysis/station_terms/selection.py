"""Which residuals enter a solution for station terms."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Selection:
    """An event whose depth or magnitude is unknown fails a limit on it."""

    phase: str = "P"
    distance_deg: tuple[float, float] = (0.0, 180.0)
    skipped_deg: tuple[float, float] | None = None
    deeper_than_km: float | None = None
    larger_than: float | None = None

    def of_events(self, events: pd.DataFrame) -> pd.DataFrame:
        """The rows that pass, from a frame with depth_km and magnitude."""
        for column, limit in (("depth_km", self.deeper_than_km), ("magnitude", self.larger_than)):
            if limit is not None:
                events = events[events[column].astype(float) > limit]
        return events

    def of_readings(self, residuals: pd.DataFrame) -> pd.DataFrame:
        """The rows that pass, from a frame with distance_deg."""
        passes = residuals["distance_deg"].between(*self.distance_deg)
        if self.skipped_deg:
            passes &= ~residuals["distance_deg"].between(*self.skipped_deg, inclusive="neither")
        return residuals[passes]

    def __str__(self) -> str:
        parts = [f"{self.phase} at {self.distance_deg[0]:g}-{self.distance_deg[1]:g}°"]
        if self.skipped_deg:
            parts.append(f"without {self.skipped_deg[0]:g}-{self.skipped_deg[1]:g}°")
        if self.deeper_than_km is not None:
            parts.append(f"deeper than {self.deeper_than_km:g} km")
        if self.larger_than is not None:
            parts.append(f"M > {self.larger_than:g}")
        return ", ".join(parts)


# Dorbath asks for deep events and gives no figure: 70 km is the usual foot of the shallow ones.
DORBATH_PKIKP = Selection(
    phase="PKPdf",
    distance_deg=(110.0, 180.0),
    skipped_deg=(137.0, 150.0),
    deeper_than_km=70.0,
    larger_than=5.5,
)
PRESETS = {"dorbath": DORBATH_PKIKP}
