import numpy as np
from mockups import blank, prose, put
from PIL import Image

from ocrtool.cli.inspect import inspect


def test_inspect_writes_a_picture_of_each_stage(tmp_path):
    page = blank(700, 260)
    put(page, prose(3), 20, 20)
    page[220:223, 20:680] = 0
    Image.fromarray(np.rot90(page)).save(tmp_path / "page.png")
    inspect.main([str(tmp_path / "page.png"), "-o", str(tmp_path)], standalone_mode=False)

    pictures = {path.name: np.asarray(Image.open(path)) for path in tmp_path.glob("page.*-*.png")}
    stages = ("1-gray", "2-even", "3-ink", "4-parts", "5-regions", "6-lines", "7-left-out")
    assert sorted(pictures) == [f"page.{stage}.png" for stage in stages]
    assert np.mean((pictures["page.3-ink.png"] == 0) == (page < 128)) > 0.99
    assert tuple(pictures["page.4-parts.png"][220, 300]) == (255, 150, 0)
    lines = pictures["page.6-lines.png"].astype(int)
    coloured = np.rot90(np.ptp(lines, axis=2) > 50, -1)
    assert coloured[:200][page[:200] < 64].all() and not coloured[215:].any()
    unread = np.rot90((pictures["page.7-left-out.png"] == (230, 0, 0)).all(axis=2), -1)
    assert unread[220:223, 20:680].all() and not unread[:200].any()
