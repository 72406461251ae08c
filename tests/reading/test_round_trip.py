"""A study's layers and lines, written as tables in many ordinary ways, come back as they were."""

import csv
import io
from itertools import groupby
from random import Random

import numpy as np
import pytest

from tests.reading.support import load, workbook

NAMES = ["fill", "#2 clay", "soft, grey clay", 'the "blue" till', "Löß", "3", "sand; dense", "rock"]
# For each key, its titles, each with the factor from the product's unit to its own.
TITLES = {
    "name": {"Soil": 0, "LAYER": 0, "material": 0},
    "top": {"Top": 1, "Top level (m AOD)": 1, "top [mm]": 1000},
    "unit_weight": {"Gamma": 1, "Unit weight (kN/m³)": 1, "unit_weight": 1},
    "cohesion": {"c'": 1, "Cohesion (MPa)": 1e-3, "Mean c [kPa]": 1},
    "cohesion.cov": {"c COV": 1, "COV of cohesion (%)": 100},
    "friction_angle": {"phi'": 1, "Friction angle (°)": 1},
    "x": {"x": 1, "Chainage (m)": 1, "Distance (cm)": 100},
    "ground": {"Ground level": 1, "Elevation (m)": 1, "EGL": 1},
    "water_table": {"Water level": 1, "GWL (m)": 1, "Water table (cm)": 100},
}
NOTES = [None, '"', "BH1", "see log, page 2", "wet\nat 3 m", '6" core', "-"]


def drawn(random):
    layers = [
        {
            "name": name,
            "top": round(-number - random.random() / 2, 2) if number else None,
            "unit_weight": random.choice([18, 19.5]),
            "cohesion": round(random.uniform(2, 90), 1),
            "cohesion.cov": random.choice([0.3, 0.3, 0.25]),
            "friction_angle": random.choice([None, 28, 32.5]),
        }
        for number, name in enumerate(random.sample(NAMES, random.randint(1, 5)))
    ]
    x = sorted(random.sample(range(1, 900), 4))
    points = [
        {"x": at / 4, "ground": level + random.randint(0, 9) / 100, "water_table": random.randint(-300, 0) / 100}
        for at, level in zip(x, (0, 0, 8, 8), strict=True)
    ]
    return layers, points[:: random.choice([1, -1])]


def as_rows(random, records):
    keys = random.sample(list(records[0]), len(records[0]))
    titles = {key: random.choice(list(TITLES[key].items())) for key in keys}
    blank, rows = random.choice([None, "-", "n/a"]), [[title for title, _ in titles.values()]]
    for record in records:
        values = ((record[key], factor) for key, (_, factor) in titles.items())
        rows.append([blank if v is None else round(v * factor, 9) if factor else v for v, factor in values])
    if random.random() < 0.5:
        rows = [[*row, random.choice(NOTES) if number else "Notes"] for number, row in enumerate(rows)]
    return rows


def saved_as_text(random, path, rows):
    delimiter, text = random.choice(",;\t"), io.StringIO()
    mark = "," if delimiter == ";" and random.random() < 0.7 else "."
    if random.random() < 0.3:
        rows = [
            [
                '"' if i > 1 and isinstance(cell, float) and cell == rows[i - 1][j] else cell
                for j, cell in enumerate(row)
            ]
            for i, row in enumerate(rows)
        ]
    rows = [
        [f"{cell:.10g}".replace(".", mark) if isinstance(cell, int | float) else cell for cell in row] for row in rows
    ]
    rows.insert(random.randint(1, len(rows)), random.choice([[], [None] * len(rows[0]), ["# checked"]]))
    quoting, ending = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), random.choice(["\n", "\r\n"])
    title = random.choice([[], [["Section A-A, May"], []]])
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(title + rows)
    path.write_bytes(text.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))


def saved_as_workbook(random, path, rows):
    down, across = random.randint(0, 3), random.randint(0, 2)
    book = workbook(path, Cover=[["Job 12"]], Data=[[]] * down + [[None] * across + row for row in rows])
    for column in range(len(rows[0])):
        first = down + 2
        for value, same in groupby(row[column] for row in rows[1:]):
            last = first + len(list(same)) - 1
            if value is not None and last > first and random.random() < 0.7:
                at = across + column + 1
                book["Data"].merge_cells(start_row=first, end_row=last, start_column=at, end_column=at)
            first = last + 1
    book.save(path)


@pytest.mark.parametrize("seed", range(120))
def test_tables_come_back_as_they_were_written(tmp_path, seed):
    random = Random(seed)
    layers, points = drawn(random)
    suffix, save = ("xlsx", saved_as_workbook) if seed % 4 == 0 else ("csv", saved_as_text)
    for name, records in (("soils", layers), ("section", points)):
        save(random, tmp_path / f"{name}.{suffix}", as_rows(random, records))
    found = load(
        tmp_path, base=-9, layers=f"soils.{suffix}", ground=f"section.{suffix}", water_table=f"section.{suffix}"
    )

    for key in ("ground", "water_table"):
        assert np.array(getattr(found, key)) == pytest.approx(np.array(sorted((p["x"], p[key]) for p in points)))
    for layer, written in zip(found.layers, layers, strict=True):
        values = layer.name, layer.top and layer.top[0][1], layer.unit_weight.mean, layer.cohesion.mean
        assert [*values, layer.cohesion.cov, layer.friction.mean or None] == pytest.approx(list(written.values()))
    assert not found.reading.warnings
