"""The first format.

A revision is frozen once released: it describes the tables as they were, and never imports the models.
"""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_TYPES = {
    "text": sa.String,
    "int": sa.Integer,
    "big": sa.BigInteger,
    "real": sa.Float,
    "blob": sa.LargeBinary,
}


def _column(description: str) -> sa.Column[object]:
    """`name` or `name:type`, text by default; a final `!` forbids NULL."""
    name, _, kind = description.removesuffix("!").partition(":")
    return sa.Column(
        name, _TYPES[kind or "text"], nullable=not description.endswith("!"), autoincrement=False
    )


def _table(name: str, columns: str, key: str, parents: str, indexes: str, unique: str, *checks: str) -> None:
    """`parents` holds `column>table.column`; `indexes` and `unique` join a key's columns with `+`."""
    constraints: list[sa.Constraint] = [sa.PrimaryKeyConstraint(*key.split(), name=f"pk_{name}")]
    for column, parent in (link.split(">") for link in parents.split()):
        constraints.append(sa.ForeignKeyConstraint([column], [parent], name=f"fk_{name}_{column}"))
    if unique:
        constraints.append(
            sa.UniqueConstraint(*unique.split("+"), name=f"uq_{name}_{unique.replace('+', '_')}")
        )
    for check in checks:
        constraints.append(sa.CheckConstraint(check, name=f"ck_{name}_{check.lstrip('(').split()[0]}"))
    op.create_table(name, *map(_column, columns.split()), *constraints)
    for index in indexes.split():
        op.create_index(f"ix_{name}_{index.replace('+', '_')}", name, index.split("+"))


def _one_of(column: str, choices: str) -> str:
    return " OR ".join(f"{column} = '{choice}'" for choice in choices.split())


