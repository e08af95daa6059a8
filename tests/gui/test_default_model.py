from dataclasses import replace

import numpy as np

from ied_viewer.detectors.auto.weights import shipped_model
from ied_viewer.detectors.model import save_model


def test_detect_uses_the_chosen_model_until_the_shipped_one_is_chosen(user, scalp_file, tmp_path):
    arrays = shipped_model().arrays | {"verdict_bias": np.float32([-99, 0])}
    deaf = replace(shipped_model(), arrays=arrays)
    save_model(deaf, path := tmp_path / "deaf.iedmodel")
    user.open(scalp_file)
    user.choose(path)
    user.menu("Use your own model")
    user.press("Ctrl+D")
    user.wait()
    assert user.session.review.store.runs()[-1]["model"] == deaf.digest()
    assert not user.session.review.marks
    user.menu("Use the shipped model")
    user.press("Ctrl+D")
    user.wait()
    assert user.session.review.marks
