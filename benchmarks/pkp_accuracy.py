"""The core-phase inversion beside plain cross-correlation, on synthetics and on the Fiji records.

python benchmarks/pkp_accuracy.py [FOLDER OF THE FIJI RECORDS]
"""

import sys
import time
from pathlib import Path

import numpy as np
import obspy

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from analysis.core_phases import measure_core_phases
from quakebook.seismograms import read_event_records
from support.pkp_inversion import measure, score
from support.pkp_synthetics import cross_correlate, damped_sine, make_array, ricker, two_shocks

PULSES = (damped_sine, ricker, two_shocks) * 4
FIRST_SEED = 100  # the tests use lower ones
RUNS = 3


def describe(departures, tolerance):
    """A phase that was not measured counts as a miss."""
    within = (np.abs(departures) <= tolerance).mean()
    return f"{within:6.1%}, median {np.nanmedian(np.abs(departures)):.3f}, worst {np.nanmax(np.abs(departures)):.3f} s"


def synthetics():
    arrays = [make_array(FIRST_SEED + k, 20, pulse=pulse) for k, pulse in enumerate(PULSES)]
    ours, errors = np.concatenate([score(measure(array, runs=RUNS), array) for array in arrays], axis=1)
    records = [record for array in arrays for record in array]
    theirs = np.array([cross_correlate(record) - record.differentials_s for record in records])
    overlapping = np.array([record.overlaps for record in records])
    for name, chosen in (("overlapping", overlapping), ("separate", ~overlapping)):
        print(f"{chosen.sum()} {name} records")
        for column, quantity in enumerate(("BC - DF", "AB - BC")):
            print(f"  {quantity} within 0.05 s: inversion         {describe(ours[chosen, column], 0.05)}")
            print(f"  {'':22} cross-correlation {describe(theirs[chosen, column], 0.05)}")
        print(f"  t* within 0.1 s:       inversion         {describe(ours[chosen, 2], 0.1)}")
    covered = (np.abs(ours) <= 2 * errors).mean(axis=0)
    print("Truth within two stated errors: BC - DF {:.0%}, AB - BC {:.0%}, t* {:.0%}".format(*covered))


def header_pick(path):
    stats = obspy.read(path, headonly=True)[0].stats
    return stats.starttime.timestamp - float(stats.sac.b) + float(stats.sac.a)


def fiji(folder):
    started = time.process_time()
    found = read_event_records([folder])
    measurement = measure_core_phases(found.seismograms, found.hypocentre())
    print(
        f"\nFiji: {len(measurement.records)} records, 20 runs in {time.process_time() - started:.0f} s of CPU"
    )
    picks = np.array([header_pick(record.seismogram.file) for record in measurement.records])
    for name, times in (
        ("inversion", [each.bc.time_s.value if each.bc.time_s else np.nan for each in measurement.records]),
        ("ak135 alone", [each.bc.predicted_s for each in measurement.records]),
    ):
        offset = np.nanmedian(times - picks)
        agreeing = (np.abs(times - picks - offset) <= 0.2).sum()
        print(
            f"  {name}: {agreeing} of {np.isfinite(times).sum()} within 0.2 s of the picks, offset {offset:+.2f} s"
        )
    for name in ("bc_df_residual_s", "ab_bc_residual_s", "t_star_s"):
        values = [each.value for record in measurement.records if (each := getattr(record, name))]
        print(
            f"  {name}: {len(values)}, median {np.median(values):+.2f}, {min(values):+.2f} to {max(values):+.2f}"
        )
    print(f"  R_DF {measurement.df_ratio}\n  R_AB {measurement.ab_ratio}")
    for layer in measurement.inner_core:
        print(f"  {layer}, Q {layer.quality_factor}")


if __name__ == "__main__":
    synthetics()
    if sys.argv[1:]:
        fiji(sys.argv[1])
