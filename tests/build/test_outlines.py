"""The approximate map, and the files made from any outlines. Small cases are synthetic."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from projection_engine.build.outlines import draw_towns, fitted_cells
from projection_engine.errors import InputError
from projection_engine.geometry.outlines import outline_files


def made_up_towns():
    """Two in Hampshire County, listed either side of one in Franklin County."""
    return pd.DataFrame(
        {
            "town_id": [7, 8, 9],
            "county_fips": ["25015", "25011", "25015"],
            "lat": [42.38, 42.58, 42.32],
            "lon": [-72.85, -72.6, -72.5],
            "area_sq_miles": [200.0, 700.0, 300.0],
        }
    )


def read(text):
    features = json.loads(text)["features"]
    return {feature["id"]: shapely.geometry.shape(feature["geometry"]) for feature in features}


def outlines_of(shapes, **places):
    return read(outline_files(gpd.GeoSeries(shapes, crs=4326), {"level": places})["level"])


def holes(shape):
    return shapely.get_num_interior_rings(shapely.get_parts(shape)).sum()


def test_a_strip_shared_one_to_three_is_cut_a_quarter_of_the_way_along():
    strip = shapely.box(0, 0, 4, 1)
    cells = fitted_cells(strip, np.array([[0.5, 0.5], [2.5, 0.5]]), np.array([1.0, 3.0]))
    assert shapely.intersection(cells[0], strip).bounds == pytest.approx((0, 0, 1, 1), abs=0.05)


def test_a_tiny_cell_keeps_its_point_between_two_large_ones():
    points = np.array([[1.9, 0.5], [2.0, 0.5], [3.9, 0.5]])
    cells = fitted_cells(shapely.box(0, 0, 4, 1), points, np.array([100, 0.001, 300]))
    assert shapely.contains(cells, shapely.points(points)).all()


def test_towns_come_back_in_order_and_share_their_county_by_area():
    towns = made_up_towns()
    shapes = draw_towns(towns)
    assert shapely.contains_xy(shapes.to_numpy(), towns.lon, towns.lat).all()
    square_miles = shapes.to_crs("EPSG:5070").area / 2_589_988
    # The Census Bureau gives Hampshire County 545 square miles and Franklin County 725.
    assert square_miles.tolist() == pytest.approx([545 * 0.4, 725, 545 * 0.6], rel=0.02)


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("lat", np.nan, "town 9 has no interior point"),
        ("area_sq_miles", 0, "town 9 needs an area"),
        ("county_fips", "25999", "town 9 has an unknown county_fips"),
        ("lon", 72.5, "town 9 has its interior point far outside"),
        (["lat", "lon"], [42.38, -72.85], "town 7 shares its interior point"),
    ],
)
def test_a_town_that_cannot_be_drawn_is_named(column, value, message):
    towns = made_up_towns()
    towns.loc[2, column] = value
    with pytest.raises(InputError, match=message):
        draw_towns(towns)


@pytest.mark.parametrize("misfit", [0, 0.0002, -0.0002], ids=["exact", "gap", "overlap"])
def test_towns_that_nearly_fit_merge_without_a_seam(misfit):
    west = shapely.box(0, 0, 1, 1)
    east = shapely.Polygon([(1, 0), (2, 0), (2, 1), (1, 1), (1 + misfit, 0.5)])
    drawn = outlines_of([west, east], west=[0], east=[1], both=[0, 1])
    assert drawn["both"].equals(shapely.box(0, 0, 2, 1))
    assert drawn["west"].intersection(drawn["east"]).area == 0


def test_a_lake_stays_open_and_only_outer_rings_run_clockwise():
    town = shapely.box(0, 0, 3, 3).difference(shapely.box(1, 1, 2, 2))
    drawn = outlines_of([town], town=[0])["town"]
    assert drawn.area == 8
    assert not drawn.exterior.is_ccw
    assert drawn.interiors[0].is_ccw


def test_outlines_in_meters_come_out_in_rounded_degrees():
    shapes = gpd.GeoSeries([shapely.box(-71.123456, 42, -71, 42.1)], crs=4326).to_crs(3857)
    drawn = read(outline_files(shapes, {"town": {"town:a": [0]}})["town"])
    assert drawn["town:a"].bounds == (-71.1235, 42, -71, 42.1)


def test_a_detailed_border_is_thinned_alike_on_both_sides():
    y = np.linspace(0, 2, 10_001)
    border = list(zip(1 + 0.05 * np.sin(40 * y), y, strict=True))
    sides = [shapely.Polygon([*border, (x, 2), (x, 0)]) for x in (0, 2)]
    drawn = outlines_of(sides, west=[0], east=[1])
    assert shapely.get_num_coordinates(list(drawn.values())).sum() <= 15_000
    assert drawn["west"].union(drawn["east"]).equals(shapely.box(0, 0, 2, 2))
    assert drawn["west"].area + drawn["east"].area == pytest.approx(4, abs=1e-9)


def test_a_place_without_an_outline_is_named():
    with pytest.raises(InputError, match="nowhere has no outline"):
        outlines_of([shapely.box(0, 0, 1, 1), shapely.Polygon()], here=[0], nowhere=[1])


@pytest.fixture(scope="module")
def towns(sources):
    return pd.read_csv(sources / "towns" / "towns.csv", dtype={"county_fips": str})


@pytest.fixture(scope="module")
def approximate(towns):
    return draw_towns(towns)


@pytest.fixture(scope="module")
def official(sources, towns):
    parts = gpd.read_file(sources / "towns" / "boundaries.geojson")
    parts.geometry = parts.make_valid()
    return parts.dissolve("town_id").geometry[towns.town_id].reset_index(drop=True).to_crs(4326)


def test_approximate_towns_overlap_the_official_ones_by_three_quarters(approximate, official):
    ours, theirs = approximate.to_crs(26986), official.to_crs(26986)
    assert (ours.intersection(theirs).area / ours.union(theirs).area).mean() > 0.76


def test_every_town_holds_its_interior_point_unless_that_is_at_sea(towns, approximate):
    shapes, points = approximate.to_numpy(), shapely.points(towns.lon, towns.lat)
    on_land = shapely.contains(shapely.union_all(shapes), points)
    assert on_land.mean() > 0.99
    assert shapely.contains(shapes, points)[on_land].all()
    assert (shapely.distance(shapes, points) < 0.01).all()


def test_no_town_is_drawn_at_half_or_twice_its_area(towns, approximate):
    square_miles = approximate.to_crs("EPSG:5070").area / 2_589_988
    assert (square_miles / towns.area_sq_miles).between(0.5, 2).all()


def test_approximate_towns_leave_no_hole_in_the_state(approximate):
    assert holes(approximate.union_all()) == 0


def test_drawing_again_gives_the_same_bytes(towns, approximate):
    levels = {"town": {str(own): [own] for own in towns.index}}
    assert outline_files(draw_towns(towns), levels) == outline_files(approximate, levels)


@pytest.mark.parametrize("kind", ["approximate", "official"])
def test_every_level_is_small_valid_and_fits_together(kind, towns, request):
    levels = {by: towns.groupby(by).indices for by in ("name", "county", "rpa", "community_type")}
    for level, text in outline_files(request.getfixturevalue(kind), levels).items():
        drawn = read(text)
        shapes = list(drawn.values())
        assert list(drawn) == list(levels[level])
        assert shapely.is_valid(shapes).all()
        assert shapely.coverage_is_valid(shapes)
        assert shapely.get_num_coordinates(shapes).sum() <= 15_000
