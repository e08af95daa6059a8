import pytest


@pytest.fixture(autouse=True)
def gans_need_torch(request):
    if "cgan" in request.node.name:
        pytest.importorskip("torch")
