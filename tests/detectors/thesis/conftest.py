import pytest


@pytest.fixture(autouse=True)
def networks_need_torch(request):
    if any(name in request.node.name for name in ("cgan", "aae", "asae")):
        pytest.importorskip("torch")
