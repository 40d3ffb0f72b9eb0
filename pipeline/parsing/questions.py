"""Refusals that settings can answer, and those settings as a command or as Python arguments."""

import shlex
from collections.abc import Iterable
from dataclasses import asdict, replace

from ..errors import InputError
from ..options.read_options import ReadOptions
from .table import Settings


class QuestionError(InputError):
    """The source can be read in several ways, or only with settings that it does not make plain."""

    answers: tuple[Settings, ...] = ()
    """Settings that may let it be read, the likeliest first. None of them has been tried."""
    otherwise: InputError | None = None
    """What to say in its place if no answer works."""


def question(cause: str, place: str, fix: str, answers: Iterable[Settings]) -> QuestionError:
    """Make such a refusal."""
    error = QuestionError(cause, place, fix)
    error.answers = tuple(answers)
    return error


def combined(*settings: Settings) -> Settings:
    """Join settings, of which the later prevail. Tables such as `columns` are joined by key."""
    whole: Settings = {}
    for name, value in (item for part in settings for item in part.items()):
        whole[name] = whole.get(name, {}) | value if isinstance(value, dict) else value
    return whole


def chosen(options: ReadOptions) -> Settings:
    """List the options that differ from their defaults."""
    defaults = asdict(ReadOptions())
    return {name: value for name, value in asdict(options).items() if value != defaults[name]}


def applied(options: ReadOptions, settings: Settings) -> ReadOptions:
    """Change options by some settings."""
    return replace(options, **combined(chosen(options), settings)) if settings else options


def as_command(source: str, settings: Settings) -> str:
    """Write the shell command that rates a source with these settings."""
    words = ["ogive", "run", f"./{source}" if source.startswith("-") and source != "-" else source]
    for name, value in settings.items():
        flag = "--" + name.replace("_", "-")
        pairs = value.items() if isinstance(value, dict) else [("", value)]
        for key, item in pairs:
            words += _flag(f"{flag}.{key}" if key else flag, "tab" if item == "\t" else item)
    return " ".join(map(_shell_word, words))


def as_arguments(settings: Settings) -> str:
    """Write settings as the keyword arguments of `ogive.run`."""
    return ", ".join(f"{name}={value!r}" for name, value in settings.items())


def _flag(flag: str, value: object) -> list[str]:
    if isinstance(value, bool):
        return [flag if value else f"{flag}=false"]
    return [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]


def _shell_word(word: str) -> str:
    """Quote a word. What a terminal would act on is written as escapes, which bash and zsh read."""
    if word.isprintable():
        return shlex.quote(word)
    data = word.encode(errors="surrogateescape")
    escaped = (chr(c) if 32 <= c < 127 and chr(c) not in "'\\" else f"\\x{c:02x}" for c in data)
    return f"$'{''.join(escaped)}'"
