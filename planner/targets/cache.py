"""The user's element cache: a file for each number, on top of the sets that ship with the planner.

``docs/targets.md`` gives the format. Files are replaced whole under a lock, so a reader never
needs the lock and a writer that is killed leaves the old file in place.

A *history* is one object's element sets, oldest first. A number may have had several objects.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from planner.context import bundled
from planner.errors import DataUnavailableError, InputError
from planner.formats.atomic import locked, write_whole
from planner.formats.omm import omm_fields, read_omm_json
from planner.formats.records import ElementSet
from planner.formats.text import read_text
from planner.formats.tle import read_tle
from planner.inputs import note_input
from planner.messages import Message, warning
from planner.targets.identity import identity, split_objects
from planner.targets.names import Identity

FORMAT_VERSION = 1
_INDEX_VERSION = 2
_HEADER = {"format": "launch-window-planner elements", "version": FORMAT_VERSION}

_MANY_ENTRIES = 100
"""So many are slow to read without the index, and slow to flush to the disk one by one."""

_TLE_EPOCH_STEP_S = 864e-6
"""A TLE gives its epoch to 10⁻⁸ of a day."""


class _Entry(NamedTuple):
    """The sound sets in one number's file, and whether it also holds anything damaged."""

    sets: list[ElementSet]
    is_damaged: bool = False


def bundled_sets() -> list[ElementSet]:
    """The sets that ship with the planner."""
    sets: list[ElementSet] = []
    for path, sets_in_file in _bundled_files().items():
        note_input(path)
        sets += sets_in_file
    return sets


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
        self.warnings: list[Message] = []
        self._entries_folder = folder / "elements"
        self._index_path = folder / "names.json"
        self._lock_path = folder / "elements.lock"
        # What could not be saved still serves this run.
        self._unsaved: dict[int, list[ElementSet]] = defaultdict(list)

    def histories(self, number: int) -> list[list[ElementSet]]:
        """The history of each object that has had a number."""
        sets = _bundled_for(number)
        entry = self._read_entry(number)
        if entry is not None:
            sets += entry.sets
        sets += self._unsaved.get(number, [])
        return _by_object(sets)

    def history(self, known: Identity) -> list[ElementSet]:
        """An object's sets, also after they have given it a new name."""

        def likeness(history: list[ElementSet]) -> tuple[bool, bool, bool]:
            other = identity(history)
            has_had_the_name = known.name in (other.name, *other.aliases)
            return other == known, has_had_the_name, other.designator == known.designator

        histories = self.histories(known.number or 0)
        if len(histories) == 1:
            return histories[0]
        return max(histories, key=likeness, default=[])

    def objects(self) -> list[Identity]:
        """Every object, by number. The index only saves time: the entries are the truth."""
        indexed = self._read_index()
        stored = self._stored_numbers()
        shipped = {elements.number for elements in bundled_sets() if elements.number}
        unsaved = set(self._unsaved)

        to_read = (stored - indexed.keys()) | (shipped - stored) | unsaved
        read = {number: _identities(self.histories(number)) for number in to_read}
        if len(to_read) > _MANY_ENTRIES:
            self._mend_index({number: read[number] for number in to_read & stored})

        by_number = indexed | read
        numbers = sorted(stored | shipped | unsaved)
        return [known for number in numbers for known in by_number[number]]

    def add(self, sets: Iterable[ElementSet]) -> dict[int, int]:
        """Saves sets that have a catalogue number, and counts the new ones of each number.

        Raises OSError where the folder cannot be written.
        """
        for elements in sets:
            if elements.number is not None:
                self._unsaved[elements.number].append(elements)
        self._entries_folder.mkdir(parents=True, exist_ok=True)
        durable = len(self._unsaved) < _MANY_ENTRIES
        added = {}
        with locked(self._lock_path):
            indexed = self._read_index()
            for number in list(self._unsaved):
                old = self._read_entry(number)
                if old is None:
                    continue
                merged = _merged(old.sets + self._unsaved[number])
                self._replace_entry(number, old, merged, durable)
                del self._unsaved[number]
                added[number] = _count_all_objects(merged) - _count_all_objects(old.sets)
                indexed[number] = _identities(_by_object(_bundled_for(number) + merged))
            self._write_index(indexed)
        return added

    @property
    def has_unsaved(self) -> bool:
        return bool(self._unsaved)

    def write_failure(self, error: OSError) -> DataUnavailableError:
        """What to tell the user when ``add`` fails."""
        return DataUnavailableError(
            f"Nothing could be saved in {self.folder} ({error.strerror or error}).",
            code="unwritable_cache",
            remedy="Set PLANNER_CACHE_DIR to a folder that can be written.",
        )

    def _path(self, number: int) -> Path:
        return self._entries_folder / f"{number:d}.jsonl"

    def _stored_numbers(self) -> set[int]:
        try:
            stems = [path.stem for path in self._entries_folder.glob("*.jsonl")]
        except OSError:
            return set()
        return {int(stem) for stem in stems if stem.isdecimal()}

    def _read_entry(self, number: int) -> _Entry | None:
        """None for an entry that must not be replaced: it is unreadable, or of a later format."""
        path = self._path(number)
        note_input(path)
        try:
            lines = path.read_text("utf-8-sig", "replace").strip().split("\n")
        except (FileNotFoundError, NotADirectoryError):
            return _Entry([])
        except OSError as error:
            cause = f"The cache entry {path} cannot be read ({error.strerror})."
            self.warnings.append(warning("damaged_cache", cause))
            return None

        version = _format_version(lines[0])
        if version and version > FORMAT_VERSION:
            cause = f"{path} is from a later planner and was left alone."
            self.warnings.append(warning("later_cache_format", cause, "Upgrade."))
            return None

        set_lines = lines[1:] if version else lines
        sets = [elements for line in set_lines for elements in _sets_in(line, number)]
        is_damaged = not version or len(sets) < len(set_lines)
        if is_damaged:
            cause = f"The cache entry {path} is damaged; {len(sets)} of its sets can still be read."
            remedy = "Its next download or import mends it."
            self.warnings.append(warning("damaged_cache", cause, remedy))
        return _Entry(sets, is_damaged)

    def _replace_entry(
        self, number: int, old: _Entry, sets: list[ElementSet], durable: bool
    ) -> None:
        """A damaged entry is copied aside first."""
        path = self._path(number)
        if old.is_damaged:
            copies = len(list(self._entries_folder.glob(f"{number}.damaged*")))
            suffix = f".damaged{copies}" if copies else ".damaged"
            write_whole(path.with_suffix(suffix), path.read_bytes())
        if old.is_damaged or sets != old.sets:
            records = [_HEADER, *map(omm_fields, sets)]
            text = "".join(json.dumps(record) + "\n" for record in records)
            write_whole(path, text, durable=durable)

    def _read_index(self) -> dict[int, list[Identity]]:
        """An index that is damaged, or of another version, counts as none."""
        note_input(self._index_path)
        indexed: dict[int, list[Identity]] = {}
        try:
            index = json.loads(self._index_path.read_bytes())
            if index["version"] != _INDEX_VERSION:
                return {}
            for name, number, designator, aliases in index["objects"]:
                known = Identity(str(name), int(number), str(designator), tuple(map(str, aliases)))
                indexed.setdefault(int(number), []).append(known)
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            return {}
        return indexed

    def _write_index(self, indexed: dict[int, list[Identity]]) -> None:
        rows = [known for objects in indexed.values() for known in objects]
        write_whole(self._index_path, json.dumps({"version": _INDEX_VERSION, "objects": rows}))

    def _mend_index(self, missing: dict[int, list[Identity]]) -> None:
        """What another process has indexed meanwhile is newer, and stays."""
        with suppress(OSError), locked(self._lock_path):
            self._write_index(missing | self._read_index())


