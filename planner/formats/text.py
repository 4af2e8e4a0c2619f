"""The one way in for every file: size limit, encoding, and the spaces that editors leave."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from planner.errors import InputError
from planner.inputs import note_input

MAX_BYTES = 200_000_000

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_ARCHIVES = (b"\x1f\x8b", b"PK\x03\x04", b"BZh9", b"\xfd7zXZ")
_BINARY = re.compile(r"[\x00-\x06\x0e-\x19]")
_DECLARED = re.compile(rb"<\?xml[^>]{0,80}encoding=[\"']([\w-]{1,20})")
_REPLACEMENTS = [
    (re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]"), " "),
    (re.compile("[\ufeff\u200b-\u200f\u2060\xad]"), ""),
    (re.compile("[\u2010-\u2013\u2212]"), "-"),
]
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def read_text(path: Path) -> str:
    """A file's text, however it was saved."""
    try:
        with (place := path.expanduser()).open("rb") as file:
            note_input(place)
            too_large = place.stat().st_size > MAX_BYTES
            data = b"" if too_large else file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and folder.") from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or "not a usable name"
        raise InputError(f"{path}: cannot be read ({reason}). Name a readable file.") from None
    if too_large or len(data) > MAX_BYTES:
        raise InputError(f"{path}: over the limit of {MAX_BYTES // 10**6} MB. Split the file.")
    return decode(data, str(path))


def decode(data: bytes, source: str) -> str:
    """Bytes as text with plain spaces, hyphens and line ends. Refuses empty and binary input."""
    if data.startswith(_ARCHIVES):
        raise InputError(f"{source}: a compressed file or workbook. Unpack it, or save it as text.")
    text = _characters(data)
    if _BINARY.search(text.rstrip("\0")):
        raise InputError(f"{source}: this is a binary file, not text. Save it as plain text.")
    text = tidy(text)
    if not text.strip():
        raise InputError(f"{source}: the file is empty. Save or download it again.")
    return text


def decode_pasted(text: str, source: str) -> str:
    """A file's text that was given in place of the file, treated as the file would be."""
    return decode(text.encode("utf-8", "replace"), source)


def folded(name: str) -> str:
    """A name without the case, spaces and hyphens that people vary."""
    return re.sub(r"[\W_]+", "", name.casefold())


def tidy(text: str) -> str:
    """Text without the invisible differences that copying and pasting bring."""
    text = text.rstrip("\0\x1a")
    if "\r" in text:
        text = re.sub(r"\r{1,2}\n?", "\n", text)
    if "```" in text:  # the fence round a block copied from a chat or a README
        text = re.sub(r"(?m)^[ \t]*```\w*[ \t]*$", "", text)
    if not text.isascii():
        for pattern, plain in _REPLACEMENTS:
            text = pattern.sub(plain, text)
    return text


def lines_of(text: str) -> Iterator[str]:
    """Each line with its line end, without a second copy of a large text in memory."""
    return (match[0] for match in re.finditer(r".*\n|.+", text))


def one_line(text: str) -> str:
    """Text that cannot break a line or steer a terminal: control characters become spaces."""
    return _UNPRINTABLE.sub(" ", text)


def _characters(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:4000]
    for first, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[first::2].count(0) > 0.25 * len(head):
            return data.decode(encoding, "replace")
    declared = _DECLARED.search(head)
    for encoding in ("utf-8", declared[1].decode() if declared else "utf-8"):
        try:
            return data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
    for space in (b"\xff", b"\xca"):  # the non-breaking space of DOS, and of the classic Mac
        if re.search(rb"[\d=]%s+[\d.-]" % space, data):
            data = data.replace(space, b" ")
    return data.decode(_code_page(data), "replace")


def _code_page(data: bytes) -> str:
    """A guess, which can only affect names: digits and keywords are the same in all of them."""
    as_utf8 = data[:1_000_000].decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) > 3 * as_utf8.count("\ufffd") > 0:
        return "utf-8"  # with a stray byte
    # Western text has an accent here and there. Other scripts have whole words of high bytes,
    # or in East Asia of pairs that begin with one.
    words = re.findall(rb"(?:[\x81-\x9f\xe0-\xfc][@-~\x80-\xfc]|[\xa1-\xff]){3,}", data[:1_000_000])
    words = [
        word
        for word in words
        if len(word.translate(None, bytes(range(128)))) > len(word) / 2 or word[0] < 0xA0
    ]
    if not words:
        return "cp1252"
    from charset_normalizer import from_bytes

    pages = ["cp1251", "koi8_r", "cp1252", "cp1253", "cp932", "gb18030", "cp949", "big5"]
    best = from_bytes(b" ".join(words[:200]), cp_isolation=pages).best()
    return best.encoding if best else "cp1252"
