import pytest

from catalog.values import Intensity, name_key


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("7-8", (7, 8, True)),
        ("vii – viii", (7, 8, True)),
        ("7,5", (7, 8, True)),
        ("V à III", (3, 5, True)),
        ("I", (1, 1, False)),
        ("F", (None, None, True)),
        ("not felt", (None, None, False)),
    ],
)
def test_intensities_read_as_ranges(text, expected):
    assert Intensity.parse(text) == expected
    assert Intensity.parse(str(Intensity.parse(text))) == expected


@pytest.mark.parametrize("text", ["", "13", "0", "-1", "V4", "7-8-9"])
def test_other_text_is_refused(text):
    with pytest.raises(ValueError, match="is not"):
        Intensity.parse(text)


def test_names_compare_without_accents_case_or_punctuation():
    assert name_key("Aïn-el-Turk") == name_key("AIN EL TURK") != name_key("Aïn Bessem")
