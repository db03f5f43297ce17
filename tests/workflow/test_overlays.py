"""scripts/run hands Snakemake an overlay that it can read, or says how to save it."""

import runpy
from pathlib import Path

import pytest

from mesostates.study.shipped import ROOT

with_readable_overlays = runpy.run_path(str(ROOT / "scripts" / "overlays.py"))["with_readable_overlays"]
TEXT = "results_dir: résultats\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_unicode_is_read_and_the_file_is_left_alone(tmp_path, monkeypatch, encoding):
    monkeypatch.chdir(tmp_path)
    Path("my.yaml").write_text(TEXT, encoding=encoding)
    target, _, overlay, *rest = with_readable_overlays(["my.yaml", "--configfile", "my.yaml", "--cores", "2"])
    assert (target, rest) == ("my.yaml", ["--cores", "2"])
    assert Path(overlay).read_text(encoding="utf-8") == Path("my.yaml").read_text(encoding=encoding) == TEXT


def test_a_code_page_is_refused_with_the_mend(tmp_path):
    (tmp_path / "my.yaml").write_text(TEXT, encoding="cp1252")
    with pytest.raises(SystemExit, match=r"my.yaml, line 1.*Save the file as UTF-8"):
        with_readable_overlays(["--configfile", str(tmp_path / "my.yaml")])
