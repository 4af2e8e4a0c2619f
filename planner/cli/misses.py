"""What to say to a near miss: a command or option by another name, or a value in pieces."""

import os
import re
import shlex
from collections.abc import Collection, Mapping, Sequence
from itertools import takewhile

import click

from planner.cli.synonyms import ADVICE, COMMAND_SYNONYMS, OPTION_SYNONYMS
from planner.errors import InputError, nearest, quoted, suggestion
from planner.messages import sentences

# It ends a remedy, unless that ends in something to be copied as it is.
SEE_HELP = "See --help."

_NEED_A_SITE = ("lunar", "inplane", "steer")
_NUMBER = r"[-+−]?\d[\d.]*°?[NSEW]?,?"
_NEGATIVE_NUMBER = r"-[\d.]"
_DATE = r"\d{4}|^(now|to[dm])"  # a year, or "now", "today" or "tomorrow"


def unknown_command(group: str, word: str, rest: Sequence[str], known: Sequence[str]) -> InputError:
    """The error for a word that is no command of its group. ``rest`` is what was typed after it."""
    name = f"{group} {word}".strip()
    return InputError(
        f"there is no command {quoted(name)}.",
        code="unknown_command",
        command_line=_command_hint(group, word, rest, known),
    )


def _command_hint(group: str, word: str, rest: Sequence[str], known: Sequence[str]) -> str:
    key = word.lower().replace("_", "-")
    for command, synonyms in COMMAND_SYNONYMS.items():
        if key in synonyms.split() and command.startswith(group):
            return f"Try: {_runnable(command.format(key), rest)}"
    near = suggestion(word, known)
    if not group and (not near or _looks_like_a_target(word)):
        command = f"inplane {shlex.quote(word)}"
        return f"If it is a satellite, try: {_runnable(command, rest)}"
    return sentences(near or f"There are: {', '.join(known)}.", SEE_HELP)


def _runnable(command: str, rest: Sequence[str]) -> str:
    """A whole command line, with a target and a site if it needs them and has none."""
    words = ["planner", command]
    has_argument = bool(rest) and not rest[0].startswith("-")
    if command == "inplane" and not has_argument:
        words.append("ISS")
    words += [shlex.quote(word) for word in rest]
    has_site = os.environ.get("PLANNER_SITE") or any(word.startswith("--site") for word in rest)
    if command.startswith(_NEED_A_SITE) and not has_site:
        words.append("--site ksc-39a")
    return " ".join(words)


def _looks_like_a_target(word: str) -> bool:
    """A name in capitals, a space station, a catalogue number or a file."""
    return word.isupper() or word.lower() in ("iss", "css") or bool(re.search(r"[\d./]", word))


def explained(error: click.UsageError, ctx: click.Context, typed: Sequence[str]) -> Exception:
    """The error that says what would work, where that can be told; or else click's own."""
    if _has_stray_word(error):
        remedy = _as_one_word(ctx.command, typed)
        if remedy:
            return InputError("a value must be one word.", code="bad_value", command_line=remedy)
    if isinstance(error, click.NoSuchOption):
        return _unknown_option(error.option_name, ctx, typed)
    return error


def _has_stray_word(error: click.UsageError) -> bool:
    if isinstance(error, click.NoSuchOption):
        return bool(re.match(_NEGATIVE_NUMBER, error.option_name))
    # Extra arguments are the one fault in parsing for which click has no subclass.
    return type(error) is click.UsageError


def _unknown_option(unknown: str, ctx: click.Context, typed: Sequence[str]) -> InputError:
    names: set[str] = set()
    for parameter in ctx.command.params:
        names.update(parameter.opts, [parameter.human_readable_name])
    mended = _mended(_split_at_equals(typed), names)
    still_unknown = [
        word
        for word in mended
        if re.match("--?[a-z]", word) and word.replace("_", "-") not in names
    ]
    if still_unknown:
        unknown = still_unknown[0]
        remedy = sentences(_option_hint(unknown.lstrip("-"), names), SEE_HELP)
    else:
        remedy = f"Try: {ctx.command_path} {shlex.join(mended)}"
    cause = f"there is no option {quoted(unknown)}."
    return InputError(cause, code="unknown_option", command_line=remedy)


