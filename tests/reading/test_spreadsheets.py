"""Ordinary spreadsheets that could lose a layer or a spread in silence."""

import re

import pytest
from openpyxl.styles import Font

import rbd
from tests.reading.support import load, workbook
from tests.support import CLAY, write_study

HEADER = ["Soil", "Top", "Gamma", "cu", "cu COV"]
SOILS = [["crust", None, 19, 60, 0.3], ["soft clay", -1, 18, 45, 0.3], ["firm clay", -2, 19, 50, 0.3]]
SECTION = (
    "Chainage,Ground level,Water level,Top of clay,Piezo 3 (cm)\n0,9,6,5,10\n22,9,5,,20\n41,2,1,0,5\n60,2,1,-1,5\n"
)


def strengths(study):
    return [(layer.name, layer.cohesion.mean, layer.cohesion.cov) for layer in study.layers]


def edited(folder, edit, rows=(HEADER, *SOILS)):
    book = workbook(folder / "site.xlsx", Soils=rows)
    edit(book["Soils"])
    book.save(folder / "site.xlsx")
    return load(folder, layers="site.xlsx")


def test_a_merged_cell_counts_in_each_of_its_rows(tmp_path):
    found = edited(tmp_path, lambda sheet: sheet.merge_cells("E2:E4"))
    assert strengths(found) == [(row[0], row[3], 0.3) for row in SOILS]
    assert not found.reading.warnings


def test_the_same_saved_as_csv_earns_a_warning_unless_a_dash_says_none(tmp_path):
    found = load(
        tmp_path, {"l.csv": "Soil,Top,Gamma,cu,cu COV\na,,19,60,0.3\nb,-1,18,45,\nc,-2,19,50,-"}, layers="l.csv"
    )
    assert [warning[:40] for warning in found.reading.warnings] == ["l.csv, row 3: 'cu COV' is empty, so that"]


def test_a_number_merged_across_columns_is_refused(tmp_path):
    with pytest.raises(rbd.StudyError, match="row 3: has a number merged across columns D to E"):
        edited(tmp_path, lambda sheet: sheet.merge_cells("D3:E3"))


def test_a_header_of_two_rows(tmp_path):
    def merge(sheet):
        for cells in ("A1:A2", "B1:B2", "C1:C2", "D1:E1"):
            sheet.merge_cells(cells)

    rows = [["Soil", "Top (m)", "Gamma", "cu (MPa)"], [None, None, None, "Mean", "COV (%)"], ["a", None, 19, 0.06, 30]]
    assert strengths(edited(tmp_path, merge, rows)) == [("a", 60, 0.3)]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (
            lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True),
            "row 3: 'soft clay, -1, 18, 45, 0.3' is hidden",
        ),
        (lambda sheet: setattr(sheet.column_dimensions["E"], "hidden", True), "column 'cu COV' is hidden"),
        (lambda sheet: setattr(sheet["A4"], "font", Font(strike=True)), "row 4: .* is struck through"),
    ],
)
def test_what_a_reader_of_the_workbook_would_not_see_is_named_in_the_results(tmp_path, edit, words):
    assert re.search(words, rbd.analyze(edited(tmp_path, edit)).warnings)


@pytest.mark.parametrize(("value", "shown"), [(30, '0"%"'), (30, r"0\%"), (0.3, "0%"), (0.3, '0.0%;[Red]"-"0.0%')])
def test_a_percentage_is_what_the_cell_shows(tmp_path, value, shown):
    def edit(sheet):
        sheet["E2"].value, sheet["E2"].number_format = value, shown

    assert edited(tmp_path, edit).layers[0].cohesion.cov == 0.3


def test_a_unit_in_a_cell_or_its_format_is_honoured(tmp_path):
    def edit(sheet):
        sheet["D2"].value, sheet["D2"].number_format, sheet["D3"].value = 0.06, '0.00" MPa"', "45 kPa"

    assert [mean for _, mean, _ in strengths(edited(tmp_path, edit))] == [60, 45, 50]


def test_formatting_far_from_the_table_is_no_data(tmp_path):
    assert len(edited(tmp_path, lambda sheet: setattr(sheet["C1048576"], "font", Font(bold=True))).layers) == 3


