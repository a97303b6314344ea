"""Tables as people keep them: their layout, their units and what they call their columns."""

import io

import boule
import numpy as np
import openpyxl
import pytest

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NUMBERED = {"longitude": 1, "latitude": 2, "height": 3, "value": 4}
ROWS = [[10, 20, 7e6, 1.5], [11, 21, 7e6, 2.5], [13, 25, 7e6, 3.5]]
HEADER = ["lon", "lat", "radius", "value"]


@pytest.mark.parametrize(
    "content",
    [
        "1 2 3 1.5\t\n4 5 6 2.5\n7 8 9 3.5\n",
        "1\t2   3 1.5\n  4 5\t\t6 2.5\n7 8 9\t3.5\n",
        "> first line\n1 2 3 1.5\n> 2 2 2 2\n4 5 6 2.5\n7 8 9 3.5\n",
        "Survey of 1998\n3\n1 2 3 1.5 A\n4 5 6 2.5 B\n7 8 9 3.5 C\n",
    ],
)
def test_columns_by_number(read, content):
    assert read(content, columns=NUMBERED).values.tolist() == [1.5, 2.5, 3.5]


def test_a_quoted_line_break_keeps_the_numbers_of_the_lines(read):
    content = 'remark,lon,lat,r,value\n"moved,\nsee log",1,2,7e6,3\nfine,4,5,7e6,6\n'
    assert read(content).values.tolist() == [3, 6]
    with pytest.raises(ValueError, match="line 4: latitude is 95"):
        read(content.replace(",5,", ",95,"))


def test_rows_of_sums(read):
    content = "name,lon,lat,r,value\nA,170,10,7e6,1\nB,180,0,7e6,2\nC,195,-5,7e6,4\n"
    with pytest.warns(UserWarning, match="line 5: .* sums up other rows and is left out"):
        assert len(read(content + "Total,545,5,21e6,7\n")) == 3
    with pytest.warns(UserWarning, match="line 5: this row holds the sums"):
        read(content + ",545,5,21e6,7\n")


def test_a_last_number_that_is_cut_short(read):
    content = "lon,lat,r,value\n1,2,7e6,6.2500E+07\n3,4,7e6,6.2600E+07"
    assert read(content).values.tolist() == [6.25e7, 6.26e7]
    with pytest.warns(UserWarning, match="line 3: .* may be cut short"):
        read(content[:-4])


@pytest.mark.parametrize("gap", ["-9999", "99999", "1.70141e38"])
def test_a_gap_that_is_not_declared(read, gap):
    content = f"lon,lat,r,value\n1,2,7e6,30\n2,3,7e6,{gap}\n5,1,7e6,-40\n"
    with pytest.warns(UserWarning, match="line 3: value is .* 'missing_value'"):
        read(content)


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on the survey"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def test_a_workbook(read):
    assert read(workbook(May=[["Title"], [], HEADER, *ROWS])).values.tolist() == [1.5, 2.5, 3.5]
    two = workbook(May=[HEADER, *ROWS], June=[HEADER, ROWS[1]])
    with pytest.raises(ValueError, match=r"several sheets hold numbers \(May, June\).*'select'"):
        read(two)
    for sheet in ("June", "#3"):
        assert read(two, select={"sheet": sheet}).values.tolist() == [2.5]
    with pytest.raises(ValueError, match="no sheet 'July' among Sheet, May, June"):
        read(two, select={"sheet": "July"})


@pytest.mark.parametrize("row", [["#REF!", 2, 7e6, 1], [1, 2, 7e6, "#DIV/0!"], [1, 2, "#N/A", 1]])
def test_error_cells_are_refused(read, row):
    rows = [HEADER, ROWS[0], row, ROWS[1]]
    for content in (workbook(May=rows), "".join(",".join(map(str, each)) + "\n" for each in rows)):
        with pytest.raises(ValueError, match=r"line 3: \w+ is #.*a spreadsheet's error"):
            read(content)


