"""Tying a robust factor to the target, by priors on the target's own noise.

Left free, that noise can be large, while other series take the factor for what they alone share, as exports and
imports do. Or it can be persistent, and explain a long mild recession without the regimes.
"""

from .sample import Sample

NOISE_VARIANCE = 0.25  # of a standardised quarter
NOISE_VARIANCE_SHAPE = 100.0  # of its inverse gamma prior, which holds it to within about a tenth
NOISE_LAG_DEVIATION = 0.03  # of each autoregressive coefficient, around zero


def anchor_of(sample: Sample) -> str | None:
    """The id of the target's final figure, if the sample is robust and that is growth on the quarter before."""
    definition = sample.definition
    if not sample.robust or definition.target is None:
        return None
    final = definition.final_of(definition[definition.target])
    is_growth = final.step > 1 and final.role == "hard" and final.transform != "annual_growth"
    return final.id if is_growth and final.id in sample.panel.ids else None
