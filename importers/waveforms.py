"""Seismograms in any format that ObsPy reads, as plain values, with what their headers say of positions."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalog.errors import InputError

# Recognising a pickle means loading it, which runs whatever code it holds.
_UNSAFE_FORMATS = frozenset({"PICKLE"})
_HORIZONTAL_CODES = frozenset("NE12RT")
_DEEPEST_KM = 1000.0  # older SAC files give the depth in metres


@dataclass(frozen=True)
class HeaderEvent:
    """What a header says of the earthquake. `time_s` counts from 1970."""

    time_s: float | None
    latitude: float
    longitude: float
    depth_km: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Waveform:
    """One unbroken piece of one channel. `start_s` counts from 1970; `channel` is `BHZ` or `00.BHZ`."""

    path: Path
    station: str
    network: str | None
    channel: str | None
    is_vertical: bool
    start_s: float
    interval_s: float
    samples: NDArray[np.float64]
    latitude: float | None
    longitude: float | None
    elevation_m: float | None
    event: HeaderEvent | None


def read_waveforms(path: Path) -> list[Waveform]:
    """Every trace of a file, which may be compressed or an archive. Header picks are not read."""
    from obspy.core.util.decorator import uncompress_file

    try:
        with path.open("rb") as stream:
            is_empty = not stream.read(1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", str(path)) from error
    if is_empty:
        raise InputError("the file is empty", path.name)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            traces = uncompress_file(_read_stream)(str(path))
            traces.merge(method=-1)  # joins only pieces that abut or repeat each other exactly
    except _UnknownFormatError:
        raise InputError("not a seismogram in any format that ObsPy reads", path.name) from None
    except Exception as error:  # ObsPy's readers raise all kinds, bare Exception among them
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        raise InputError(f"damaged seismogram: {cause}", path.name) from error
    waveforms = [_waveform(trace, path) for trace in traces if _is_time_series(trace)]
    if not waveforms:
        raise InputError("the file holds no evenly sampled trace", path.name)
    return waveforms


class _UnknownFormatError(Exception):
    pass


def _read_stream(file: str) -> Any:
    """`obspy.read` is avoided: it takes a name for a pattern or a URL, and tries pickle."""
    from obspy.core.util.base import ENTRY_POINTS
    from obspy.core.util.misc import buffered_load_entry_point

    for name, plugin in ENTRY_POINTS["waveform"].items():
        group = f"obspy.plugin.waveform.{name}"
        if name not in _UNSAFE_FORMATS and buffered_load_entry_point(plugin.dist.name, group, "isFormat")(
            file
        ):
            return buffered_load_entry_point(plugin.dist.name, group, "readFormat")(file)
    raise _UnknownFormatError


def _is_time_series(trace: Any) -> bool:
    sac = trace.stats.get("sac", {})
    is_even = sac.get("leven", 1) and sac.get("iftype", 1) == 1
    return bool(is_even and trace.data.dtype.kind in "iuf" and len(trace) > 1 and trace.stats.delta > 0)


def _waveform(trace: Any, path: Path) -> Waveform:
    stats = trace.stats
    (latitude, longitude, elevation_m), event = _positions(stats)
    return Waveform(
        path=path,
        station=stats.station.strip() or path.stem,
        network=stats.network or None,
        channel=".".join(filter(None, [stats.location, stats.channel])) or None,
        is_vertical=_is_vertical(stats),
        start_s=stats.starttime.timestamp,
        interval_s=float(stats.delta),
        samples=np.ma.filled(trace.data.astype(np.float64), np.nan),
        latitude=latitude,
        longitude=longitude,
        elevation_m=elevation_m,
        event=event,
    )


def _is_vertical(stats: Any) -> bool:
    """By the channel's code, else by SAC's inclination; a trace that says nothing is taken as vertical."""
    code = stats.channel[-1:].upper()
    if code == "Z" or code in _HORIZONTAL_CODES:
        return bool(code == "Z")
    inclination = _number(stats.get("sac", {}), "cmpinc")
    return inclination is None or abs(inclination - 90) > 45


def _number(header: Mapping[str, Any], key: str) -> float | None:
    # Through text, so that a 32-bit 52.8875 does not become 52.88750076.
    value = float(str(header[key])) if header.get(key) is not None else math.nan
    return value if math.isfinite(value) else None


def _numbers(header: Mapping[str, Any], *keys: str) -> list[float | None]:
    return [_number(header, key) for key in keys]


def _positions(stats: Any) -> tuple[list[float | None], HeaderEvent | None]:
    """The station's latitude, longitude and elevation, and the event, from the formats that hold them."""
    if "sac" in stats:
        return _numbers(stats.sac, "stla", "stlo", "stel"), _sac_event(stats)
    if "ah" in stats:
        station = _numbers(stats.ah.station, "latitude", "longitude", "elevation")
        place = _numbers(stats.ah.event, "latitude", "longitude", "depth")
        # AH writes zeros for what it does not know.
        event = _event(stats.ah.event.get("origin_time"), *place) if any(place) else None
        return station if any(station) else [None] * 3, event
    if "sh" in stats:
        return [None] * 3, _event(stats.sh.get("ORIGIN"), *_numbers(stats.sh, "LAT", "LON", "DEPTH"))
    if "gse2" in stats:
        latitude, longitude, elevation_km = _numbers(stats.gse2, "lat", "lon", "elev")
        if latitude is not None and abs(latitude) <= 90:
            return [
                latitude,
                longitude,
                None if elevation_km in (None, -0.999) else 1000 * (elevation_km or 0),
            ], None
    return [None] * 3, None


def _sac_event(stats: Any) -> HeaderEvent | None:
    origin, begin, latitude, longitude, depth = _numbers(stats.sac, "o", "b", "evla", "evlo", "evdp")
    time = None if origin is None else stats.starttime - (begin or 0.0) + origin
    return _event(time, latitude, longitude, depth / 1000 if depth and depth >= _DEEPEST_KM else depth)


def _event(
    time: Any, latitude: float | None, longitude: float | None, depth_km: float | None
) -> HeaderEvent | None:
    if latitude is None or longitude is None:
        return None
    return HeaderEvent(None if time is None else round(time.timestamp, 3), latitude, longitude, depth_km)
