"""The error for a route that can't be driven."""


class RouteError(Exception):
    """The message gives the reason, and is fit to show."""
