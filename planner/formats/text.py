"""The one way in for every file: size limit, encoding, and the spaces that editors leave."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from planner.errors import InputError
from planner.inputs import note_input

MAX_BYTES = 200_000_000

HEAD_CHARACTERS = 50_000
"""How much of a text is looked at to tell its form."""

# UTF-32's marks come first, because one of them begins with one of UTF-16's.
_ENCODINGS_BY_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ARCHIVE_MARKS = (b"\x1f\x8b", b"PK\x03\x04", b"BZh9", b"\xfd7zXZ")  # gzip, zip, bzip2, xz
_BINARY = re.compile(r"[\x00-\x06\x0e-\x19]")
_DECLARED_ENCODING = re.compile(rb"<\?xml[^>]{0,80}encoding=[\"']([\w-]{1,20})")
_ODD_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u2060\xad]")
_ODD_HYPHENS = re.compile("[\u2010-\u2013\u2212]")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_CODE_PAGES = ["cp1251", "koi8_r", "cp1252", "cp1253", "cp932", "gb18030", "cp949", "big5"]
_FOREIGN_WORD = re.compile(rb"(?:[\x81-\x9f\xe0-\xfc][@-~\x80-\xfc]|[\xa1-\xff]){3,}")
_CODE_PAGE_WITHIN_BYTES = 1_000_000


class NumberedLine(NamedTuple):
    """A line of a file, or a part of one. The first line has the number 1."""

    number: int
    text: str


def read_text(path: Path) -> str:
    """A file's text, however it was saved."""
    try:
        place = path.expanduser()
        with place.open("rb") as file:
            note_input(place)
            too_large = place.stat().st_size > MAX_BYTES
            data = b"" if too_large else file.read(MAX_BYTES + 1)  # a pipe has no size to ask for
    except FileNotFoundError:
        raise InputError(
            f"{path}: there is no such file.",
            code="unreadable_file",
            remedy="Check the name and folder.",
        ) from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or "not a usable name"
        raise InputError(
            f"{path}: cannot be read ({reason}).",
            code="unreadable_file",
            remedy="Name a readable file.",
        ) from None
    if too_large or len(data) > MAX_BYTES:
        raise InputError(
            f"{path}: over the limit of {MAX_BYTES // 10**6} MB.",
            code="request_too_large",
            remedy="Split the file.",
        )
    return decode(data, str(path))


def decode(data: bytes, source: str) -> str:
    """Bytes as text with plain spaces, hyphens and line ends. Refuses empty and binary input."""
    if data.startswith(_ARCHIVE_MARKS):
        raise InputError(
            f"{source}: a compressed file or workbook.",
            code="unsupported_file",
            remedy="Unpack it, or save it as text.",
        )
    text = _characters(data)
    if _BINARY.search(text.rstrip("\0")):
        raise InputError(
            f"{source}: this is a binary file, not text.",
            code="unsupported_file",
            remedy="Save it as plain text.",
        )
    text = tidy(text)
    if not text.strip():
        raise InputError(
            f"{source}: the file is empty.",
            code="damaged_file",
            remedy="Save or download it again.",
        )
    return text


def decode_pasted(text: str, source: str) -> str:
    """A file's text that was given in place of the file, treated as the file would be."""
    return decode(text.encode("utf-8", "replace"), source)


def folded(name: str) -> str:
    """A name without the case, spaces and hyphens that people vary."""
    return re.sub(r"[\W_]+", "", name.casefold())


def tidy(text: str) -> str:
    """Text without the invisible differences that copying and pasting bring.

    Each test spares a large, clean file a pass of a pattern.
    """
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\r" in text:
        text = re.sub(r"\r{1,2}\n?", "\n", text)
    if "```" in text:  # the fence round a block copied from a chat or a README
        text = re.sub(r"(?m)^[ \t]*```\w*[ \t]*$", "", text)
    if not text.isascii():
        text = _ODD_SPACES.sub(" ", text)
        text = _INVISIBLE.sub("", text)
        text = _ODD_HYPHENS.sub("-", text)
    return text


def lines_of(text: str) -> Iterator[str]:
    """Each line with its line end, without a second copy of a large text in memory."""
    return (match[0] for match in re.finditer(r".*\n|.+", text))


def one_line(text: str) -> str:
    """Text that cannot break a line or steer a terminal: control characters become spaces."""
    return _UNPRINTABLE.sub(" ", text)


def _characters(data: bytes) -> str:
    for mark, encoding in _ENCODINGS_BY_MARK.items():
        if data.startswith(mark):
            return data.decode(encoding, "replace")

    # Without a mark, UTF-16 shows in that every other byte of Latin text is zero.
    head = data[:4000]
    if head[1::2].count(0) > len(head) / 4:
        return data.decode("utf-16-le", "replace")
    if head[0::2].count(0) > len(head) / 4:
        return data.decode("utf-16-be", "replace")

    declared = _DECLARED_ENCODING.search(head)
    for encoding in ["utf-8", declared[1].decode()] if declared else ["utf-8"]:
        try:
            return data.decode(encoding)
        except (UnicodeError, LookupError):
            continue

    for space in (b"\xff", b"\xca"):  # the non-breaking space of DOS, and of the classic Mac
        stands_between_numbers = re.search(rb"[\d=]%s+[\d.-]" % space, data)
        if stands_between_numbers:
            data = data.replace(space, b" ")
    return data.decode(_code_page(data[:_CODE_PAGE_WITHIN_BYTES]), "replace")


def _code_page(data: bytes) -> str:
    """A guess, which can only affect names: digits and keywords are the same in all of them."""
    as_utf8 = data.decode("utf-8", "replace")
    stray_bytes = as_utf8.count("\ufffd")
    beyond_ascii = len(re.findall(r"[^\x00-\x7f]", as_utf8))
    if stray_bytes > 0 and beyond_ascii > 3 * stray_bytes:
        return "utf-8"
    words = [word for word in _FOREIGN_WORD.findall(data) if _is_of_another_script(word)]
    if not words:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words[:200]), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _is_of_another_script(word: bytes) -> bool:
    """Western text has an accent here and there.

    Other scripts have whole words of high bytes, or in East Asia of pairs that begin with one.
    """
    high_bytes = [byte for byte in word if byte >= 0x80]
    return len(high_bytes) > len(word) / 2 or word[0] < 0xA0
