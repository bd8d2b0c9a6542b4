import pytest

from analysis.queries.structure.csv_table import read_measurements
from catalog.errors import InputError


def read(tmp_path, content):
    path = tmp_path / "picks.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_measurements(path, ("distance_km", "time_s"), ("time_error_s",))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_french_spreadsheet_is_read(tmp_path, encoding):
    text = "# relevé\r\nStation;Distance_km;time_s\r\nSétif;120,5;21,8\r\n\r\nNA;60;11\r\n"
    table = read(tmp_path, text.encode(encoding))
    assert table[["station", "distance_km", "line"]].to_numpy().tolist() == [
        ["Sétif", 120.5, 3],
        ["NA", 60, 5],
    ]


def test_degrees_become_kilometres(tmp_path):
    assert read(tmp_path, "distance_deg,travel_time_s\n1,20\n")["distance_km"][0] == pytest.approx(
        111.195, abs=1e-3
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("distance_km,time_s\n", "no rows"),
        ("distance_km,t\n1,2\n", "line 1: the header lacks time_s"),
        ("distance_km,time_s,time_s\n1,2,3\n", "comes twice"),
        ("distance_km,time_s\n1,2\n120,5,21,8\n", "line 3: 4 cells"),
        ("distance_km,time_s\n1,2\n3,l2\n", "line 3: time_s is 'l2'"),
        ("distance_km,time_s\n1,nan\n", "line 2: time_s is 'nan'"),
        ("distance_km,time_s\n1\n", "line 2: time_s is empty"),
        ("distance_km,time_s\n-1,2\n", "cannot be negative"),
        ('distance_km,time_s\n1,"2\n', "not a CSV"),
        (b"PK\x03\x04\0\0", "binary"),
    ],
)
def test_a_fault_names_its_line(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)