def _format_version(header: str) -> int | None:
    try:
        return int(json.loads(header)["version"])
    except (ValueError, KeyError, TypeError, RecursionError):
        return None


def _sets_in(line: str, number: int) -> list[ElementSet]:
    try:
        sets = read_omm_json(line, "").sets
    except InputError:
        return []
    return [elements for elements in sets if elements.number == number]


def count_sets(history: Iterable[ElementSet]) -> int:
    """One set counts once, though it is kept under each name that it came with."""
    return len({_epoch_key(elements) for elements in history})


def _count_all_objects(sets: Iterable[ElementSet]) -> int:
    return sum(count_sets(history) for history in _by_object(sets))


def _epoch_key(elements: ElementSet) -> int:
    """The epoch in a TLE's steps, since an OMM of the same set may round it otherwise."""
    return round(elements.epoch_s / _TLE_EPOCH_STEP_S)


def _identities(histories: Iterable[list[ElementSet]]) -> list[Identity]:
    return [identity(history) for history in histories]


def _by_object(sets: Iterable[ElementSet]) -> list[list[ElementSet]]:
    return split_objects(_merged(sets))


def _merged(sets: Iterable[ElementSet]) -> list[ElementSet]:
    """One set for each epoch and label, oldest first. At one epoch, the last to come wins."""
    kept: dict[tuple[int, str, str], ElementSet] = {}
    for elements in sets:
        key = (_epoch_key(elements), elements.name, elements.designator)
        kept.pop(key, None)  # so that it goes after any other label of its epoch
        kept[key] = elements
    return sorted(kept.values(), key=_epoch_key)
