"""Errors that are shown to the user as they are, with no traceback."""

import shlex


class Setting(str):
    """The name of a setting, as the place of an error. Each front end spells it in its own way."""

    @property
    def flag(self) -> str:
        return "--at" if self == "played_at" else "--" + self.replace("_", "-")


class OgiveError(Exception):
    """Something stands in the way, and the message says what. Exit status 1."""

    def __init__(self, cause: str, place: str = "", fix: str = "") -> None:
        super().__init__(cause, place, fix)
        self.cause, self.place, self.fix = cause, place, fix

    def __str__(self) -> str:
        return self.message(flags=False)

    def add_flags(self, *words: str) -> None:
        """Add to the `ogive run` command with which the fix ends, if it ends with one."""
        if self.fix.rpartition("\n")[2].startswith("ogive run "):
            self.fix += f" {shlex.join(words)}"
            self.args = self.cause, self.place, self.fix

    def message(self, *, flags: bool) -> str:
        """Put the error in words, with a setting spelled `--as-of` or else `as_of=`."""
        place = self.place
        if isinstance(place, Setting):
            place = place.flag if flags else f"{place}="
        head = f"{place}: {self.cause}" if place else self.cause
        return f"{head}\n{self.fix}" if self.fix else head


class InputError(OgiveError, ValueError):
    """A file, name or setting cannot be used. Trying again will not help. Exit status 2."""


class TransientError(OgiveError):
    """Something that may pass, such as a lock or a network fault. Worth a retry."""

    retry_after = 0.0  # seconds for which the other side has asked to be left alone


class BusyError(TransientError):
    """Another job is writing the store."""


class NoGamesError(InputError):
    """A source or a new store has no games. A scheduled run simply waits for some."""
