"""Boundary files as people save them. The synthetic towns are the bundled, approximate ones."""

import io
import json
import tempfile
import zipfile
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from projection_engine.errors import InputError
from projection_engine.importing.contents import recognize
from projection_engine.importing.importer import imported
from projection_engine.importing.reading.files import COMMAND_LINE, InputFile
from projection_engine.importing.report import Report

pytestmark = pytest.mark.filterwarnings("ignore:'crs' was not provided")

FEW = ["Acton", "Concord", "Maynard"]


def drawn(dataset, level="town"):
    features = json.loads(dataset.outlines[level])["features"]
    shapes = {feature["id"]: shapely.geometry.shape(feature["geometry"]) for feature in features}
    return np.array([shapes[place.id] for place in dataset.places.at_level(level)])


def holes(shapes):
    return shapely.get_num_interior_rings(shapely.get_parts(shapely.union_all(shapes))).sum()


def assert_seamless(shapes):
    assert shapely.is_valid(shapes).all()
    assert shapely.coverage_is_valid(shapes)
    assert holes(shapes) == 0


def likeness(ours, theirs):
    return shapely.area(shapely.intersection(ours, theirs)) / shapely.area(
        shapely.union(ours, theirs)
    )


def bring(dataset, name, content, limits=COMMAND_LINE):
    report = Report()
    new = imported(recognize([InputFile(name, content, limits)], report), dataset, report)
    return new, "\n".join(report.notes)


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in files.items():
            archive.writestr(name, member)
    return content.getvalue()


def shapefile(frame, folder, prefix="", without=()):
    frame.to_file(folder / "towns.shp")
    parts = (path for path in folder.glob("towns.*") if path.suffix not in without)
    return {prefix + path.name: path.read_bytes() for path in parts}


def geojson(frame):
    return frame.to_json(drop_id=True).encode()


@pytest.fixture(scope="module")
def towns(dataset):
    """Moved 200 meters east, to be told from the map that they replace."""
    places = dataset.places.at_level("town")
    shapes = gpd.GeoSeries(drawn(dataset), crs=4326).translate(0.0025)
    return gpd.GeoDataFrame({"town": [place.name for place in places]}, geometry=shapes)


@pytest.fixture(scope="module")
def few(towns):
    return towns[towns.town.isin(FEW)]


def assert_drawn_as(dataset, frame, least=0.99):
    assert likeness(drawn(dataset)[frame.index], frame.geometry.to_numpy()).min() > least


def test_a_census_shapefile_loses_its_water_and_other_states(dataset, towns, tmp_path):
    codes = [next(a for a in p.aliases if len(a) == 10) for p in dataset.places.at_level("town")]
    codes += ["2500100000", "3301566660"]
    names = [*towns.town, "County subdivisions not defined", "Salem"]
    shapes = [*towns.geometry, shapely.box(-70.5, 41.8, -70.2, 42), shapely.box(-71.3, 43, -71, 44)]
    fields = {"GEOID20": codes, "NAME20": names, "COUSUBFP20": [code[5:] for code in codes]}
    frame = gpd.GeoDataFrame(fields, geometry=shapes, crs=4269).to_crs(2249)
    new, notes = bring(dataset, "cousub.zip", zipped(shapefile(frame, tmp_path, "a/b/")))
    assert_drawn_as(new, towns, 0.97)
    assert_seamless(drawn(new))
    assert_seamless(drawn(new, "county"))
    assert new.tables["outlines"].kind == "count"
    assert "left out 2 of its features" in notes
    assert "coordinate system" not in notes


def test_the_layer_of_towns_is_found_in_a_geopackage(dataset, few, tmp_path):
    path = tmp_path / "state.gpkg"
    few.set_geometry(few.representative_point()).to_file(path, layer="halls")
    few.dissolve().assign(town="Middlesex County").to_file(path, layer="counties")
    few.to_crs(26986).to_file(path, layer="municipalities")
    new, notes = bring(dataset, path.name, path.read_bytes())
    assert_drawn_as(new, few)
    assert "Skipped state.gpkg, layer halls and state.gpkg, layer counties" in notes


