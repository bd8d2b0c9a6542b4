"""Terminals that are not UTF-8."""

import io
import sys

import pytest

from quakebook.output import Column, Format, Table, present

ROWS = [{"place": "Ténès", "note": "Δ 5°"}]


def written(monkeypatch, output_format, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding, newline="")
    monkeypatch.setattr(sys, "stdout", stream)
    present(output_format, ROWS, Table(ROWS, [Column("place"), Column("note")]))
    stream.flush()
    return stream.buffer.getvalue()


@pytest.mark.parametrize("output_format", [Format.CSV, Format.JSON])
@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_data_stay_utf8(monkeypatch, output_format, encoding):
    assert written(monkeypatch, output_format, encoding) == written(monkeypatch, output_format, "utf-8")


def test_a_table_takes_the_nearest_letters_and_stays_in_line(monkeypatch):
    assert written(monkeypatch, Format.TABLE, "ascii") == b"place  note\n-----  ----\nTenes  D 5o\n"
