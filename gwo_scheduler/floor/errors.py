"""The errors for a route that can't be driven."""


class RouteError(Exception):
    """The message gives the reason, and is fit to show."""


class BlockedError(RouteError):
    """There is no way to the next station now. Other routes may work, and so may this one later."""
