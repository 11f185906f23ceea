"""The error for a calibration that was given up."""


class CalibrationError(Exception):
    """The message gives the reason, and is fit to show."""
