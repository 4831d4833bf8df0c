"""The errors that are about the user's input, and are no fault of ours.

NumPy raises ValueError and TypeError too, so those classes alone would not tell the two apart.
"""


class InputError(ValueError):
    """A value that cannot be used."""


class InputTypeError(TypeError):
    """A value of the wrong type."""


USER_ERRORS = InputError, InputTypeError, OSError, ImportError
