"""Damaged files end in records, findings or a message. QUAKEBOOK_FUZZ_ROUNDS=100 makes the run a long one."""

import os
import random
from importlib.resources import files

import pytest

from importers import ImportOptions
from support.agency import ISF, QUAKEML
from support.fuzzing import damaged, damaged_values, rehearse_import

ROUNDS = range(int(os.environ.get("QUAKEBOOK_FUZZ_ROUNDS", "1")))
WINDOW_LINES = 150


def seeds(fuzz_round, count):
    return range(fuzz_round * count, (fuzz_round + 1) * count)


def assert_orderly(refusals, name):
    assert None in refusals.values()
    for seed, refusal in refusals.items():
        assert refusal is None or (refusal.startswith(name) and refusal.count("\n") <= 1), seed


@pytest.mark.parametrize("fuzz_round", ROUNDS)
@pytest.mark.parametrize(
    ("format_name", "sample", "damage", "may_be_refused"),
    [
        ("isf", ISF, damaged, False),
        ("quakeml", QUAKEML, damaged, True),
        ("quakeml", QUAKEML, damaged_values, False),
    ],
    ids=["isf", "xml", "quakeml"],
)
def test_agency_files(catalog, tmp_path, format_name, sample, damage, may_be_refused, fuzz_round):
    refusals = {
        seed: rehearse_import(catalog, tmp_path / "damaged", damage(sample, seed), format_name)
        for seed in seeds(fuzz_round, 40)
    }
    assert_orderly(refusals, "damaged")
    assert may_be_refused or set(refusals.values()) == {None}


@pytest.mark.parametrize("fuzz_round", ROUNDS)
def test_bulletin_text(catalog, tmp_path, fuzz_round):
    lines = (files("quakebook") / "data/bulletin-1925-extract.txt").read_text("utf-8").split("\n")
    texts = {seed: damaged("\n".join(lines), seed) for seed in seeds(fuzz_round, 1)}
    for seed in seeds(fuzz_round, 20):
        start = random.Random(seed).randrange(len(lines) - WINDOW_LINES)
        texts[-seed - 1] = damaged("\n".join(lines[start : start + WINDOW_LINES]), seed)
    options = ImportOptions(date="1920-12-16")
    refusals = {
        seed: rehearse_import(catalog, tmp_path / "damaged", text, "bulletin", options)
        for seed, text in texts.items()
    }
    assert_orderly(refusals, "damaged")
