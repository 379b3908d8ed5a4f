"""A spreadsheet that computes as Excel does, on formualizer and without any file.

It knows nothing of uncertainty: `Engine` is handed the add-in whose functions it may call. Others
may also import `book`, `entry`, `fills`, `view`, `graph` and all of `formula`.
"""

from xlunc.engine.engine import Engine

__all__ = ["Engine"]
