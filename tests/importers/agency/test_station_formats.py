import obspy
import pytest

from catalog.records import EventRecord, InstrumentRecord, MagnitudeRecord, OriginRecord, StationRecord
from support.agency import findings, only, read_file, read_text


@pytest.fixture(scope="module")
def inventory():
    return obspy.read_inventory()


@pytest.mark.parametrize("settings", [{"format": "STATIONXML"}, {"format": "STATIONTXT", "level": "station"}])
def test_stations_agree_with_obspy(tmp_path, inventory, settings):
    inventory.write(str(tmp_path / "stations"), **settings)
    ours = only(read_file(tmp_path / "stations"), StationRecord)
    assert [
        (s.network, s.code, s.name, s.latitude, s.longitude, s.elevation_m, s.opened_s) for s in ours
    ] == [
        (network.code, s.code, s.site.name, s.latitude, s.longitude, s.elevation, s.start_date.timestamp)
        for network in inventory
        for s in network
    ]


@pytest.mark.parametrize("settings", [{"format": "STATIONXML"}, {"format": "STATIONTXT", "level": "channel"}])
def test_each_channel_is_an_instrument(tmp_path, inventory, settings):
    inventory.write(str(tmp_path / "stations"), **settings)
    records = read_file(tmp_path / "stations")
    channels = [channel for network in inventory for station in network for channel in station]
    instruments = only(records, InstrumentRecord)
    assert [each.extra["channel"] for each in instruments] == [channel.code for channel in channels]
    assert {each.station for each in instruments} == {station.key for station in only(records, StationRecord)}


def test_fdsn_events_with_a_damaged_line(tmp_path):
    records = read_text(
        tmp_path,
        "#EventID | Time | Latitude | Longitude | Depth/km | Author | Catalog | Contributor | ContributorID"
        " | MagType | Magnitude | MagAuthor | EventLocationName\n"
        "a1|2003-05-21T18:44:20.1|36.9|3.6||ONE|||7|Mw|6.8|TWO|Northern Algeria\n"
        "a2|2003-05-21\n",
    )
    (event,), (origin,) = only(records, EventRecord), only(records, OriginRecord)
    assert (event.source_key, event.name, str(event.time)) == (
        "a1",
        "Northern Algeria",
        "2003-05-21T18:44:20.1",
    )
    assert (origin.latitude, origin.depth_km, only(records, MagnitudeRecord)[0].author) == (36.9, None, "TWO")
    assert findings(records) == [(3, "unreadable_line")]