def _option_hint(word: str, names: Collection[str]) -> str:
    for advice in ADVICE:
        if word in advice.tried.split() and advice.option in names:
            return advice.text
    options = sorted(name.removeprefix("--") for name in names if name.startswith("--"))
    flags = [f"--{option}" for option in nearest(word, options)]
    return f"Did you mean {', '.join(flags)}?" if flags else ""


def _split_at_equals(typed: Sequence[str]) -> list[str]:
    """``--days=3`` as ``--days`` and ``3``."""
    words = []
    for word in typed:
        words += word.split("=", 1) if word.startswith("--") else [word]
    return words


def _mended(words: Sequence[str], names: Collection[str]) -> list[str]:
    """A command's words, with its own options in place of those that people try."""
    mended = []
    pending = list(words)
    while pending:
        word = pending.pop(0)
        value = pending[0] if pending and not pending[0].startswith("--") else ""
        meant = _option_meant(word, value, names)
        if meant is None:
            mended.append(word)
            continue
        option, _, fixed_value = meant.partition(" ")
        is_argument = option.isupper()  # which has no flag: its value stands alone
        if option == "--format" and value.endswith(f".{fixed_value}"):  # as in --csv times.csv
            mended.append("--output")
        elif word == "--sites" and value:
            for site in pending.pop(0).split(","):
                mended += ["--site", site]
        elif not is_argument:
            mended += meant.split()
    return mended


def _option_meant(word: str, value: str, names: Collection[str]) -> str | None:
    """The key of ``OPTION_SYNONYMS`` that a word and its value stand for in this command."""
    if not word.startswith("-") or word in names:
        return None
    candidates = [
        meant
        for meant, synonyms in OPTION_SYNONYMS.items()
        if word.lstrip("-").lower() in synonyms.split() and meant.split()[0] in names
    ]
    if not candidates:
        return None
    if len(candidates) > 1 and not re.search(_DATE, value):  # --from a place, and not a date
        return candidates[1]
    return candidates[0]


def _as_one_word(command: click.Command, typed: Sequence[str]) -> str:
    """How to write the first value that was typed as several words, if there is one."""
    placeholders = {
        option.opts[0]: option.metavar or ""
        for option in command.params
        if isinstance(option, click.Option) and not option.is_flag
    }
    for place, word in enumerate(typed):
        pieces = _up_to_an_option(typed[place + 1 :])
        if word in placeholders and len(pieces) > 1:
            return _option_as_one_word(word, placeholders[word], pieces)

    pieces = _up_to_an_option(typed)
    if len(pieces) > 1 and isinstance(command.params[0], click.Argument):
        lacks_site = "--site" in placeholders and "--site" not in typed
        site_hint = "A site goes after --site." if lacks_site else ""
        return sentences(f'Write "{" ".join(pieces)}", in quotes.', site_hint, SEE_HELP)
    return ""


def _up_to_an_option(words: Sequence[str]) -> list[str]:
    return list(takewhile(lambda word: not re.match("--|-[a-z]", word), words))


def _option_as_one_word(flag: str, placeholder: str, pieces: Sequence[str]) -> str:
    if flag == "--format":
        return f"Write --output {pieces[-1]} to name a file. {SEE_HELP}"
    are_numbers = all(re.fullmatch(_NUMBER, piece) for piece in pieces)
    begins_with_year = pieces[0][:4].isdigit()
    if placeholder == "A..B" and len(pieces) == 2 and (are_numbers or begins_with_year):
        return f"Write {flag} {'..'.join(pieces)}"
    if are_numbers and (placeholder == "SITE" or "," in placeholder):
        numbers = ",".join(piece.rstrip(",") for piece in pieces)
        return f"Write {flag} {numbers}, with a comma. {SEE_HELP}"
    return f'Write {flag} "{" ".join(pieces)}", in quotes. {SEE_HELP}'


def with_options(typed: Sequence[str], options: Mapping[str, str]) -> str:
    """A command line as it was typed, but for some options' values."""
    flags = {f"--{name.replace('_', '-')}": value for name, value in options.items()}
    words = ["planner"]
    previous = ""
    for word in typed:
        is_flag = word.partition("=")[0] in flags
        is_its_value = previous in flags
        if not is_flag and not is_its_value:
            words.append(word)
        previous = word
    for flag, value in flags.items():
        words += [flag, value]
    return shlex.join(words)
