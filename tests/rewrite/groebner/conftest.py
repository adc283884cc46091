import pytest

from qhaar.rewrite.groebner import completion


@pytest.fixture(params=["buchberger", "exact", "modular"])
def method(request, monkeypatch):
    if request.param == "buchberger":
        monkeypatch.setattr(completion, "f4", None)
    else:
        f4 = pytest.importorskip("qhaar.rewrite.groebner.f4.method")
        monkeypatch.setattr(f4, "_SMALL_WORK", -1 if request.param == "modular" else 10**9)
        monkeypatch.setattr(completion.monoid, "accepts", lambda relations: False)
    return request.param