def test_cartesian_positions(read):
    expected = [[90, 180], [0, 45], [7e6, 5e6 * np.sqrt(2)]]
    rows = "0,7000,0,1\n-5000,0,5000,2\n"
    assert np.allclose(read("x [km],y [km],z [km],value\n" + rows).coordinates, expected)
    chosen = {"x": "1 [km]", "y": "2[km]", "z": "3 [km]", "value": 4}
    assert np.allclose(read(rows, columns=chosen).coordinates, expected)
    pair = read("x,y,z,x2,y2,z2,value\n0,0,7e6,0,-7e6,7e6,1\n")
    assert pair.quantity == "potential_difference"
    assert np.allclose(np.ravel(pair.second), [-90, 45, 7e6 * np.sqrt(2)])


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("x,y,z,value\n0,7000,10,1\n", "within 7000.* of the centre of earth.*kilometres"),
        ("x,y,z,value\n500000,6400000,120,1\n", "map projection"),
        ("# frame: J2000\nx,y,z,value\n0,5e6,5e6,1\n", r"inertial \(J2000\)"),
    ],
)
def test_cartesian_positions_that_may_be_something_else(read, content, complaint):
    with pytest.raises(ValueError, match=complaint):
        read(content)


@pytest.mark.parametrize(
    ("label", "quantity", "value"),
    [
        ("gravity_disturbance [microGal]", "gravity_disturbance", 0.003),
        ("gravity_anomaly_µGal", "gravity_anomaly", 0.003),
        ("Free-air anomaly (nm/s2)", "gravity_anomaly", 0.0003),
        ("radial_gradient (mE)", "radial_gradient", 0.003),
        ("disturbing_potential", "potential", 3),
    ],
)
def test_a_label_that_says_enough(read, label, quantity, value):
    data = read(f"lon,lat,r,{label}\n1,2,7e6,3\n")
    assert (data.quantity, data.values[0]) == (quantity, pytest.approx(value))


@pytest.mark.parametrize(
    ("label", "quantity"),
    [
        ("free_air_anomaly", "gravity_anomaly"),
        ("gravity", "gravity_disturbance"),
        ("Tzz", "radial_gradient"),
        ("value [µGal]", "gravity_disturbance"),
    ],
)
def test_a_label_that_leaves_something_open(read, label, quantity):
    content = f"lon,lat,r,{label}\n1,2,7e6,3\n"
    with pytest.warns(UserWarning, match=f"taken as {quantity}.*'quantity'"):
        assert read(content, columns={"value": 4}).quantity == quantity
    assert read(content, quantity, columns={"value": 4}).quantity == quantity


def test_the_quantity_picks_its_column_and_is_compared_with_it(read):
    content = "lon,lat,r,gravity_anomaly,gravity_disturbance\n1,2,7e6,3,4\n"
    assert read(content, "gravity_disturbance").values.tolist() == [4]
    with pytest.warns(UserWarning, match="called a gravity_anomaly, but is read as gravity_dist"):
        read(content, "gravity_disturbance", columns={"value": 4})


@pytest.mark.parametrize(
    ("label", "what"),
    [
        ("deflection", "deflections of no stated direction"),
        ("N [m]", "lengths"),
        ("lwe (cm)", "water heights"),
    ],
)
def test_what_cannot_be_fitted(read, label, what):
    with pytest.raises(ValueError, match=f"holds {what}, which cannot be fitted"):
        read(f"lon,lat,r,{label}\n1,2,7e6,3\n", columns={"value": 4})


@pytest.mark.parametrize(
    "head",
    [
        "lon,lat,h_over_geoid,value",
        "lon,lat,Elevation,value",
        "lon,lat,height (m a.s.l.),value",
        "# Heights are in metres above mean sea level\nlon,lat,height,value",
    ],
)
def test_heights_above_sea_level(read, head):
    with pytest.warns(UserWarning, match="count from the geoid, but are taken as heights above"):
        assert read(f"{head}\n0,0,10,1\n").coordinates[2].tolist() == [6378147]


def test_one_height_goes_before_a_column_that_may_be_the_ground(read):
    with pytest.warns(UserWarning, match="'height' is used in place of 'elevation'"):
        data = read("lon,lat,elevation,value\n0,0,10,1\n", height=5000)
    assert data.coordinates[2].tolist() == [6383137]


