import gzip
import math
import warnings
from datetime import date, datetime

import numpy as np
import pyshtools
import pytest

import geopursuit as gp
from oracles import relative_error
from samples import earth

HEADER = """radius of the Moon, by Förste
begin_of_head
gravity_constant 0.49D+13
radius 1.738e6
max_degree 2
{}
end_of_head
"""
STATIC = "gfc 0 0 1.0 0.0\ngfc 2 1 1.0D-09 -.2d-08\ngfc 2 2 3.0e-06 1.0-100\n"
ICGEM = HEADER.format("tide_system zero-tide") + STATIC + "gfc 2 0 -4.0e-04 0.0\n"
RECORDS = "".join(
    f"GRCOF2 2 {order} {order + 1}.0E-06 0.0 0 0 20080501.0000 20080601.0000 yynn\n"
    for order in range(3)
)
OLD_GSM = (
    "FIRST GSM\nEARTH 0.4E+15 0.6E+07\nSHM 2 2 1.00 fully normalized exclusive permanent tide\n"
    + RECORDS
)
NEW_GSM = (
    """header:
  degree : 2
  permanent_tide_flag : exclusive
  earth_gravity_param :
    units : m3/s2
    value : 4.0E+14
  mean_equator_radius :
    value : 6.0E+06
# End of YAML header
"""
    + RECORDS
)
SHADR = "6.0E+03, 4.0E+05, 0.1, 2, 2, 1, 0.0, 0.0\n" + "".join(
    f"2, {order}, {order + 1}.0E-06, 0.0, 0.0, 0.0\n" for order in range(3)
)
NGA = "".join(f" 2 {order} {order + 1}.0D-06 0.0D+00 0.0 0.0\n" for order in range(3))


@pytest.fixture
def read(tmp_path):
    def read_content(content, *arguments, **keywords):
        path = tmp_path / "field"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return gp.read_harmonics(path, *arguments, **keywords)

    return read_content


@pytest.mark.parametrize(
    "content",
    [
        ICGEM,
        ICGEM.encode("latin-1"),
        ICGEM.encode("utf-16"),
        ICGEM.encode("utf-8-sig"),
        ICGEM.replace("\n", "\r\n\r\n"),
        ICGEM.rstrip(),
        gzip.compress(ICGEM.encode(), mtime=0),
    ],
    ids=range(7),
)
def test_icgem(read, content):
    field = read(content)
    assert (field.gm, field.radius, field.tide_system) == (4.9e12, 1.738e6, "zero_tide")
    assert field.cilm[:, 2].tolist() == [[-4e-4, 1e-9, 3e-6], [0, -2e-9, 1e-100]]


@pytest.mark.parametrize(
    "content", [OLD_GSM, NEW_GSM, SHADR, NGA], ids=["old", "yaml", "shadr", "nga"]
)
def test_the_other_formats(read, content):
    field = read(content, gm=4e14, radius=6e6)
    assert field == gp.Harmonics(
        [[[1, 0, 0], [0, 0, 0], [1e-6, 2e-6, 3e-6]], np.zeros((3, 3))], 4e14, 6e6
    )
    if "GRCOF2" in content:
        assert (field.epoch, field.tide_system) == (datetime(2008, 5, 16, 12), "tide_free")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("last", ["0.0000E+00", "0.0", "-1.5E-12"])
def test_a_whole_last_record_needs_no_line_break(read, last):
    field = read(f"2 0 1.0E-06 0.0\n2 1 1.0E-06 5.2300E-12\n2 2 3.0E-06 {last}")
    assert field.cilm[:, 2, 2].tolist() == [3e-6, float(last)]


def test_unnormalised_coefficients(read):
    field = read(ICGEM.replace("tide_system zero-tide", "norm unnormalized"))
    expected = pyshtools.shio.convert(read(ICGEM).cilm, "unnorm", "4pi")
    assert np.allclose(field.cilm, expected, rtol=1e-13, atol=0)


@pytest.mark.parametrize(
    "epoch",
    [
        "2011-04-02T13:30",
        datetime(2011, 4, 2, 13, 30),
        np.datetime64("2011-04-02T13:30"),
        "20110402.1330",
    ],
)
@pytest.mark.parametrize("trend", ["trnd", "dot"])
@pytest.mark.filterwarnings("ignore:.*at most 1")
def test_time_variable_icgem_1(read, epoch, trend):
    varying = (
        f"gfct 2 0 1.0 0 0 0 20100101\n{trend} 2 0 0.1 0 0 0\n"
        "acos 2 0 0.01 0 0 0 0.5\nasin 2 0 0.001 0 0 0 1.0\n"
    )
    field = read(HEADER.format("") + STATIC + varying, epoch)
    assert field.cilm[0, 2, 0] == pytest.approx(
        1 + 0.1 * 1.25 + 0.01 * math.cos(5 * math.pi) + 0.001
    )