@pytest.mark.parametrize(
    "text",
    [
        'Soil,Top,Gamma,cu,Source\nfill,,19,60,BH1\n#2 clay,-1,18,15,"\ntill,-2,18,90,"',
        'Soil,Source,Top,Gamma,Notes,cu\nfill,BH1,,19,dry,60\n#2 clay,",-1,18,",15\ntill,",-2,",",90',
        'Soil,Top,Gamma,cu,Notes\nfill,,19,60,"a\nb, ""c"""\n#2 clay,-1,18,15,6" core\ntill,-2,18,90,"Blue" till',
        "Soil;Top;Gamma;cu;phi\nfill;-;19;60;n/a\n# a remark\n#2 clay;\u20131;18;15;\u2014\ntill;-2;ditto;90;-",
        "|Soil|Top|Gamma|cu|\n|:--|---|---|---|\n|fill||19|60|\n|#2 clay|-1|18|15|\n|till|-2|18|90|",
    ],
    ids=range(5),
)
def test_no_mark_swallows_a_layer(tmp_path, text):
    found = load(tmp_path, {"l.csv": text}, layers="l.csv")
    assert strengths(found) == [("fill", 60, None), ("#2 clay", 15, None), ("till", 90, None)]
    assert ([layer.unit_weight.mean for layer in found.layers], found.reading.warnings) == ([19, 18, 18], ())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            'Soil,Top,Gamma,cu,Notes\na,,19,60,"as BH1\nb,-1,18,15,\nc,-2,19,90,',
            "row 2: has a quote that is not closed",
        ),
        ('Soil,Top,Gamma,cu,Notes\na,,19,60,"BH1\nb,-1,18,15,\nc,-2,19,90,6"', "row 2: has a quote that is not closed"),
        ("Soil,\u03b3' (kN/m3),cu\na,10.2,30", "is the buoyant unit weight"),
        ("Soil,Submerged unit weight,cu\na,10.2,30", "is the buoyant unit weight"),
        ("Soil Top Gamma cu phi\na 19 30 25", "row 2: has fewer cells than the header"),
        ('Soil,Gamma,cu\na,",30', "ditto mark with nothing above it"),
        ("Soil,Gamma,cu (kPa)\na,19,30 psf", "in another unit than its header"),
        ("Soil,Gamma,cu\na,19,#N/A", "cu is '#N/A'"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(tmp_path, text, words):
    with pytest.raises(rbd.StudyError, match=words):
        load(tmp_path, {"l.csv": text}, layers="l.csv")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Soil,Top,Gamma,cu\na,,19,60\n#clay,-1,18,15", "row 3: '#clay, -1, 18, 15' starts with #"),
        ("clay,-1,18,15\nSoil,Top,Gamma,cu\na,,19,60", "row 1: 'clay, -1, 18, 15' is above the header"),
        ("Soil,Top,Gamma,c,phi\na,,19,60,\nb,-1,18,5,30,", "row 3: 'b, -1, 18, 5, 30' has more cells than the header"),
    ],
)
def test_a_row_that_may_be_meant_otherwise_earns_a_warning(tmp_path, text, words):
    assert words in load(tmp_path, {"l.csv": text}, layers="l.csv").reading.warnings[0]


def test_each_line_takes_its_own_column(tmp_path):
    layers = [CLAY["layers"][0] | {"name": "fill"}, CLAY["layers"][0] | {"top": "s.csv"}]
    keys = {"ground": "s.csv", "water_table": "s.csv", "layers": layers}
    found = load(tmp_path, {"s.csv": SECTION}, **keys)
    assert (found.ground[1], found.water_table[1]) == ((22, 9), (22, 5))
    assert found.layers[1].top == ((0, 5), (41, 0), (60, -1))
    assert "s.csv: column 'Piezo 3 (cm)' is ignored" in found.reading.ignored
    assert load(tmp_path, **keys | {"water_table": "s.csv#piezo 3"}).water_table[1] == (22, 0.2)