def upgrade() -> None:
    _table(
        "changes",
        "change_id:int! kind! author! made_at! reason summary! operations source_ids undoes:int "
        "undone_by:int",
        "change_id",
        "undoes>changes.change_id undone_by>changes.change_id",
        "undoes undone_by",
        "",
    )
    _table(
        "id_counters",
        "table_name! last_id:int!",
        "table_name",
        "",
        "",
        "",
    )
    _table(
        "sources",
        "source_id:int! name! sha256! part! revision:int! format! encoding size_bytes:big! "
        "line_count:int! options notices imported_at! replaced_by:int",
        "source_id",
        "replaced_by>sources.source_id",
        "replaced_by",
        "sha256+part+revision",
    )
    _table(
        "change_steps",
        "change_id:int! step:int! table_name! row_id:int! row_source_id:int old_values new_values",
        "change_id step",
        "change_id>changes.change_id",
        "row_source_id table_name+row_id",
        "",
    )
    _table(
        "corrections",
        "correction_id:int! table_name! row_id:int! field! printed curated change_id:int!",
        "correction_id",
        "change_id>changes.change_id",
        "change_id",
        "table_name+row_id+field",
    )
    _table(
        "errata",
        "erratum_id:int! subject! field! printed:real! corrected:real! remark source_id:int line:int seq:int",
        "erratum_id",
        "source_id>sources.source_id",
        "source_id+line",
        "",
    )
    _table(
        "events",
        "event_id:int! time time_earliest time_latest epoch_s:real precision_s:real printed_time "
        "set_aside:int! source_key name kind utc_offset_s:real felt:int intensity_low:real "
        "intensity_high:real intensity_scale is_placeholder:int! merged_into:int remark extra "
        "source_id:int line:int seq:int",
        "event_id",
        "merged_into>events.event_id source_id>sources.source_id",
        "epoch_s merged_into source_id+line source_key",
        "",
        "(time IS NULL) = (epoch_s IS NULL)",
        "felt IN (0, 1)",
        "intensity_low >= 1 AND intensity_low <= intensity_high AND intensity_high <= 12",
        "is_placeholder IN (0, 1)",
        "precision_s >= 0",
        "set_aside IN (0, 1)",
    )
    _table(
        "findings",
        "finding_id:int! rule! severity! message! suggestion fix status! raised_by! table_name row_id:int"
        " detail source_id:int line:int seq:int",
        "finding_id",
        "source_id>sources.source_id",
        "source_id+line table_name+row_id",
        "",
        _one_of("raised_by", "import check"),
        _one_of("severity", "error warning note"),
        _one_of("status", "open accepted dismissed resolved"),
    )
    _table(
        "localities",
        "locality_id:int! name! modern_name latitude:real longitude:real region:int position_credit extra"
        " source_id:int line:int seq:int",
        "locality_id",
        "source_id>sources.source_id",
        "source_id+line",
        "",
        "latitude BETWEEN -90 AND 90",
        "longitude BETWEEN -180 AND 180",
    )
    _table(
        "regions",
        "region_id:int! number:int! name! south:real north:real west:real east:real source_id:int "
        "line:int seq:int",
        "region_id",
        "source_id>sources.source_id",
        "source_id+line",
        "",
        "north BETWEEN -90 AND 90",
        "south BETWEEN -90 AND 90",
    )
    _table(
        "source_chunks",
        "source_id:int! kind! start:big! data:blob!",
        "source_id kind start",
        "source_id>sources.source_id",
        "",
        "",
        _one_of("kind", "bytes text"),
    )
    _table(
        "stations",
        "station_id:int! code network name! qualifier latitude:real longitude:real elevation_m:real "
        "subsoil position_credit printed_position opened closed is_placeholder:int! merged_into:int "
        "remark extra source_id:int line:int seq:int",
        "station_id",
        "merged_into>stations.station_id source_id>sources.source_id",
        "code merged_into source_id+line",
        "",
        "is_placeholder IN (0, 1)",
        "latitude BETWEEN -90 AND 90",
        "longitude BETWEEN -180 AND 180",
    )
    _table(
        "curves",
        "curve_id:int! model! phase! label author section depth_km:real event_id:int time_base_s:real "
        "remark extra source_id:int line:int seq:int",
        "curve_id",
        "event_id>events.event_id source_id>sources.source_id",
        "event_id model source_id+line",
        "",
    )
    _table(
        "distances",
        "distance_id:int! event_id:int! station_id:int! distance_km:real! section extra source_id:int "
        "line:int seq:int",
        "distance_id",
        "event_id>events.event_id source_id>sources.source_id station_id>stations.station_id",
        "event_id source_id+line station_id",
        "",
        "distance_km >= 0",
    )
    _table(
        "instruments",
        "instrument_id:int! station_id:int! kind component mass_kg:real period_s:real damping:real "
        "magnification:real friction:real remark extra source_id:int line:int seq:int",
        "instrument_id",
        "source_id>sources.source_id station_id>stations.station_id",
        "source_id+line station_id",
        "",
        "damping >= 0",
        "friction >= 0",
        "magnification >= 0",
        "mass_kg >= 0",
        "period_s >= 0",
    )
    _table(
        "intensities",
        "intensity_id:int! event_id:int! locality_id:int printed_locality printed_intensity low:real "
        "high:real scale felt:int! latitude:real longitude:real is_doubtful:int! set_aside:int! remark "
        "extra source_id:int line:int seq:int",
        "intensity_id",
        "event_id>events.event_id locality_id>localities.locality_id source_id>sources.source_id",
        "event_id locality_id source_id+line",
        "",
        "felt IN (0, 1)",
        "is_doubtful IN (0, 1)",
        "latitude BETWEEN -90 AND 90",
        "longitude BETWEEN -180 AND 180",
        "low >= 1 AND low <= high AND high <= 12",
        "set_aside IN (0, 1)",
    )
    _table(
        "magnitudes",
        "magnitude_id:int! event_id:int! origin_key is_preferred:int! value:real! kind bound "
        "uncertainty:real station_count:int author remark extra source_id:int line:int seq:int",
        "magnitude_id",
        "event_id>events.event_id source_id>sources.source_id",
        "event_id source_id+line",
        "",
        "is_preferred IN (0, 1)",
        "value BETWEEN -10 AND 12",
        _one_of("bound", "lower upper"),
    )
    _table(
        "origins",
        "origin_id:int! time time_earliest time_latest epoch_s:real precision_s:real printed_time "
        "set_aside:int! event_id:int! source_key is_preferred:int! author method model settings "
        "latitude:real longitude:real depth_km:real depth_is_fixed:int time_error_s:real "
        "depth_error_km:real major_km:real minor_km:real major_azimuth_deg:real confidence:real "
        "rms_s:real gap_deg:real reading_count:int station_count:int remark extra source_id:int line:int "
        "seq:int",
        "origin_id",
        "event_id>events.event_id source_id>sources.source_id",
        "event_id source_id+line",
        "",
        "(time IS NULL) = (epoch_s IS NULL)",
        "confidence BETWEEN 0 AND 1",
        "depth_is_fixed IN (0, 1)",
        "depth_km BETWEEN -100 AND 6371",
        "is_preferred IN (0, 1)",
        "latitude BETWEEN -90 AND 90",
        "longitude BETWEEN -180 AND 180",
        "precision_s >= 0",
        "set_aside IN (0, 1)",
    )
    _table(
        "phases",
        "phase_id:int! component period_s:real amplitude:real amplitude_unit amplitude_kind "
        "amplitude_bound time time_earliest time_latest epoch_s:real precision_s:real printed_time "
        "set_aside:int! event_id:int! station_id:int! label phase onset channel polarity time_qualifier "
        "uncertainty_s:real is_doubtful:int! is_rejected:int! section distance_deg:real azimuth_deg:real "
        "residual_s:real source_key remark extra source_id:int line:int seq:int",
        "phase_id",
        "event_id>events.event_id source_id>sources.source_id station_id>stations.station_id",
        "event_id source_id+line station_id",
        "",
        "(time IS NULL) = (epoch_s IS NULL)",
        "is_doubtful IN (0, 1)",
        "is_rejected IN (0, 1)",
        "period_s >= 0",
        "precision_s >= 0",
        "set_aside IN (0, 1)",
        "uncertainty_s >= 0",
        _one_of("amplitude_bound", "lower upper"),
        _one_of("amplitude_kind", "ground trace"),
        _one_of("amplitude_unit", "um mm nm"),
        _one_of("onset", "e i q"),
        _one_of("polarity", "up down"),
        _one_of("time_qualifier", "about after before range"),
    )
    _table(
        "reports",
        "report_id:int! time time_earliest time_latest epoch_s:real precision_s:real printed_time "
        "set_aside:int! region:int serial time_kind! station_id:int distance_km:real "
        "distance_is_approximate:int! shocks:int! felt:int is_doubtful:int! source_mark remark extra "
        "source_id:int line:int seq:int",
        "report_id",
        "source_id>sources.source_id station_id>stations.station_id",
        "source_id+line station_id",
        "",
        "(time IS NULL) = (epoch_s IS NULL)",
        "distance_is_approximate IN (0, 1)",
        "distance_km >= 0",
        "felt IN (0, 1)",
        "is_doubtful IN (0, 1)",
        "precision_s >= 0",
        "set_aside IN (0, 1)",
        "shocks >= 0",
        _one_of("time_kind", "instrumental clock about night morning none"),
    )
    _table(
        "station_names",
        "station_name_id:int! station_id:int! name! source_id:int line:int seq:int",
        "station_name_id",
        "source_id>sources.source_id station_id>stations.station_id",
        "source_id+line station_id",
        "",
    )
    _table(
        "amplitudes",
        "amplitude_id:int! component period_s:real amplitude:real amplitude_unit amplitude_kind "
        "amplitude_bound phase_id:int! source_id:int line:int seq:int",
        "amplitude_id",
        "phase_id>phases.phase_id source_id>sources.source_id",
        "phase_id source_id+line",
        "",
        "period_s >= 0",
        _one_of("amplitude_bound", "lower upper"),
        _one_of("amplitude_kind", "ground trace"),
        _one_of("amplitude_unit", "um mm nm"),
    )
    _table(
        "curve_points",
        "point_id:int! curve_id:int! distance_km:real! time_s:real! is_doubtful:int! set_aside:int! "
        "source_id:int line:int seq:int",
        "point_id",
        "curve_id>curves.curve_id source_id>sources.source_id",
        "curve_id source_id+line",
        "",
        "distance_km >= 0",
        "is_doubtful IN (0, 1)",
        "set_aside IN (0, 1)",
    )
    _table(
        "report_events",
        "report_event_id:int! report_id:int! event_id:int! source_id:int line:int seq:int",
        "report_event_id",
        "event_id>events.event_id report_id>reports.report_id source_id>sources.source_id",
        "event_id report_id source_id+line",
        "",
    )
