"""The inner core's velocity and attenuation against the turning depth of DF.

The whole BC - DF residual and t* are put in the inner core, because the two rays are close everywhere else.
The values are averages along the rays that turn in each bin, not the properties of that layer.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from analysis.core_phases.results import Estimate, InnerCoreBin, RecordMeasurement

BIN_KM = 50.0


def bin_by_turning_depth(records: Sequence[RecordMeasurement]) -> tuple[InnerCoreBin, ...]:
    bins = defaultdict(list)
    for record in records:
        velocity, attenuation = record.velocity_perturbation_percent, record.attenuation
        if velocity and attenuation:
            bins[record.prediction.turning_depth_km // BIN_KM].append((velocity, attenuation))
    return tuple(
        InnerCoreBin(index * BIN_KM, (index + 1) * BIN_KM, len(pairs), *map(_mean, zip(*pairs, strict=True)))
        for index, pairs in sorted(bins.items())
    )


def _mean(estimates: Sequence[Estimate]) -> Estimate:
    """The records share W and R_DF, so their errors do not average out; only their scatter does."""
    values, errors = np.array([(estimate.value, estimate.error) for estimate in estimates]).T
    scatter = values.std(ddof=1) / np.sqrt(len(values)) if len(values) > 1 else 0.0
    return Estimate(float(values.mean()), float(np.hypot(scatter, errors.min())))