def test_lines_side_by_side_have_their_own_x(tmp_path):
    rows = [["x", "Ground", None, "x", "GWL"], [0, 9, None, 5, 6], [22, 9, None, 50, 1], [41, 2], [60, 2]]
    workbook(tmp_path / "s.xlsx", Notes=[["drawn in May"]], Section=rows)
    for name in ("s.xlsx", "s.xlsx#Section", "s.xlsx#Section#GWL", "s.xlsx#GWL"):
        found = load(tmp_path, ground="s.xlsx", water_table=name)
        assert (len(found.ground), found.water_table) == (4, ((5, 6), (50, 1)))
    assert found.reading.ignored == ("s.xlsx#Notes: this sheet is ignored",)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"base": "s.csv"}, "has no column for base; name one"),
        ({"water_table": "s.csv#Piezo 4"}, "has no column 'Piezo 4'; choose from 'Chainage'"),
        ({"water_table": "d.csv#Depth to water"}, "is a depth; give elevations"),
        ({"water_table": "d.csv"}, "has no column for water_table"),
        ({"water_table": "t.csv"}, "x is '22 159', which may be two numbers"),
    ],
)
def test_a_line_is_never_taken_from_anothers_column(tmp_path, keys, words):
    files = {
        "s.csv": SECTION,
        "d.csv": "x,Ground level,Depth to water\n0,9,2\n60,2,1",
        "t.csv": "x,y\n22 159,2\n41 151,5",
    }
    with pytest.raises(rbd.StudyError, match=words):
        load(tmp_path, files, ground="s.csv", **keys)


@pytest.mark.parametrize("text", ["0 160,5\n22 159,2", "0, 160.5\n22, 159.2", "# level chainage\n160.5 0\n159.2 22"])
def test_spaces_and_commas(tmp_path, text):
    assert load(tmp_path, {"w.txt": text}, water_table="w.txt").water_table == ((0, 160.5), (22, 159.2))


def test_a_linked_study_has_its_tables_beside_the_file_itself(tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "link.yaml").symlink_to(write_study(tmp_path / "real", CLAY, water_table="w.csv"))
    (tmp_path / "w.csv").write_text("0,1\n9,1")
    assert rbd.load_study(tmp_path / "link.yaml").water_table[0] == (0, 1)
    (tmp_path / "real" / "w.csv").write_text("0,2\n9,2")
    found = rbd.load_study(tmp_path / "link.yaml")
    assert (found.water_table[0], "the study is a link" in found.reading.warnings[0]) == ((0, 2), True)


@pytest.mark.parametrize(
    "text",
    [
        "(ft),(ft)\nStation,Elevation\n0,0\n100,50",
        "Chainage (km),Level,Ground type,Terrain\n0+000,0,fill,grass\n0+030.48,15.24,clay,",
        "Point,Distance,Level\n1,0,0\n2,30.48,15.24\nTotal,30.48,15.24",
        "Chainage;Level;Water level\n0;0;9,5\n30.480;15.240;9,5",
    ],
    ids=range(4),
)
def test_a_survey_among_other_things(tmp_path, text):
    assert load(tmp_path, {"g.csv": text}, ground="g.csv").ground == ((0, 0), (30.48, 15.24))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Station,Elevation (ft)\n0+00,0\n1+00,50", "'Station' has no unit, but 'Elevation .ft.' is in feet"),
        (",Depth (m bgl)\nChainage,Ground\n0,1\n9,4", "'Ground' is a depth"),
        ("X,Y,Ground level\n0,0,1\n9,5,4", "as a plan has"),
        ("Distance,Code,Offset,Level\n0,a,0,1\n9,b,0.1,4", "both give x"),
    ],
)
def test_a_survey_that_may_mean_something_else_is_refused(tmp_path, text, words):
    with pytest.raises(rbd.StudyError, match=words):
        load(tmp_path, {"g.csv": text}, ground="g.csv")


def test_an_unknown_unit_in_a_format_is_refused_and_a_deviation_has_the_unit_of_its_mean(tmp_path):
    with pytest.raises(rbd.StudyError, match="cu is '60t/m2'"):
        edited(tmp_path, lambda sheet: setattr(sheet["D2"], "number_format", '0.00" t/m2"'))
    found = load(tmp_path, {"l.csv": "Soil,Gamma,c (MPa),c std\na,19,0.03,0.006"}, layers="l.csv")
    assert found.layers[0].cohesion.std == 6
