"""The built-in functions written in Python. Importing a module declares its functions."""

from xlunc.engine.builtins.functions import (  # noqa: F401
    arrays,
    complex_numbers,
    criteria,
    distributions,
    logic,
    lookup,
    maths,
    matrices,
    operators,
    regression,
    rounding,
    statistics,
    text,
    units,
)
