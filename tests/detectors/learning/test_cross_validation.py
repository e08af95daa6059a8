import numpy as np

from ied_viewer.detectors.learning.cross_validation import choose_by_cross_validation
from ied_viewer.detectors.learning.step3_examples.segments import unmarked_examples
from ied_viewer.detectors.registry import create_detector
from ied_viewer.progress import SILENT


def test_cross_validation_chooses_what_works_on_held_out_segments():
    segments = np.random.default_rng(1).normal(size=(60, 3, 96)).astype(np.float32)
    examples = unmarked_examples(segments, 0, np.arange(60.0))
    examples.labels[:30] = True
    segments[:30, 1, 30:35] -= 6
    sizes = set()

    def decompose(training, channel):
        sizes.add(len(training))
        return {"spatial_factors": np.eye(3, dtype=np.float32)[:, [channel]]}

    learner = create_detector("sca", "paper")
    assert choose_by_cross_validation(learner, examples, (0, 1, 2), decompose, SILENT) == 1
    assert sizes == {48}
