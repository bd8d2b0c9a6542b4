from hypothesis import given
from hypothesis import strategies as st

from quakebook.output import BarChart, Column, Table
from quakebook.output.text import guard_formula


def plain(block, width):
    return [line.plain for line in block.lines(width)]


@given(
    st.lists(st.tuples(st.text("ab [/]", max_size=150), st.integers(0, 10**12)), min_size=1, max_size=4),
    st.integers(40, 120),
)
def test_a_table_fits_its_width_and_cuts_no_number(values, width):
    rows = [{"text": text, "first": number, "second": -number} for text, number in values]
    lines = plain(Table(rows, [Column("text", wrap=True), Column("first"), Column("second")]), width)
    assert max(map(len, lines)) <= width
    assert all(str(-number) in " ".join(lines).split() for _, number in values)


def test_optional_columns_give_way_from_the_right():
    table = Table(
        [{"a": "x" * 20, "b": "y" * 20, "c": "z" * 20}],
        [Column("a"), Column("b", optional=True), Column("c", optional=True)],
    )
    assert plain(table, 50)[0].split() == ["a", "b"]


def test_bars_are_in_proportion_and_zero_has_none():
    assert [line.count("█") for line in plain(BarChart("abc", [10, 5, 0]), 80)] == [60, 30, 0]


def test_only_text_that_a_spreadsheet_would_run_is_guarded():
    assert [guard_formula(text) for text in ("=A1", "-2+3", "@x", "-12.5", "-2149-07-02", "Ténès")] == [
        "'=A1",
        "'-2+3",
        "'@x",
        "-12.5",
        "-2149-07-02",
        "Ténès",
    ]