def test_a_body_and_a_tide_system_in_comments(read):
    content = "# Body: Mars\n# tide system: mean tide\nlon,lat,height,value\n0,90,100,1\n"
    data = read(content)
    assert data.coordinates[2] == pytest.approx(boule.Mars2009.semiminor_axis + 100, abs=1e-3)
    assert (data.body.label, data.tide_system) == ("mars", "mean_tide")
    with pytest.raises(ValueError, match="it is of mars, not of moon"):
        read(content, body="moon")


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (
            "l m C S\n2 0 -4.84e-4 0\n2 1 0 0\n2 2 2.4e-6 -1.4e-6\n",
            "holds coefficients, not points",
        ),
        ("10.5 20\n11 21\n12 20\n10.5 20\n", "no header names .* as in longitude=1,latitude=2"),
        ("# body: Ceres\nlon,lat,r,value\n1,2,5e5,3\n", "of 'Ceres'.*the option 'body'"),
        ("lon,lat,r,T\n1,2,7e6,3\n", "no column holds the value among lon, lat, r, T"),
        ("lon,lat,r,value [furlong]\n1,2,7e6,3\n", "'furlong', which is no known unit"),
    ],
)
def test_refusals_name_the_cause(read, content, complaint):
    with pytest.raises(ValueError, match=complaint):
        read(content)


TABLE = "lon,lat,height,gravity_anomaly\n0,0,2,-5\n10,0,3,6\n"


@pytest.mark.parametrize(
    ("comment", "complaint"),
    [
        ("vertical datum: NAVD88", "count from the geoid"),
        ("heights are orthometric", "count from the geoid"),
        ("missing value: -5", "1 of 2 rows are left out"),
        ("NODATA_value -5.0", "1 of 2 rows are left out"),
    ],
)
def test_what_a_comment_states(read, comment, complaint):
    with pytest.warns(UserWarning, match=complaint):
        read(f"# {comment}\n{TABLE}")


@pytest.mark.parametrize(
    ("comment", "role", "unit"),
    [
        ("all lengths in km", "height", "km"),
        ("longitudes in radians", "longitude", "radians"),
        ("the meter resolves 5 microGal", "value", "microGal"),
        ("gravity in gu", "value", "gu"),
        ("values in Gal", "value", "Gal"),
        ("units: um/s2", "value", "um/s2"),
        ("values in microGal (1 mGal = 1000 microGal)", "value", "microGal"),
        ("elevations are given in feet", "height", "feet"),
    ],
)
def test_prose_never_scales_a_column(read, comment, role, unit):
    with pytest.raises(ValueError, match=rf"'columns', as in {role}=NAME\[{unit}\]"):
        read(f"# {comment}\n{TABLE}")
    stated = {"longitude": "lon[deg]", "height": "height[m]", "value": "4[mGal]"}
    assert read(f"# {comment}\n{TABLE}", columns=stated).values.tolist() == [-5, 6]


@pytest.mark.parametrize(
    "comment",
    [
        "anomalies in mGal; meter precision 5 microGal",
        "flown at altitude 500 ft",
        "heights in m and distances in km",
        "height accuracy in cm, geoid heights in cm",
        "measured by Y. Le Gal",
    ],
)
def test_prose_of_other_matters_is_no_conflict(read, comment):
    assert read(f"# {comment}\n{TABLE}").values.tolist() == [-5, 6]


def test_a_unit_for_sigma_or_in_a_column_is_not_passed_over(read):
    with pytest.raises(ValueError, match=r"sigma=NAME\[microGal\]"):
        read("# sigma in microGal\nlon,lat,height,faa_mgal,sigma\n1,2,3,4,5\n")
    with pytest.raises(ValueError, match=r"value=NAME\[uGal\]"):
        read("lon,lat,height,faa,unit\n1,2,3,4,mGal\n1,3,3,4,uGal\n")
    with pytest.warns(UserWarning, match="is in ft, but it is read in m"):
        read("lon,lat,height_m,faa_mgal,height_unit\n1,2,3,4,ft\n")
    assert read("lon,lat,height,faa_mgal,unit\n1,2,3,4,granite\n").values.tolist() == [4]


