"""Stations from FDSN StationXML: each epoch with its site, and the sensor of each channel."""

from collections.abc import Iterator

from catalog.errors import InputError
from catalog.records import InstrumentRecord, Record, StationRecord
from importers.agency.fields import Fields, known, unreadable
from importers.agency.readings import component_of
from importers.agency.xml_stream import Node, root_name, stream_nodes, text_chunks
from importers.agency.xml_times import read_time
from importers.options import ImportOptions
from importers.source_file import SourceFile


def recognises(source: SourceFile) -> bool:
    return root_name(source) == "FDSNStationXML"


def read(source: SourceFile, options: ImportOptions) -> Iterator[Record]:
    network, count, fields = None, 0, Fields()
    for node in stream_nodes(text_chunks(source), source.name, "Station", {"Channel"}, context={"Network"}):
        if node.tag == "Network":
            network = node.values.get("@code")
            continue
        count += 1
        if "@code" not in node.values:
            yield unreadable(node.line, "the station has no code")
            continue
        station = _station(node, f"station {count} of line {node.line}", network, fields)
        yield station
        yield from (_instrument(channel, station.key, fields) for channel in node.children)
        yield from fields.findings(node.line)
    if not count:
        raise InputError("there is no <Station> in it; ask the service for level=station", source.name)


def _station(node: Node, key: str, network: str | None, fields: Fields) -> StationRecord:
    get = node.values.get
    latitude, longitude = fields.position(get("Latitude"), get("Longitude"))
    opened, closed = (read_time(get(name), fields) for name in ("@startDate", "@endDate"))
    return StationRecord(
        line=node.line,
        key=key,
        code=get("@code"),
        network=network,
        name=get("Site/Name"),
        latitude=latitude,
        longitude=longitude,
        elevation_m=fields.number(get("Elevation"), "elevation_m"),
        subsoil=get("Geology"),
        opened_s=opened.best if opened else None,
        closed_s=closed.best if closed else None,
        remark=get("Description"),
        extra=known(country=get("Site/Country"), town=get("Site/Town"), vault=get("Vault")) or None,
    )


def _instrument(channel: Node, station: str, fields: Fields) -> InstrumentRecord:
    get = channel.values.get
    return InstrumentRecord(
        line=channel.line,
        station=station,
        kind=get("Sensor/Description") or get("Sensor/Model") or get("Sensor/Type"),
        component=component_of(get("@code")),
        extra=known(
            channel=get("@code"),
            location=get("@locationCode"),
            opened=get("@startDate"),
            closed=get("@endDate"),
            sample_rate_hz=fields.number(get("SampleRate"), "sample_rate_hz"),
            sensitivity=fields.number(get("Response/InstrumentSensitivity/Value"), "sensitivity"),
            sensitivity_unit=get("Response/InstrumentSensitivity/InputUnits/Name"),
        ),
    )
