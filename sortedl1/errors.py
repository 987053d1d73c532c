"""The errors that sortedl1 raises on purpose. Any other exception is a fault in the program."""


class InputError(ValueError):
    """The ValueError for bad input. Its message names the cause, and is fit to show a user."""


class MethodError(InputError):
    """The `InputError` for a registered method that raised, or gave something that is no answer."""
