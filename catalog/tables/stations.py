"""Stations, their names and their instruments."""

from sqlmodel import Field

from catalog.tables.base import (
    Annotated,
    Sourced,
    by_line,
    flags,
    identity,
    not_negative,
    optional,
    position,
    required,
)


class Station(Annotated, table=True):
    """One site during one epoch. A placeholder is only mentioned by readings, and awaits its definition."""

    __tablename__ = "stations"
    __table_args__ = (*position(), *flags("is_placeholder"), by_line())

    station_id: int = identity()
    code: str | None = Field(default=None, index=True)
    network: str | None = None
    name: str
    qualifier: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    subsoil: str | None = None
    position_credit: str | None = None
    printed_position: str | None = None
    opened: str | None = None
    closed: str | None = None
    is_placeholder: int = 0
    merged_into: int | None = optional("stations.station_id")


class StationName(Sourced, table=True):
    __tablename__ = "station_names"
    __table_args__ = (by_line(),)

    station_name_id: int = identity()
    station_id: int = required("stations.station_id")
    name: str


class Instrument(Annotated, table=True):
    __tablename__ = "instruments"
    __table_args__ = (*not_negative("mass_kg", "period_s", "damping", "magnification", "friction"), by_line())

    instrument_id: int = identity()
    station_id: int = required("stations.station_id")
    kind: str | None = None
    component: str | None = None
    mass_kg: float | None = None
    period_s: float | None = None
    damping: float | None = None
    magnification: float | None = None
    friction: float | None = None