def test_a_town_in_pieces_with_massgis_fields_is_one_town(dataset, few):
    halves = [
        few.clip(shapely.box(-72, south, -71, south + 1), sort=True) for south in (41.46, 42.46)
    ]
    frame = pd.concat(halves)
    frame = frame.assign(TOWN=frame.town.str.upper(), TOWN_ID=frame.index + 1.0, FIPS_STCO=25017)
    assert len(frame) > len(few)
    assert_drawn_as(bring(dataset, "t.json", geojson(frame.drop(columns="town")))[0], few)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_unusual_field_and_encoding_are_read(dataset, few, encoding):
    text = few.rename(columns={"town": "MUNI_NM"}).to_json()
    assert_drawn_as(bring(dataset, "t.json", text.encode(encoding))[0], few)


@pytest.mark.parametrize(
    ("real", "stated", "swapped", "said"),
    [
        (26986, None, False, "NAD83 / Massachusetts Mainland"),
        (2249, 26986, False, "Mainland (ftUS)"),
        (4326, 26986, False, "longitude and latitude"),
        (4326, 4326, True, "axes swapped"),
    ],
)
def test_a_missing_or_wrong_system_is_worked_out(
    dataset, few, tmp_path, real, stated, swapped, said
):
    shapes = few.to_crs(real).geometry.to_numpy()
    shapes = shapely.transform(shapes, lambda xy: xy[:, ::-1]) if swapped else shapes
    frame = gpd.GeoDataFrame({"town": FEW}, geometry=shapes, crs=stated)
    new, notes = bring(dataset, "t.zip", zipped(shapefile(frame, tmp_path)))
    assert_drawn_as(new, few)
    assert said in notes


def test_a_spoiled_prj_is_done_without(dataset, few, tmp_path):
    parts = shapefile(few.to_crs(26986), tmp_path) | {"towns.prj": b'PROJCS["\xff'}
    assert_drawn_as(bring(dataset, "t.zip", zipped(parts))[0], few)


def test_a_namesake_over_the_border_is_left_out(dataset, few):
    north = few.iloc[:2].assign(town=["Concord", "Nashua"])
    frame = pd.concat([few, north.set_geometry(north.translate(0, 0.7))])
    new, notes = bring(dataset, "t.geojson", geojson(frame))
    assert_drawn_as(new, few)
    assert "left out 2" in notes


def test_some_towns_are_set_into_the_map_which_stays_approximate(dataset, few):
    moved = few.set_geometry(few.translate(0.012, 0.008))
    new, notes = bring(dataset, "t.geojson", geojson(moved))
    assert_drawn_as(new, moved)
    assert_seamless(drawn(new))
    assert shapely.area(drawn(new)).sum() == pytest.approx(shapely.area(drawn(dataset)).sum(), 1e-3)
    assert new.tables["outlines"].kind == "estimate"
    assert "for 3 of 351 places" in new.tables["outlines"].source
    assert "approximate" in notes


def test_a_dataset_without_a_map_needs_every_town(dataset, few):
    with pytest.raises(InputError, match=r"no shape for Abington.*give every town"):
        bring(replace(dataset, outlines={}), "t.geojson", geojson(few))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda f: f.set_geometry(f.representative_point()), "only points or lines"),
        (lambda f: f.set_geometry(f.boundary), "only points or lines"),
        (lambda f: f.iloc[:0], "no shapes"),
        (lambda f: f.rename(columns={"town": "n"}).assign(n=1.5), "no field that names the towns"),
        (lambda f: f.assign(town=["Acton", "Concorde", "Maynard"]), "row 2.*Did you mean Concord"),
        (lambda f: f.assign(town=["Acton", "Concord", "Lenox"]), "row 3.*far from Lenox"),
        (lambda f: f.assign(town="Middlesex County"), "Give only towns"),
        (lambda f: f.assign(STATEFP="23"), "no town of Massachusetts"),
        (lambda f: f.set_geometry(f.translate(20, 5)), "not where these towns are"),
    ],
)
def test_shapes_that_are_not_the_towns_are_refused(dataset, few, change, message):
    with pytest.raises(InputError, match=message):
        bring(dataset, "t.geojson", geojson(change(few)))


