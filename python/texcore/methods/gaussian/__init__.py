"""Locally Gaussian synthesis."""

from texcore.methods.gaussian.diagnostics import gaussian_resample, gaussian_spread
from texcore.methods.gaussian.synthesis import gaussian

__all__ = ["gaussian", "gaussian_resample", "gaussian_spread"]