@pytest.mark.filterwarnings("ignore:.*at most 1")
def test_piecewise_icgem_2(read):
    pieces = (
        "gfct 2 0 1.0 0 0 0 20000101.0000 20041226.0060\n"
        "gfct 2 0 2.0 0 0 0 20041226.0060 20100101.0000\n"
        "trnd 2 0 0.5 0 0 0 20041226.0060 20100101.0000\n"
    )
    content = HEADER.format("format icgem2.0") + STATIC + pieces
    assert read(content, date(2003, 1, 1)).cilm[0, 2, 0] == 1
    assert read(content, 2008.985).cilm[0, 2, 0] == pytest.approx(4, abs=0.01)
    with pytest.raises(ValueError, match="give an epoch"):
        read(content)
    with pytest.raises(ValueError, match="no interval"):
        read(content, 20200101)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (ICGEM.replace("max_degree 2", "max_degree 60"), "ends at degree 2, before its stated 60"),
        (ICGEM.replace("gfc 2 0 -4.0e-04 0.0\n", ""), "lacks 1 coefficients"),
        (ICGEM + "the end\n", "line 12: 'the end' is not a record"),
        (OLD_GSM[:-48], "line 6: the file ends within this record"),
        (
            "2 0 1.0E-06 0.0\n2 1 1.0E-06 5.23E-12\n2 2 3.0E-06 1.75E-1",
            "line 3: the file ends within",
        ),
        (
            HEADER.format("") + "gfct 2 0 -4e-4 0 20100101\ntrnd 2 0 1e-11 0.0E+00\n"
            "gfct 2 1 1e-9 1e-9 20100101\ntrnd 2 1 1e-11 1.5E-1",
            "line 11: the file ends within",
        ),
        (ICGEM + "gf", "line 12: the file ends within"),
        (ICGEM.replace("3.0e-06", "-420.0"), "a coefficient of 420"),
    ],
    ids=["short", "gap", "text", "cut", "cut number", "cut rate", "cut key", "metres"],
)
def test_nothing_is_passed_over_in_silence(read, content, complaint):
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        read(content)
    assert any(complaint in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (ICGEM + "gfc 2 0 1 1\n", "line 12: degree 2, order 0 is given twice"),
        (ICGEM + "gfc 3 0 1 1\n", "line 12: degree 3 is above the stated 2"),
        (ICGEM + "gfc 1 2 1 1\n", "line 12: order 2 is above"),
        (ICGEM + "gfx 1 1 1 1\n", "line 12: the key 'gfx' is unknown"),
        (ICGEM + "gfc 1 1 nan 1\n", "line 12: the cosine coefficient is 'nan'"),
        (ICGEM + "trnd 1 1 1 1\n", "line 12: trnd comes before"),
        (ICGEM.replace("max_degree 2", "max_degree 1000000"), "line 5.*limit of 2700"),
        (ICGEM.replace("radius 1.738e6", ""), "lacks radius"),
        (ICGEM.replace("1.738e6", "-1"), "field: radius is -1"),
        (gzip.compress(ICGEM.encode(), mtime=0)[:-20], "cut short"),
        ("lon,lat\n1,2\n", "line 1.*begins no ICGEM"),
        ("", "empty"),
    ],
    ids=range(12),
)
def test_errors_name_the_line_and_the_cause(read, content, complaint):
    with pytest.raises(ValueError, match=complaint):
        read(content)


def test_a_saved_file_reads_back_exactly_here_and_in_pyshtools(tmp_path):
    earth(20).save(tmp_path / "field.gfc")
    assert gp.read_harmonics(tmp_path / "field.gfc") == earth(20)
    assert gp.Harmonics(*pyshtools.shio.read_icgem_gfc(str(tmp_path / "field.gfc"))) == earth(20)


# pyshtools cannot read the piecewise model.
ICGEM_FILES = [
    "formats/GGM05S.gfc",
    "formats/GOCO06s_l20.gfc",
    "formats/GrazLGM300c.truncated",
    "formats/JGM3.gfc",
    "formats/eigen-6s-truncated",
    "formats/icgem_test_sig_ITSG.gfc.gz",
    "formats/kfilter_DDK1_GSM-2_2019001-2019031_GRFO_JPLEM_BA01_0600.gfc",
    "grace/may2008/ITSG-Grace2018_n96_2008-05.gfc.gz",
]


