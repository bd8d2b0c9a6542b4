"""Finds the travel-time model that a `--model` names."""

from collections import defaultdict
from pathlib import Path

from analysis.structure.published import PUBLISHED_MODELS
from analysis.traveltimes import (
    Curve,
    CurveModel,
    TravelTimeModel,
    TurnerFormula,
    earth_model,
    model_from_file,
)
from analysis.traveltimes.earth import DEFAULT_MODEL, EARTH_MODELS, MODEL_ALIASES
from analysis.traveltimes.files import MODEL_SUFFIXES
from catalog.database import Catalog, Row, fetch_rows
from catalog.errors import QuakebookError
from catalog.values.names import name_key

ModelChoice = str | Path | TravelTimeModel


def load_model(name: ModelChoice = DEFAULT_MODEL, catalog: Catalog | None = None) -> TravelTimeModel:
    """An Earth model, Turner's formula, a published law, a model file, or curves stored in the catalogue."""
    if not isinstance(name, str | Path):
        return name
    key = str(name).strip().lower()
    if key in EARTH_MODELS or key in MODEL_ALIASES:
        return earth_model(key)
    if key == TurnerFormula.name:
        return TurnerFormula()
    if key in PUBLISHED_MODELS:
        return PUBLISHED_MODELS[key]()
    stored = stored_models(catalog)
    matches = [each for each in stored if each == name] or [e for e in stored if name_key(e) == name_key(key)]
    if catalog is not None and matches:
        return _stored_model(catalog, matches[0])
    if key.endswith(MODEL_SUFFIXES) or Path(name).is_file():
        return model_from_file(name)
    names = ", ".join(row["model"] for row in list_models(catalog))
    hint = "" if stored else " The bulletin's printed curves come with its import."
    raise QuakebookError(
        f"there is no model '{name}'.{hint}\nGive a .tvel, .nd or .csv file, or one of: {names}"
    )


def needs_catalog(name: str) -> bool:
    """False for a built-in model, which any catalogue's curves of the same name give way to."""
    return name.strip().lower() not in {*EARTH_MODELS, *MODEL_ALIASES, TurnerFormula.name, *PUBLISHED_MODELS}


def stored_models(catalog: Catalog | None) -> dict[str, list[Row]]:
    """The curves in the catalogue, by model name."""
    if catalog is None:
        return {}
    with catalog.reading() as connection:
        rows = fetch_rows(
            connection,
            """SELECT model, phase, author, section FROM v_curves WHERE set_aside = 0
            GROUP BY curve_id, model, phase, author, section ORDER BY curve_id""",
        )
    models = defaultdict(list)
    for row in rows:
        models[row["model"]].append(row)
    return models


def list_models(catalog: Catalog | None = None) -> list[dict[str, str]]:
    """Every name that `load_model` knows, with its kind and a word on where it comes from."""
    described = [(name, "Earth model", credit) for name, credit in EARTH_MODELS.items()]
    described += [(TurnerFormula.name, "formula", "H. H. Turner: the first arrival at 130-180°")]
    described += [
        (name, "published law", ", ".join(make().phases)) for name, make in PUBLISHED_MODELS.items()
    ]
    built_in = {name for name, _, _ in described}
    for name, curves in stored_models(catalog).items():
        phases = ", ".join(dict.fromkeys(curve["phase"] for curve in curves))
        if name not in built_in:
            described.append((name, "stored curves", ": ".join(filter(None, (curves[0]["author"], phases)))))
    return [{"model": name, "kind": kind, "description": text} for name, kind, text in described]


def _stored_model(catalog: Catalog, name: str) -> CurveModel:
    with catalog.reading() as connection:
        rows = fetch_rows(
            connection, "SELECT * FROM v_curves WHERE model = :name AND set_aside = 0", name=name
        )
    bases = {row["time_base_s"] for row in rows}
    if len(bases) > 1:
        raise QuakebookError(
            f"the curves named {name} count from different instants, so they are not one model"
        )
    points = [Curve(row["phase"], [row["distance_km"]], [row["time_s"]], row["depth_km"]) for row in rows]
    return CurveModel(name, points, bases.pop())
