"""The controls that several tabs share."""

from dashboard.charts import style
from dashboard.geometry import parameters as p
from sortedl1 import weights


def rival_shapes() -> dict[str, float]:
    """Draw the parameters of the penalties that sorted ℓ1 is compared with."""
    return {
        "p": p.P.slider(),
        "a1": p.SCAD_A1.slider(format="%.1f"),
        "a2": p.SCAD_A2.slider(format="%.1f"),
        "weight": p.L2_WEIGHT.slider(),
    }


def sequence(family: str, K: int) -> list[float]:
    """Draw a family's own parameter, and return its λ for three entries."""
    if family == "two-level":
        return weights.two_level(3, K, p.OMEGA.slider()).tolist()
    return weights.multi_level(3, K, p.R.slider(format="%.1f")).tolist()


def short(value: float) -> str:
    """Write a parameter for a caption."""
    return style.number(value, 2, padded=False)


def sequence_text(lam: list[float]) -> str:
    """Write λ = (0.33, 1)."""
    return f"λ = ({', '.join(map(short, lam))})".replace(" ", "\N{NO-BREAK SPACE}")