@pytest.mark.filterwarnings("ignore:.*lacks")
@pytest.mark.parametrize("name", ICGEM_FILES)
def test_real_icgem_files_agree_with_pyshtools(data_folder, name):
    field = gp.read_harmonics(data_folder / name, 20080516)
    cilm, gm, radius = pyshtools.shio.read_icgem_gfc(
        str(data_folder / name), epoch="20080516", encoding="latin-1", quiet=True
    )
    assert (field.gm, field.radius) == (gm, radius)
    # pyshtools counts time in calendar years, and the format in years of 365.25 days.
    assert np.allclose(field.cilm, cilm, rtol=0, atol=3e-12 if "6s" in name.lower() else 0)


def test_the_real_lists_agree_with_pyshtools(data_folder):
    path = str(data_folder / "formats/gmm3_120_sha.tab")
    expected = pyshtools.SHGravCoeffs.from_file(path, header_units="km", errors=True)
    assert gp.read_harmonics(path) == gp.Harmonics.from_pyshtools(expected)
    rows = np.loadtxt(data_folder / "formats/EGM96-truncated-21x21").T
    cilm = gp.read_harmonics(data_folder / "formats/EGM96-truncated-21x21").cilm
    assert np.array_equal(cilm[:, rows[0].astype(int), rows[1].astype(int)], rows[2:4])


def test_every_real_file_is_read_to_its_last_record(data_folder):
    paths = [
        path
        for folder in ("formats", "grace/csr_rl05", "grace/may2008")
        for path in (data_folder / folder).iterdir()
    ]
    paths = [path for path in paths if path.is_file() and path.suffix != ".gdf"]
    assert len(paths) > 130
    for path in paths:
        with warnings.catch_warnings():
            warnings.filterwarnings("error")
            warnings.filterwarnings("ignore", ".*(ITSG.gfc.gz|g007).*lacks")
            field = gp.read_harmonics(path, 2010.0)
        content = path.read_bytes()
        lines = (
            (gzip.decompress(content) if path.suffix == ".gz" else content)
            .decode("latin-1")
            .splitlines()
        )
        records = [line.split() for line in lines if line.startswith("GRCOF2")]
        for record in records[::50] + records[-1:]:
            assert field.cilm[:, int(record[1]), int(record[2])].tolist() == [
                float(record[3]),
                float(record[4]),
            ]
        assert field.cilm[0, 0, 0] == 1


def test_jgm3_matches_icgems_own_potential(data_folder):
    field = gp.read_harmonics(data_folder / "formats/JGM3.gfc")
    cilm = field.cilm.copy()
    cilm[0, 2, 0] += 4.17e-9  # ICGEM made the model tide-free first.
    check = gp.read_observations(data_folder / "check_values/JGM3_potential.gdf")
    values = gp.Harmonics(cilm, field.gm, field.radius).predict(check.coordinates)
    assert np.abs(values - check.values).max() < 2e-6
    assert relative_error(field.predict(check.coordinates), check.values) > 1e-9


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("words", "keyword"),
    [
        ("zero tide", "zero_tide"),
        ("tide free", "tide_free"),
        ("Mean Tide (converted)", "mean_tide"),
        (": tide_free  as in the conventions", "tide_free"),
        ("not applicable", None),
    ],
)
def test_a_tide_system_of_several_words(read, words, keyword):
    assert read(ICGEM.replace("zero-tide", words)).tide_system == keyword


@pytest.mark.parametrize(
    "entry",
    [
        "modelname SWARM_2019-06_03",
        "modelname MONTH_20190601_20190630",
        "modelname MONTH_20190601T000000_20190630T235959_0101",
        "product_name GSM-2_2019152-2019181_GRFO_COSTG_BF01_0100",
        "modelname V_2001_01\ntime_period_of_data 20190601 - 20190630 (mid: 20190616)",
        "time_period 2019152-2019181",
        "time_period_of_data 2019-06-01 to 2019-06-30",
        "time_coverage_start : 2019-06-01T00:00:00.00\ntime_coverage_end : 2019-06-30T23:59:59.00",
        "epoch_mjd 58650.0",
    ],
)
def test_the_epoch_of_a_month(read, entry):
    assert read(ICGEM.replace("tide_system zero-tide", entry)).epoch == datetime(2019, 6, 16)


