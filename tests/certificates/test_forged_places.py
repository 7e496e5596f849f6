"""The cuts that a place means can be well typed where the place is not. The comparison must notice."""

from pqr import Status
from pqr.derive import lending
from pqr_certificates.writer import dumps
from support import checked, replay


def refused_only_with_its_source(panel, text):
    certificate = dumps(checked(panel, text).certificate)
    assert replay(panel, certificate).proved
    report = replay(panel, certificate, text)
    assert report.status is Status.REJECTED
    return report.diagnostics[0].message


def test_places_that_meet(panel):
    text = "f :: forall a < 2. forall b < 2. List[3] Qubit -o List[3] Qubit\nf a b qs = cz &qs[a] &qs[b]; qs"
    assert "a != b" in refused_only_with_its_source(panel, text)


def test_a_place_that_comes_back_longer(panel, monkeypatch):
    monkeypatch.setattr(lending, "_with_lengths", lambda type_, shape: type_)
    monkeypatch.setattr(lending, "with_place", lambda level, whole, selectors, part: part)
    text = "grow = \\xs :: List[1] (). xs : ()\nf = \\xs :: List[1] (). grow &xs; xs"
    assert "is about another program" in refused_only_with_its_source(panel, text)
