"""Agreement in words."""

from ied_viewer.analysis.agreement import PairAgreement


def describe_pair(pair: PairAgreement) -> str:
    interval = "undefined"
    if found := pair.kappa_interval:
        rough = " (small counts)" if found.method == "jeffreys" else ""
        interval = f"{found.low:.2f} to {found.high:.2f}{rough}"
    return (
        f"{' and '.join(pair.reviewers)} agree on {pair.agreed:,} of {pair.compared:,}\n"
        f"Cohen's kappa: {_figure(pair.kappa)}\n"
        f"Weighted kappa on {pair.scored:,} scores: {_figure(pair.weighted_kappa)}\n"
        f"95% interval of Cohen's kappa: {interval}"
    )


def table_of(pair: PairAgreement) -> list[list[str]]:
    """The 2 × 2 table with its headings. Rows are the first reviewer's votes."""
    first, second = pair.reviewers
    votes = ((1, "accepts"), (0, "rejects"))
    return [
        ["", *(f"{second} {verb}" for _, verb in votes)],
        *([f"{first} {verb}", *(f"{pair.table[a][b]:,}" for b, _ in votes)] for a, verb in votes),
    ]


def _figure(kappa: float | None) -> str:
    return "undefined" if kappa is None else f"{kappa:.2f}"
