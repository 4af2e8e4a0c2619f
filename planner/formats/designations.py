"""Which asteroid or comet a label means, as JPL, the Minor Planet Center or a person writes it.

A name may be shared, and a designation never is. Designations are kept as JPL's ``des`` has them:

    99942       a numbered minor planet     2004 MN4     a provisional designation
    73P         a numbered comet            1995 O1      a comet's, without its C/ or P/
    73P-B       a fragment of one           2025 K1-B    a fragment of that
"""

import re
import unicodedata
from typing import NamedTuple

from planner.formats.text import folded

_SURVEY = re.compile(r"(?i)(?P<number>\d{4})[ _-](?P<survey>P-L|T-[123])")
_PROVISIONAL = re.compile(
    r"""(?ix)
    (?: [CPDXAI] [/ ] )?
    (?: (?P<year> (?:19|20|A[89])\d\d ) [ _-]? (?P<order> [A-Z]{2}\d* )
      | (?P<comet_year> -?\d{3,4} ) [ _-]? (?P<comet_order> [A-Z]\d+ ) )
    (?: - (?P<fragment> [A-Z]{1,2}\d? ) )?
    """
)
_NUMBERED_COMET = re.compile(
    r"""(?ix)
    0* (?P<number> \d{1,3}[PDI] )
    (?: [ -]? (?P<fragment> [A-Z]{1,2} ) )?
    (?: [ /-]+ (?P<name> .+ ) )?
    """
)
_NUMBERED_MINOR_PLANET = re.compile(r"\(?0*(?P<number>\d+)\)?(?:[ _-]*(?P<name>[^\d ].*))?")
_NAME_AND_FRAGMENT = re.compile(r"(?P<name>.{3,})-(?P<fragment>[A-Za-z]|[A-Z]{2}|(?<=\d-)[a-z]{2})")
_NUMBER_BEFORE_THE_REST = re.compile(r"\((?P<number>\d+)\) *(?P<rest>.+)")
_BRACKETS_LAST = re.compile(r"(?P<before>.*?) *\((?P<within>[^()]+)\)")


class BodyLabel(NamedTuple):
    """What a label says. Any part may be missing.

    Attributes:
        number: The permanent designation: ``433``, ``73P`` or ``73P-B``.
        provisional: ``2004 MN4``, ``1995 O1`` or ``2025 K1-B``.
        name: ``Eros``. A fragment's ends in its letter, so that it is never its parent's.
    """

    number: str = ""
    provisional: str = ""
    name: str = ""

    @property
    def designation(self) -> str:
        """The primary one."""
        return self.number or self.provisional

    @property
    def fragment(self) -> str:
        if _SURVEY.fullmatch(self.designation):
            return ""
        return self.designation.lstrip("-").partition("-")[2]  # a year may be negative

    def shares_a_designation(self, other: "BodyLabel") -> bool:
        if self.number and other.number:
            return self.number == other.number
        return bool(self.provisional) and self.provisional == other.provisional

    def is_named(self, name: str) -> bool:
        return bool(name_key(name)) and name_key(self.name) == name_key(name)

    def may_be_named(self, name: str) -> bool:
        """False only if the names conflict. JPL's ``Tempel 1`` is the MPC's ``Tempel``."""
        own = name_key(self.name.removesuffix(f"-{self.fragment}"))
        other = name_key(name.removesuffix(f"-{self.fragment}"))
        return own.startswith(other) or other.startswith(own)


def name_key(name: str) -> str:
    """A name without its case, spaces, marks and accents."""
    return folded(unicodedata.normalize("NFKD", name))


def read_label(text: str) -> BodyLabel:
    """Of ``(1) Ceres``, ``99942 Apophis (2004 MN4)``, ``C/1995 O1 (Hale-Bopp)`` and the like."""
    text = " ".join(text.split())
    numbered = _NUMBER_BEFORE_THE_REST.fullmatch(text)
    if numbered:
        return read_label(numbered["rest"])._replace(number=str(int(numbered["number"])))
    bracketed = _BRACKETS_LAST.fullmatch(text)
    if bracketed is None:
        label = _without_brackets(text)
    elif not bracketed["before"]:
        label = _without_brackets(bracketed["within"])
    else:
        before = _without_brackets(bracketed["before"])
        within = _without_brackets(bracketed["within"])
        comet_number = "" if within.number.isdigit() else within.number  # 606 is a NAIF code
        label = BodyLabel(
            number=before.number or comet_number,
            provisional=before.provisional or within.provisional,
            name=before.name or within.name,
        )
    if label.name and label.fragment:
        return label._replace(name=f"{label.name}-{label.fragment}")
    return label


def _without_brackets(text: str) -> BodyLabel:
    provisional = _provisional(text)
    if provisional:
        return BodyLabel(provisional=provisional)
    comet = _NUMBERED_COMET.fullmatch(text)
    if comet:
        return _numbered_comet(comet)
    minor_planet = _NUMBERED_MINOR_PLANET.fullmatch(text)
    if minor_planet:
        return BodyLabel(number=minor_planet["number"], name=minor_planet["name"] or "")
    return BodyLabel(name=text)


def _provisional(text: str) -> str:
    survey = _SURVEY.fullmatch(text)
    if survey:
        return f"{survey['number']} {survey['survey'].upper()}"
    parts = _PROVISIONAL.fullmatch(text)
    if parts is None:
        return ""
    year = parts["year"] or parts["comet_year"]
    order = parts["order"] or parts["comet_order"]
    return _with_fragment(f"{year} {order}", parts["fragment"])


def _numbered_comet(parts: re.Match[str]) -> BodyLabel:
    """The MPC puts a fragment's letter after the number, and JPL after the name."""
    name = parts["name"] or ""
    fragment = parts["fragment"]
    apparition = _provisional(name)  # as in 1P/1982 U1
    if apparition:
        fragment = fragment or BodyLabel(provisional=apparition).fragment
        return BodyLabel(_with_fragment(parts["number"], fragment), apparition)
    lettered = _NAME_AND_FRAGMENT.fullmatch(name)
    if lettered:
        name = lettered["name"]
        fragment = fragment or lettered["fragment"]
    return BodyLabel(number=_with_fragment(parts["number"], fragment), name=name)


def _with_fragment(designation: str, fragment: str | None) -> str:
    return f"{designation}-{fragment}".upper() if fragment else designation.upper()
