"""The ways in which Fillrate says no. Pages, the API and commands all show the message as it is."""


class Refused(Exception):
    """The input cannot be used; the message says what to change."""

    status = 400


class Forbidden(Refused):
    """This person may not do that."""

    status = 403


class Conflict(Refused):
    """Someone else changed or decided it first."""

    status = 409


class Busy(Refused):
    """The database is taken for now, and the same request will work later."""

    status = 503


class Unreachable(Refused, ConnectionError):
    """Another system does not answer, or not yet. A scheduled run tries again."""
