"""Variational synthesis, and the random phase noise that is its spectrum term alone."""

from texcore.methods.variational.model import VariationalModel
from texcore.methods.variational.random_phase import random_phase
from texcore.methods.variational.synthesis import variational

__all__ = ["VariationalModel", "random_phase", "variational"]
