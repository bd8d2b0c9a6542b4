import gzip
import pickle

import numpy as np
import obspy
import pytest
from obspy.io.sac import SACTrace

from catalog.errors import InputError
from importers.waveforms import HeaderEvent, read_waveforms
from support.pkp_synthetics import ORIGIN_S, make_record, write_record


@pytest.fixture
def record():
    return make_record(np.random.default_rng(0), "ONE", 149.0)


def test_sac_gives_samples_times_and_both_positions(record, tmp_path):
    (waveform,) = read_waveforms(write_record(record, tmp_path))
    assert (waveform.network, waveform.station, waveform.channel) == ("XX", "ONE", "BHZ")
    assert (waveform.latitude, waveform.longitude, waveform.elevation_m) == (0, 149, 120)
    assert (waveform.start_s - record.start_s, waveform.interval_s) == pytest.approx((0, 0.05), abs=1e-4)
    assert waveform.samples == pytest.approx(record.samples, rel=1e-6)
    assert waveform.event == HeaderEvent(ORIGIN_S, 0, 0, 500)


def test_a_depth_in_metres_is_recognised(record, tmp_path):
    assert read_waveforms(write_record(record, tmp_path, depth_km=33_000))[0].event.depth_km == 33


@pytest.mark.parametrize("file_format", ["MSEED", "AH", "SLIST", "SH_ASC"])
def test_positions_that_a_file_lacks_are_unknown(record, tmp_path, file_format):
    (waveform,) = read_waveforms(write_record(record, tmp_path, file_format))
    assert (waveform.station, waveform.latitude, waveform.event) == ("ONE", None, None)
    assert waveform.start_s == pytest.approx(record.start_s, abs=1e-3)


def test_gse2_without_positions(tmp_path):
    obspy.Trace(np.arange(100, dtype=np.int32), {"station": "ONE"}).write(str(tmp_path / "a"), "GSE2")
    assert read_waveforms(tmp_path / "a")[0].latitude is None


@pytest.mark.parametrize(
    ("channel", "inclination", "is_vertical"),
    [("BHZ", None, True), ("BHN", None, False), ("BH1", None, False), (None, 90, False), (None, None, True)],
)
def test_horizontal_components_are_told_apart(tmp_path, channel, inclination, is_vertical):
    sac = SACTrace(data=np.arange(9, dtype=np.float32))
    sac.kcmpnm, sac.cmpinc = channel, inclination
    sac.write(str(tmp_path / "a"))
    assert read_waveforms(tmp_path / "a")[0].is_vertical is is_vertical


def test_a_gap_stays_a_gap(record, tmp_path):
    path = write_record(record, tmp_path, "MSEED")
    start = obspy.UTCDateTime(record.start_s)
    obspy.read(path).cutout(start + 20, start + 25).write(str(path), "MSEED")
    assert [round(piece.start_s - record.start_s) for piece in read_waveforms(path)] == [0, 25]


def test_a_compressed_file_whose_name_looks_like_a_pattern(record, tmp_path):
    path = tmp_path / "one[1].sac.gz"
    path.write_bytes(gzip.compress(write_record(record, tmp_path).read_bytes()))
    assert len(read_waveforms(path)[0].samples) == 1600


def test_a_pickle_is_not_loaded(tmp_path):
    (tmp_path / "a").write_bytes(pickle.dumps(obspy.Stream([obspy.Trace(np.arange(9.0))]), protocol=2))
    with pytest.raises(InputError, match="not a seismogram"):
        read_waveforms(tmp_path / "a")


@pytest.mark.parametrize("kept", [0, 10, 700])
def test_a_truncated_file_is_an_error_that_names_it(record, tmp_path, kept):
    path = write_record(record, tmp_path)
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match=r"^ONE\.sac: "):
        read_waveforms(path)
