import pytest
from support import EXAMPLES, ags_errors, finding, said

from proctorlab import InputError, export_curves, read_curves

POINTS = [(14, 1.85), (10, 1.70), (12, 1.80), (16, 1.80), (18, 1.70)]
AGS3 = (
    '"**DICT"\n"*DICT_TYPE","*DICT_GRP"\n"GROUP","CMPG"\n\n'
    '"**CLSS"\n"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*CLSS_LL","*CLSS_PL"\n"BH1","1.0","3","34","18"\n\n'
    '"**CMPG"\n"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*CMPG_TYPE","*CMPG_MOLD",\n'
    '"*CMPG_200","*CMPG_PDEN","*CMPG_MAXD","*CMPG_MCOP","*?CMPG_LAB"\n'
    '"<UNITS>","m","","","","%","","Mg/m3","%",""\n'
    '"BH1","1","3","4.5 kg Rammer","Standard","8","#2.65","1.90","14","Sol\xe9 La"\n'
    '"<CONT>","","","","","","","","","b"\n'
    '"BH2","2","4","2.5","CBR","","0.00","0.00","",""\n\n'
    '"**CMPT"\n"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*CMPT_MC","*CMPT_DDEN"\n'
    + "".join(f'"BH1","1.00","3","{w}","{d}"\n' for w, d in POINTS)
    + '"BH1","1.00","3","0.00","0.00"\n'
)


def test_ags3_with_its_oddities(read):
    whole, incomplete = read(AGS3.encode("cp1252"))
    soil = whole.test.soil
    assert (whole.id, whole.test.method.key, whole.test.detail("laboratory")) == (
        "BH1 1.00 m 3",
        "bs-heavy-1l",
        "Solé Lab",
    )
    assert (soil.gs, soil.gs_assumed, soil.plasticity_index, soil.oversize.retained_pct) == (
        2.65,
        True,
        16,
        8,
    )
    assert whole.max_dry_density_Mg_m3 == pytest.approx(1.85)
    assert "line 24 has no water content or density" in said(whole)
    # 1/(0.92/1.85 + 0.08/2.6) = 1.894
    assert "oversize, which would give 1.894" in finding(whole, "differs-from-reported").message
    assert (incomplete.status, incomplete.test.reported, incomplete.test.method.key) == (
        "invalid",
        None,
        "bs-light-cbr",
    )
    assert "incomplete" in said(incomplete)


def test_a_bad_point_names_its_line(read):
    bad, _ = read(AGS3.replace('"12","1.8"', '"12","l.8"'))
    assert "line 21, CMPT_DDEN" in said(bad)


def test_points_with_no_test_row_are_kept(read):
    curves = read(AGS3.replace('"BH1","1","3","4.5', '"BH9","1","3","4.5'))
    assert "match no CMPG row" in said(curves[-1]) and len(curves[-1].points) == 5


def test_no_compaction_groups(read):
    with pytest.raises(InputError, match="no compaction tests"):
        read('"GROUP","PROJ"\n"HEADING","PROJ_ID"\n"DATA","1"\n')


def test_export_passes_the_checker_and_reads_back(saved, tmp_path):
    odd = saved(
        "Sample,w,DD\n" + "".join(f'"Peña ""土"", 1",{w},{d}\n' for w, d in POINTS), "odd.csv"
    )
    ags = saved(AGS3, "old.ags")
    curves = read_curves(
        EXAMPLES / "worksheet.csv",
        EXAMPLES / "us-points.csv",
        EXAMPLES / "two-efforts.csv",
        ags,
        ags,
        odd,
    )
    export_curves(curves, tmp_path / "out.ags")
    assert ags_errors(tmp_path / "out.ags") == {}
    again = read_curves(tmp_path / "out.ags")
    assert [c.id for c in again[:4]] == [c.id for c in curves[:4]]
    for before, after in zip(curves, again, strict=True):
        assert after.max_dry_density_Mg_m3 == pytest.approx(before.max_dry_density_Mg_m3, abs=0.001)
        assert after.optimum_water_content_pct == pytest.approx(
            before.optimum_water_content_pct, abs=0.05
        )
        assert (after.gs, after.test.method) == (before.gs, before.test.method)
    assert again[4].test.reported == curves[4].test.reported


def test_keys_match_whatever_their_spaces(read):
    text = AGS3.replace('"BH1","1","3"', '"BH\u00a01","1","3"').replace('"BH1"', '"BH 1"')
    assert len(read(text)[0].points) == len(POINTS)
