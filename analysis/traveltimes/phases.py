"""The tabulated phases: IASPEI names, their older spellings, and the rays that make up each."""

from dataclasses import dataclass
from typing import Literal

Layer = Literal["upper crust", "lower crust", "uppermost mantle"]


@dataclass(frozen=True)
class PhaseRecipe:
    """The earliest of some TauP phases, cut down to one layer or one side of the PKP caustic."""

    rays: tuple[str, ...]
    layer: Layer | None = None  # the deepest layer that the ray enters
    side: Literal["ab", "bc"] | None = None
    reach_deg: float = 180.0


def _of(*rays: str) -> PhaseRecipe:
    return PhaseRecipe(rays)


# Bulletins go on calling the diffracted wave P or S until the core phases take over, near 120 degrees.
RECIPES: dict[str, PhaseRecipe] = {
    "P": PhaseRecipe(("p", "P", "Pn", "Pdiff"), reach_deg=120),
    "S": PhaseRecipe(("s", "S", "Sn", "Sdiff"), reach_deg=120),
    "Pg": PhaseRecipe(("p", "P"), "upper crust"),
    "Pb": PhaseRecipe(("p", "P"), "lower crust"),
    "Pn": PhaseRecipe(("p", "P", "Pn"), "uppermost mantle"),
    "PmP": _of("PvmP"),
    "Sg": PhaseRecipe(("s", "S"), "upper crust"),
    "Sb": PhaseRecipe(("s", "S"), "lower crust"),
    "Sn": PhaseRecipe(("s", "S", "Sn"), "uppermost mantle"),
    "SmS": _of("SvmS"),
    "Pdif": _of("Pdiff"),
    "Sdif": _of("Sdiff"),
    **{name: _of(name) for name in ("PP", "PPP", "SS", "SSS", "PS", "SP", "PcP", "ScS", "PcS", "ScP")},
    "pP": PhaseRecipe(("pP", "pPdiff"), reach_deg=120),
    "sP": PhaseRecipe(("sP", "sPdiff"), reach_deg=120),
    "sS": PhaseRecipe(("sS", "sSdiff"), reach_deg=120),
    "pS": _of("pS"),
    "PKP": _of("PKIKP", "PKP"),
    "PKPdf": _of("PKIKP"),
    "PKPbc": PhaseRecipe(("PKP",), side="bc"),
    "PKPab": PhaseRecipe(("PKP",), side="ab"),
    "PKiKP": _of("PKiKP"),
    "pPKPdf": _of("pPKIKP"),
    "sPKPdf": _of("sPKIKP"),
    "SKS": _of("SKS", "SKIKS"),
    "SKKS": _of("SKKS"),
    "SKP": _of("SKP", "SKIKP"),
    "PKS": _of("PKS", "PKIKS"),
}

_OTHER_SPELLINGS = {
    "Pdiff": "Pdif",
    "Sdiff": "Sdif",
    "PKIKP": "PKPdf",
    "PKP1": "PKPbc",
    "PKP2": "PKPab",
    "P'": "PKP",
    "[P]": "PKP",
    "pPKP": "pPKPdf",
    "sPKP": "sPKPdf",
    "pPKIKP": "pPKPdf",
    "sPKIKP": "sPKPdf",
    "SKSac": "SKS",
    "SKKSac": "SKKS",
    "P*": "Pb",
    "S*": "Sb",
    "PR1": "PP",
    "PR2": "PPP",
    "SR1": "SS",
    "SR2": "SSS",
    **{
        name.upper(): name for name in ("Pg", "Pb", "Pn", "Sg", "Sb", "Sn", "PcP", "ScS", "PcS", "ScP", "PmP")
    },
}


def standard_name(phase: str) -> str:
    """The IASPEI spelling of a phase name: PKPdf for PKIKP, PP for PR1, Pn for PN."""
    return _OTHER_SPELLINGS.get(phase, phase)


def arrives_as_shear(phase: str) -> bool:
    """Whether the last leg of the ray is an S wave."""
    legs = [letter for letter in phase if letter in "PS"]
    return bool(legs) and legs[-1] == "S"
