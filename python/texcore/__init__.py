"""Grow a texture of any size from one example."""

import lazy_loader

# threadpoolctl can only limit what is already loaded.
from texcore import _openmp  # noqa: F401
from texcore.runtime import thread_limit as _thread_limit  # noqa: F401

# The public names are in __init__.pyi. Each is imported when first used, to keep start-up short.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
