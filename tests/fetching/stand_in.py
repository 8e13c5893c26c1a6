"""A loopback stand-in for the Census Bureau. Every figure and shape is synthetic."""

import io
import json
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import geopandas as gpd
import numpy as np

from projection_engine.arrays import FEMALE

KEY = "0123456789abcdef0123456789abcdef01234567"
ZIP = "/files/geo/tiger/GENZ2020/shp/cb_2020_25_cousub_500k.zip"
BAD_KEY_PAGE = b"<html><title>Invalid Key</title></html>"

# The five-year group in which each of the Bureau's 23 bands lies.
GROUP_OF_BAND = [0, 1, 2, 3, 3, 4, 4, 4, 5, 6, 7, 8, 9, 10, 11, 12, 12, 13, 13, 14, 15, 16, 17]
SEXES = (1 - FEMALE, FEMALE)
NAMES_IN_2000 = {
    "Aquinnah": "Gay Head town",
    "Manchester-by-the-Sea": "Manchester town",
    "Tyngsborough": "Tyngsboro town",
}


def codes_of(town):
    return [alias for alias in town.aliases if len(alias) == 10 and alias.isdigit()]


class Census:
    """`ages[year]` is (town, sex, age). `quarters` and `homes` are (town, part, broad age)."""

    def __init__(self, dataset):
        self.towns, random = dataset.places.at_level("town"), np.random.default_rng(0)
        shape = dataset.launch.reshape(len(self.towns), -1) + 1
        self.ages = {}
        for year in (2000, 2010, 2020):
            totals = dataset.grid("census_totals").at(year, "population").astype(int)
            people = random.multinomial(totals, shape / shape.sum(axis=1, keepdims=True))
            self.ages[year] = people.reshape(dataset.launch.shape)
        people = self.ages[2020]
        self.quarters = np.add.reduceat(people, [0, 4, 13], axis=2)[:, SEXES] // [200, 30, 20]
        adults = np.add.reduceat(people.sum(axis=1), [3, 5, 7, 9, 11, 12, 13, 15, 17], axis=1)
        # Few of the youngest head a household, and many of the oldest are in group quarters.
        adults //= [4, 1, 1, 1, 1, 1, 1, 1, 4]
        self.homes = np.stack([adults // 3, adults // 7], axis=1)

    def variables(self, year, at):
        bands = np.zeros((2, 23), dtype=int)
        for group in range(18):
            own = np.flatnonzero(np.equal(GROUP_OF_BAND, group))
            each, over = np.divmod(self.ages[year][at, SEXES, group], len(own))
            bands[:, own] = each[:, None]
            bands[:, own[0]] += over
        tables = {"P12_{:03}N" if year == 2020 else "P012{:03}": (bands, np.r_[3:26, 27:50])}
        if year == 2020:
            tables["P18_{:03}N"] = (self.quarters[at], [3, 13, 23, 34, 44, 54])
            tables["H13_{:03}N"] = (self.homes[at], np.r_[3:12, 13:22])
        return {
            form.format(line): str(value)
            for form, (values, lines) in tables.items()
            for line, value in zip([1, *lines], [values.sum(), *values.ravel()], strict=True)
        }

    def records(self, year):
        records = []
        for at, town in enumerate(self.towns):
            code, name = codes_of(town)[0 if year == 2000 else -1], f"{town.name} town"
            if year == 2000:
                name = NAMES_IN_2000.get(town.name, name)
            elif len(codes_of(town)) > 1:
                name = f"{town.name} Town city"
            place = {"state": code[:2], "county": code[2:5], "county subdivision": code[5:]}
            records.append({"NAME": f"{name}, A County", **self.variables(year, at), **place})
        water = dict.fromkeys(records[0], "0") | {"NAME": "County subdivisions not defined"}
        return [*records, water | {"state": "25", "county": "001", "county subdivision": "00000"}]


def boundary_zip(dataset, folder):
    features = json.loads(dataset.outlines["town"])["features"]
    towns = [dataset.places.resolve(feature["id"]) for feature in features]
    frame = gpd.GeoDataFrame.from_features(features, crs=4269)
    frame["GEOID"], frame["NAME"] = zip(*((codes_of(t)[-1], t.name) for t in towns), strict=True)
    frame.to_file(folder / "cb_2020_25_cousub_500k.shp")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path in folder.iterdir():
            archive.write(path, path.name)
    return content.getvalue()


class StandIn(ThreadingHTTPServer):
    """`faults` holds functions that answer in its place, one request each, by a path's part."""

    def __init__(self, records, boundaries):
        super().__init__(("127.0.0.1", 0), Handler)
        self.records, self.boundaries = dict(records), boundaries
        self.asked, self.faults = [], {}
        self.address = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def change(self, year, name, fields):
        self.records[year] = [
            record | fields if record["NAME"].startswith(name) else record
            for record in self.records[year]
        ]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        for part, faults in self.server.faults.items():
            if part in self.path and faults:
                return faults.pop(0)(self)
        return self.send(*self.usual())

    def usual(self):
        url = urlsplit(self.path)
        if url.path == ZIP:
            return 200, self.server.boundaries
        if url.path == "/data/invalid_key.html":
            return 200, BAD_KEY_PAGE
        year = {f"/data/{y}/dec/{p}": y for y, p in {2000: "sf1", 2010: "sf1", 2020: "dhc"}.items()}
        if url.path not in year:
            return 404, b"<html>Not found</html>"
        return self.table(year[url.path], {k: v[0] for k, v in parse_qs(url.query).items()})

    def table(self, year, terms):
        if terms.get("key") != KEY:
            return 302, b"", {"Location": "/data/invalid_key.html"}
        records, names = self.server.records[year], terms["get"].split(",")
        state, county = (part.partition(":")[2] for part in terms["in"].split())
        if len(names) > 50 or not set(names) <= set(records[0]):
            return 400, b"error: unknown variable, or more than 50"
        if terms["for"] != "county subdivision:*" or (county == "*" and year == 2000):
            return 400, b"error: unknown/unsupported geography hierarchy"
        header = [*names, "state", "county", "county subdivision"]
        own = [r for r in records if r["state"] == state and county in ("*", r["county"])]
        rows = [header, *([record[name] for name in header] for record in own)]
        return (200, json.dumps(rows).encode()) if own else (204, b"")

    def send(self, status, body=b"", headers=None):
        self.send_response(status)
        for name, value in (headers or {"Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def reply(*parts):
    return lambda handler: handler.send(*parts)


def cut_off(*, with_length):
    def answer(handler):
        _, body = handler.usual()
        headers = {"Content-Length": len(body)} if with_length else {"Connection": "close"}
        handler.send(200, body[: len(body) // 2], headers)

    return answer


def hang_up(_handler):
    pass
