"""Agreement in words."""

from ied_viewer.analysis.agreement import PairAgreement


def describe_pair(pair: PairAgreement) -> str:
    return (
        f"{' and '.join(pair.reviewers)} agree on {pair.agreed:,} of {pair.compared:,}\n"
        f"Cohen's kappa: {_figure(pair.kappa)}\n"
        f"Weighted kappa on {pair.scored:,} scores: {_figure(pair.weighted_kappa)}"
    )


def _figure(kappa: float | None) -> str:
    return "undefined" if kappa is None else f"{kappa:.2f}"