def test_malformed_geojson_is_refused_with_its_line(dataset):
    text = b'{"type": "FeatureCollection",\n"features": [\n{"type" "Feature"}]}'
    with pytest.raises(InputError, match=r"t\.geojson .* line 3, column 9"):
        bring(dataset, "t.geojson", text)


def test_part_of_a_shapefile_is_named(dataset, few, tmp_path):
    parts = shapefile(few, tmp_path, without=[".dbf"])
    with pytest.raises(InputError, match=r"lacks its \.dbf"):
        bring(dataset, "t.zip", zipped(parts))
    with pytest.raises(InputError, match="only part of a shapefile"):
        bring(dataset, "towns.shp", parts["towns.shp"])


def test_files_that_are_cut_short_say_so(dataset, few, tmp_path):
    few.to_file(tmp_path / "t.gpkg")
    parts = shapefile(few, tmp_path)
    whole = {"t.gpkg": (tmp_path / "t.gpkg").read_bytes(), "t.geojson": geojson(few)}
    cut = {name: own[: len(own) // 2] for name, own in {**whole, "t.zip": zipped(parts)}.items()}
    for part in ("towns.shp", "towns.shx", "towns.dbf"):
        cut[f"{part}.zip"] = zipped({**parts, part: parts[part][:-20]})
    for name, content in cut.items():
        with pytest.raises(InputError, match=f"{name}.* is damaged"):
            bring(dataset, name, content)


@pytest.mark.parametrize("name", ["t.shp", "t.gpkg", "t.geojson"])
def test_a_file_that_points_at_another_is_not_followed(dataset, few, tmp_path, name):
    (tmp_path / "other.geojson").write_bytes(geojson(few))
    pointer = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{tmp_path}/other.geojson'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    with pytest.raises(InputError, match="not a map"):
        bring(dataset, "t.zip", zipped({name: pointer}))


def test_names_in_a_zip_are_never_paths(dataset, few, tmp_path, monkeypatch):
    content = zipped(shapefile(few, tmp_path, "../"))
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    assert_drawn_as(bring(dataset, "t.zip", content)[0], few)
    assert not list(scratch.iterdir())


def test_the_limits_hold(dataset, few, tmp_path):
    content = zipped(shapefile(few, tmp_path))
    with pytest.raises(InputError, match="MB unzipped"):
        bring(dataset, "t.zip", content, replace(COMMAND_LINE, table_bytes=1000))
    with pytest.raises(InputError, match="over 2 features"):
        bring(dataset, "t.zip", content, replace(COMMAND_LINE, rows=2))


@pytest.fixture(scope="module")
def official(sources):
    frame = gpd.read_file(sources / "towns" / "boundaries.geojson").sort_values("town_id")
    return frame.set_geometry(frame.make_valid(method="structure")).reset_index(drop=True)


def test_the_real_map_has_no_gaps_and_is_as_light_as_the_approximate(dataset, sources, official):
    new, _ = bring(dataset, "boundaries.geojson", sources / "towns" / "boundaries.geojson")
    shapes, real = drawn(new), official.geometry.to_numpy()
    assert_seamless(shapes)
    assert new.tables["outlines"].kind == "count"
    assert np.median(likeness(shapes, real)) > 0.98
    parts, owners = shapely.get_parts(real, return_index=True)
    is_land = shapely.area(parts) > 1e-8  # the file has slivers of under a square meter
    touching = shapely.STRtree(parts[is_land]).query(parts[is_land], "intersects")
    one, other = owners[is_land][touching]
    assert shapely.intersects(shapes[one], shapes[other]).all()
    vertices = [shapely.get_num_coordinates(own).sum() for own in (shapes, drawn(dataset))]
    assert vertices[0] < 1.05 * vertices[1]


@pytest.mark.parametrize("chosen", ["fips_stco == 25025", "town_id % 3 == 0", "town_id != 174"])
def test_real_towns_mix_with_approximate_ones(dataset, official, chosen):
    part = official.query(chosen)
    shapes = drawn(bring(dataset, "part.geojson", geojson(part))[0])
    assert_seamless(shapes)
    assert np.median(likeness(shapes[part.index], part.geometry.to_numpy())) > 0.9
