"""Moving the product's calendar."""

from datetime import date

from greenshoots.data.calendar import periods
from greenshoots.data.monitor import digest


def set_today(monkeypatch, today):
    """Make it `today` for the code that tells which figures are still in the future."""

    class AnyDate(type):
        def __instancecheck__(cls, value):
            return isinstance(value, date)

    class Moved(date, metaclass=AnyDate):
        fromisoformat = date.fromisoformat

        def __new__(cls, *parts):
            return date(*parts)

        @staticmethod
        def today():
            return today

    for module in (periods, digest):
        monkeypatch.setattr(module, "date", Moved)