def test_bodies_units_and_latitudes_in_comments(read):
    assert read(f"# target_name = the Moon\n{TABLE}").body.label == "moon"
    data = read(f"# units: deg, deg, km, uGal\n{TABLE}")
    assert (data.coordinates[2][0], data.values[0]) == pytest.approx((6380137, -0.005))
    with pytest.raises(ValueError, match="geocentric latitude needs a radius"):
        read(f"# latitudes are geocentric\n{TABLE}")


def test_a_unit_with_a_power_of_ten(read):
    assert read(f"# values in 1.0E-5 m/s^2\n{TABLE}").values.tolist() == [-5, 6]
    assert read(TABLE.replace("anomaly", "anomaly [10^-8 m s-2]")).values[1] == pytest.approx(6e-3)


def test_a_unit_holds_for_the_columns_that_are_alike(read):
    pair = read("lon,lat,height [km],lon2,lat2,height2,value\n0,0,450,2,0,451,5\n")
    assert pair.second[2][0] == pytest.approx(6378137 + 451e3)
    assert read("x [km],y,z,value\n2000,3000,6000,1\n").coordinates[2][0] == pytest.approx(7e6)


def test_joined_tables_must_have_the_same_columns(read):
    first = "# lon lat height value\n1 2 3 4\n"
    assert len(read(first + "# more\n#lon  lat height value\n5 6 7 8\n")) == 2
    for header in ("lat lon height value", "lon lat height[km] value"):
        with pytest.raises(ValueError, match=r"line 3: .* changes the columns"):
            read(f"{first}# {header}\n5 6 7 8\n")


@pytest.mark.parametrize("label", ["TOTAL", "Total (2 stations)"])
def test_a_total_between_rows(read, label):
    content = f"name,lon,lat,r,value\nA,1,2,7e6,1\nB,2,3,7e6,2\n{label},3,5,14e6,3\nC,4,4,7e6,4\n"
    with pytest.warns(UserWarning, match="sums up other rows"):
        assert read(content).values.tolist() == [1, 2, 4]


@pytest.mark.parametrize(
    ("content", "keywords", "complaint"),
    [
        ("lon,lat,radius,value\n1,2,6878,3\n", {}, "6878 m from the centre"),
        ("lon,lat,radius [km],value\n1,2,6878000,3\n", {}, "from the centre"),
        ("lon,lat,r,value\n1,2,50000,3\n", {"body": "moon"}, "radius of moon"),
        ("lon,lat,height,value\n1,2,0,3\n", {"heights_above": 6371}, "6371 m from the centre"),
        ("lon,lat,height,value\n512000,2,0,3\n", {}, "map projection"),
    ],
)
def test_implausible_positions(read, content, keywords, complaint):
    with pytest.warns(UserWarning, match=complaint):
        read(content, **keywords)


@pytest.mark.parametrize(
    ("label", "quantity", "value"),
    [
        ("GUV [Eo]", "gradient_uv", 3),
        ("g_ne (E)", "gradient_north_east", 3),
        ("eta [mas]", "deflection_east", 0.003),
        ("zeta [cm]", "geoid_height", 0.03),
    ],
)
def test_components_go_by_their_usual_names(read, label, quantity, value):
    data = read(f"lon,lat,r,{label}\n1,2,7e6,3\n", columns={"value": 4})
    assert (data.quantity, data.values[0]) == (quantity, pytest.approx(value))


def test_labels_of_lines_stay_text_and_follow_their_rows(read):
    rows = "0L.10,1,2,7e6,1\n" * 2 + "007,1,2,7e6,\n" + "007,1,2,7e6,4\n" * 2
    with pytest.warns(UserWarning, match="1 of 5 rows"):
        assert read(f"Line,lon,lat,r,value\n{rows}").line.tolist() == ["0L.10"] * 2 + ["007"] * 2
    numbered = "line,lon,lat,r,value\n1,1,2,7e6,3\n2,1,2,7e6,3\n"
    assert read(numbered).line is None
    assert read(numbered, columns={"line": 1}).line.tolist() == ["1", "2"]
