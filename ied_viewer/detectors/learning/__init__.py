"""What the detectors that learn from marks share.

`segment_detector` holds their base class, which runs the steps below, and `settings` their
settings. A step imports only from the steps before it.

1. `step1_reading` picks the `channels`, reads them as a filtered `signal`, and tells which
   `marks` count as labels.
2. `step2_candidates` groups the marks into `foci`, and fits one of the `stages` that say where
   a segment is worth classifying.
3. `step3_examples` cuts labelled `segments`. Its `gathering` takes the marks less the
   `stray_marks`, unmarked `negatives` less the `lookalikes`, and varied copies (`augmentation`).
4. The method fits its own decomposition to them, with `cross_validation` if it has a rank to
   choose. `step4_features` has what several methods share: the `preparation` of a segment,
   features of `waveforms`, and `scored_factors`.
5. `step5_classifying` gives each of the method's `views`, which are sets of features, a
   selection and one of the `classifiers`. That makes a model, whose threshold the
   `operating_point` can raise.
6. `step6_scanning` applies a model to a recording: it reads as in step 1, finds candidates as in
   step 2, classifies them as in step 5, and keeps one mark a discharge.
"""
