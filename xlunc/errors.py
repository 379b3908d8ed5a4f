"""The one family of errors. A host shows `code` in the cell; `reason` says what to change."""

from typing import Any

from xlunc.locales import Text


class XluncError(ValueError):
    """A failure with a one-sentence reason, in the user's language."""

    code = "#VALUE!"

    def __init__(self, template: str, /, **parameters: object) -> None:
        super().__init__(template)
        self.reason = Text(template, **parameters)

    def __str__(self) -> str:
        return self.reason.render()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"


class InputError(XluncError):
    """Input that cannot be used: a typo, a date, ranges that do not pair."""


class DomainError(XluncError):
    """Input outside the method's domain: too few points, u < 0, no convergence."""

    code = "#NUM!"


class NotAvailableError(XluncError):
    """An item that does not exist for this call."""

    code = "#N/A"


class FileError(XluncError):
    """A file that cannot be read or written."""


class PartialFailureError(XluncError):
    """Some cells of an array failed. Python raises the first failure; a sheet shows every cell.

    `result` is what the function would have returned, with an XluncError in each failed place.
    """

    def __init__(self, first: XluncError, result: Any) -> None:
        super().__init__("{reason}", reason=first.reason)
        self.args = (first, result)  # what pickle calls the class with
        self.code = first.code
        self.result = result


def with_code(code: str, reason: Text) -> XluncError:
    """An error that shows as any of a spreadsheet's error values, such as #DIV/0!."""
    error = XluncError("{reason}", reason=reason)
    error.code = code
    return error


def negative(name: str, value: float) -> DomainError:
    return DomainError("{name} cannot be negative, but it is {value}.", name=name, value=value)


def out_of_range() -> DomainError:
    return DomainError("The result is too large or too small for a cell; use other units.")
