"""The covariance of a maximum-likelihood estimate, and the standard errors that follow from it."""

import numpy as np

from copula_risk.arrays import FloatArray

_FLAT = 1e-10  # the least eigenvalue of an information matrix that is scaled to a unit diagonal


def inverse_information(information: FloatArray) -> FloatArray | None:
    """The covariance if the model is right. None if the likelihood is flat in some direction."""
    diagonal = np.diag(information)
    if not (len(information) and np.isfinite(information).all() and diagonal.min() > 0):
        return None
    if not np.linalg.eigvalsh(information / np.sqrt(np.outer(diagonal, diagonal)))[0] > _FLAT:
        return None
    return np.asarray(np.linalg.inv(information), np.float64)


def sandwich(inverse: FloatArray, scores: FloatArray) -> FloatArray:
    """The covariance even if the model is wrong: A⁻¹·B·A⁻¹ (White, 1982).

    `inverse` is A⁻¹, the inverse information. B is the outer product of `scores`, parameters × observations.
    """
    influence = inverse @ scores
    return np.asarray(influence @ influence.T)


def delta_method(jacobian: FloatArray, covariance: FloatArray) -> FloatArray:
    """The standard errors of functions of the estimate. The last axis of `jacobian` is the parameter."""
    return np.asarray(np.sqrt(np.maximum(((jacobian @ covariance) * jacobian).sum(axis=-1), 0)))