@pytest.mark.parametrize(("c20", "c00"), [("-4.0e-04", 1), ("-2.0e-06", 1), ("3.0e-10", 0)])
def test_an_absent_degree_0_is_1_only_in_a_static_field(read, c20, c00):
    icgem = ICGEM.replace("gfc 0 0 1.0 0.0\n", "").replace("-4.0e-04", c20)
    for content in (icgem, OLD_GSM.replace("1.0E-06", c20), SHADR.replace("1.0E-06", c20)):
        assert read(content).cilm[0, 0, 0] == c00


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (ICGEM.replace("1.738e6", "1738.0"), "'moon' only if kilometres"),
        (ICGEM.replace("1.738e6", "6e9"), "no planet"),
        (OLD_GSM.replace("0.4E+15 0.6E+07", "0.6E+07 0.4E+15"), "no planet"),
    ],
    ids=range(3),
)
def test_constants_that_no_body_has(read, content, complaint):
    with pytest.warns(UserWarning, match=complaint):
        read(content)


def test_a_unit_in_an_icgem_header(read):
    field = read(ICGEM.replace("1.738e6", "1738 km").replace("0.49D+13", "4900 [km^3/s^2]"))
    assert (field.gm, field.radius) == (4.9e12, 1.738e6)


def test_a_renamed_grace_file_is_known_by_its_header(read):
    def product(kind):
        entries = f"header:\n  product_id : {kind}-2\n  title : Coefficients JPL RL06.1\n"
        return read(NEW_GSM.replace("header:\n", entries))

    assert product("GAC").name.startswith("GAC-2_2008122-2008152_GRAC_JPLEM")
    with pytest.warns(UserWarning, match="products differ") as caught:
        gp.Harmonics.mean([product("GSM"), product("GAC")])
    assert "GAC of JPLEM, release 6" in str(caught[0].message)
    name = "GSM-2_2008122-2008152_0031_UTCSR_0060_0005"
    assert read(OLD_GSM.replace("FIRST GSM", f"FIRST {name} SHM")).name == name


def test_a_filtered_month_is_another_product(read, tmp_path):
    plain = ICGEM.replace("max_degree", "modelname ITSG-Grace2018_n60_2008-05\nmax_degree")
    filtered = read("** used filter-matrix:\n** Wbd_2-120_DDK3.ascii\n" + plain)
    filtered.save(tmp_path / "saved")
    for month in (filtered, gp.read_harmonics(tmp_path / "saved")):
        assert month.epoch == datetime(2008, 5, 16, 12)
        with pytest.warns(UserWarning, match="products differ.*filtered with DDK3"):
            month - read(plain)


def test_a_header_without_a_name_leaves_it_to_the_file(tmp_path):
    (tmp_path / "month_2008-05.gfc").write_bytes(ICGEM.encode())
    field = gp.read_harmonics(tmp_path / "month_2008-05.gfc")
    assert (field.name, field.epoch) == ("month_2008-05", datetime(2008, 5, 16, 12))


def test_a_grace_rate_above_the_first_value_counts(read):
    content = OLD_GSM.replace("GRCOF2", "GRDOTA 2 0 1.0E-08 0.0 0 0 20000101\nGRCOF2", 1)
    assert read(content, 20040101).cilm[0, 2, 0] == pytest.approx(1.04e-6, rel=1e-12, abs=0)


GRGS = """FIELD - MADE UP
     AE       1/F       GM       OMEGA
0.63781360000000E+070.29825000000000E+030.39860044000000E+150.72921150000000E-04
REFERENCE DATE : 2000.00
MAXIMAL DEGREE : 100
 L  M DOT   CBAR   SBAR   SIGMA C   SIGMA S
  2  0DOT 0.10000000000000E-10 0.00000000000000E+00  .100000E-11  .000000E+00
  2  0   -0.48400000000000E-03 0.00000000000000E+00  .100000E-11  .000000E+00
100100    0.20000000000000E-08-0.30000000000000E-08  .100000E-11  .100000E-11
"""


@pytest.mark.filterwarnings("ignore:.*lacks")
def test_grgs(read):
    field = read(GRGS, "2008-01-01")
    assert (field.gm, field.radius, field.cilm[0, 0, 0]) == (3.9860044e14, 6378136, 1)
    assert field.cilm[0, 2, 0] == pytest.approx(-4.84e-4 + 8e-11, abs=1e-18)
    assert field.cilm[:, 100, 100].tolist() == [2e-9, -3e-9]
    assert read(GRGS).cilm[0, 2, 0] == -4.84e-4
    with pytest.raises(ValueError, match=r"line 7.*not S1A"):
        read(GRGS.replace("0DOT", "0S1A"))
    with pytest.warns(UserWarning, match="line 9: the file ends within this record"):
        assert read(GRGS[:-30]).max_degree == 2
