"""The user's element cache: a file for each number, on top of the sets that ship with the planner.

``docs/targets.md`` gives the format. Files are replaced whole under a lock, so a reader never
needs the lock and a writer that is killed leaves the old file in place.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from planner.context import bundled
from planner.errors import InputError
from planner.formats.atomic import locked, write_whole
from planner.formats.omm import omm_fields, read_omm_json
from planner.formats.records import ElementSet
from planner.formats.text import read_text
from planner.formats.tle import read_tle
from planner.inputs import note_input
from planner.targets.identity import identity, split_objects
from planner.targets.names import Identity

FORMAT_VERSION = 1
_INDEX_VERSION = 2
_MANY = 100
_HEADER = {"format": "launch-window-planner elements", "version": FORMAT_VERSION}


class _UntouchableError(Exception):
    """An entry that cannot be read or is of a later format, and so must not be replaced."""


def bundled_sets() -> tuple[ElementSet, ...]:
    by_file = _bundled_files()
    for path in by_file:
        note_input(path)
    return sum(by_file.values(), ())


@cache
def _bundled_files() -> dict[Path, tuple[ElementSet, ...]]:
    files = sorted(bundled("tle_cache").glob("*.tle"))
    return {file: tuple(read_tle(read_text(file)).sets) for file in files}


def _bundled_for(number: int) -> list[ElementSet]:
    return [elements for elements in bundled_sets() if elements.number == number]


class ElementCache:
    """Reads and adds to the cache. Trouble with one entry goes to ``warnings``, not up."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.warnings: list[str] = []
        self._entries = folder / "elements"
        self._index = folder / "names.json"
        # What could not be saved still serves this run.
        self._unsaved: dict[int, list[ElementSet]] = defaultdict(list)

    def histories(self, number: int) -> list[list[ElementSet]]:
        """The sets, oldest first, of each object that has had a number."""
        sets = _bundled_for(number)
        with suppress(_UntouchableError):
            sets += self._read(number)[0]
        return _by_object([*sets, *self._unsaved.get(number, ())])

    def history(self, known: Identity) -> list[ElementSet]:
        """An object's sets, also after they have given it a new name."""

        def likeness(history: list[ElementSet]) -> tuple[bool, ...]:
            other = identity(history)
            return (
                other == known,
                known.name in (other.name, *other.aliases),
                other.designator == known.designator,
            )

        histories = self.histories(known.number or 0)
        return histories[0] if len(histories) == 1 else max(histories, key=likeness, default=[])

    def objects(self) -> list[Identity]:
        """Every object, by number. The index only saves time: the entries are the truth."""
        indexed, stored = self._read_index(), {int(path.stem) for path in self._entry_files()}
        others = {s.number for s in bundled_sets() if s.number} | set(self._unsaved)
        unread = (stored - indexed.keys()) | (others - stored) | set(self._unsaved)
        looked_up = {number: list(map(identity, self.histories(number))) for number in unread}
        if len(unread) > _MANY:
            with suppress(OSError), locked(self.folder / "elements.lock"):
                self._write_index({n: looked_up[n] for n in unread & stored} | self._read_index())
        found = indexed | looked_up
        return [known for number in sorted(stored | others) for known in found[number]]

    def add(self, sets: Iterable[ElementSet]) -> dict[int, int]:
        """Saves sets that have a catalogue number, and counts the new ones of each number.

        Raises OSError where the folder cannot be written.
        """
        for elements in sets:
            if elements.number is not None:
                self._unsaved[elements.number].append(elements)
        self._entries.mkdir(parents=True, exist_ok=True)
        added = {}
        with locked(self.folder / "elements.lock"):
            indexed, durable = self._read_index(), len(self._unsaved) < _MANY
            for number in list(self._unsaved):
                with suppress(_UntouchableError):
                    added[number], indexed[number] = self._save(number, durable)
            self._write_index(indexed)
        return added

    @property
    def has_unsaved(self) -> bool:
        return bool(self._unsaved)

    def write_failure(self, error: OSError) -> str:
        return (
            f"Nothing could be saved in {self.folder} ({error.strerror or error}). "
            "Set PLANNER_CACHE_DIR to a folder that can be written."
        )

    def _save(self, number: int, durable: bool) -> tuple[int, list[Identity]]:
        old, damaged = self._read(number)
        merged, path = _merged([*old, *self._unsaved[number]]), self._path(number)
        if damaged:
            spare = len(list(self._entries.glob(f"{number}.damaged*")))
            write_whole(path.with_suffix(f".damaged{spare or ''}"), path.read_bytes())
        if damaged or merged != old:
            lines = [json.dumps(item) + "\n" for item in (_HEADER, *map(omm_fields, merged))]
            write_whole(path, "".join(lines), durable=durable)
        del self._unsaved[number]
        before, after = (sum(map(count_sets, _by_object(sets))) for sets in (old, merged))
        return after - before, list(map(identity, _by_object([*_bundled_for(number), *merged])))

    def _path(self, number: int) -> Path:
        return self._entries / f"{number:d}.jsonl"

    def _entry_files(self) -> list[Path]:
        try:
            return [path for path in self._entries.glob("*.jsonl") if path.stem.isdecimal()]
        except OSError:
            return []

    def _read(self, number: int) -> tuple[list[ElementSet], bool]:
        """An entry's sound sets, and whether it also holds anything damaged."""
        note_input(path := self._path(number))
        try:
            header, *lines = path.read_text("utf-8-sig", "replace").strip().split("\n")
        except (FileNotFoundError, NotADirectoryError):
            return [], False
        except OSError as error:
            self.warnings.append(f"The cache entry {path} cannot be read ({error.strerror}).")
            raise _UntouchableError from None
        version = None
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            version = int(json.loads(header)["version"])
        if version and version > FORMAT_VERSION:
            self.warnings.append(f"{path} is from a later planner and was left alone. Upgrade.")
            raise _UntouchableError
        sets = []
        for line in lines if version else [header, *lines]:
            with suppress(InputError):
                sets += [s for s in read_omm_json(line, "").sets if s.number == number]
        damaged = not version or len(sets) < len(lines)
        if damaged:
            self.warnings.append(
                f"The cache entry {path} is damaged; {len(sets)} of its sets can still be read. "
                "Its next download or import mends it."
            )
        return sets, damaged

    def _read_index(self) -> dict[int, list[Identity]]:
        """An index of another version counts as none."""
        note_input(self._index)
        indexed = defaultdict(list)
        try:
            index = json.loads(self._index.read_bytes())
            for name, number, code, aliases in (
                index["objects"] if index["version"] == _INDEX_VERSION else ()
            ):
                indexed[int(number)].append(
                    Identity(str(name), int(number), str(code), tuple(map(str, aliases)))
                )
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            return {}
        return dict(indexed)

    def _write_index(self, indexed: dict[int, list[Identity]]) -> None:
        rows = [known for objects in indexed.values() for known in objects]
        write_whole(self._index, json.dumps({"version": _INDEX_VERSION, "objects": rows}))


def count_sets(history: Iterable[ElementSet]) -> int:
    """One set counts once, though it is kept under each name that it came with."""
    return len(set(map(_epoch_key, history)))


def _epoch_key(elements: ElementSet) -> int:
    """A TLE's epoch has steps of 0.864 ms, and an OMM of the same set may round it."""
    return round(elements.epoch_s / 864e-6)


def _by_object(sets: Iterable[ElementSet]) -> list[list[ElementSet]]:
    merged = _merged(sets)
    return split_objects(merged) if merged[1:] else [merged] * len(merged)


def _merged(sets: Iterable[ElementSet]) -> list[ElementSet]:
    """One set for each epoch and label, oldest first. At one epoch, the last to come wins."""
    kept: dict[tuple[int, str, str], ElementSet] = {}
    for elements in sets:
        kept.pop(key := (_epoch_key(elements), elements.name, elements.designator), None)
        kept[key] = elements
    return sorted(kept.values(), key=_epoch_key)
