"""Current element sets from CelesTrak, as OMM, into the cache."""

from urllib.parse import quote, urlencode

from planner.context import Context
from planner.errors import InputError, cause_of, quoted
from planner.formats.orbits import read_orbits
from planner.formats.text import decode
from planner.targets.cache import ElementCache
from planner.targets.download import NOT_UPDATED, Outcome, download, unexpected_reply
from planner.targets.names import wanted_designator, wanted_number

_SOURCE = "CelesTrak's reply"


def query_for(target: str) -> tuple[str, str]:
    """The kind and value of CelesTrak's query for a name, number or designator."""
    if (number := wanted_number(target)) is not None:
        return "CATNR", str(number)
    if designator := wanted_designator(target):
        return "INTDES", designator[:8]  # CelesTrak takes a launch, not one of its pieces
    return "NAME", target.upper().strip()


def fetch(
    query: tuple[str, str], cache: ElementCache, context: Context, *, express: bool = False
) -> Outcome:
    """Asks CelesTrak, if its rules allow. A reply changes the cache only once it has been read."""

    def judge(status: int, body: bytes) -> Outcome:
        words = body[:200].decode("utf-8", "replace").strip()
        if words.startswith("GP data has not updated"):
            return Outcome(NOT_UPDATED)
        if words.startswith(("No GP data found", "Invalid query")):
            return Outcome(f"CelesTrak says {quoted(words, 100)}", binding=False)
        if failure := unexpected_reply(status, body):
            return failure
        try:
            contents = read_orbits(decode(body, _SOURCE), _SOURCE)
        except InputError as error:
            return Outcome(cause_of(error), binding=False)
        sets = [elements for elements in contents.sets if elements.number is not None]
        if query[0] == "CATNR":
            sets = [elements for elements in sets if str(elements.number) == query[1]]
        if not sets:
            faults = [cause_of(damage.message(_SOURCE)) for damage in contents.damage]
            return Outcome([*faults, "the reply held no such elements"][0], binding=False)
        cache.warnings += [damage.warning(_SOURCE) for damage in contents.damage[:10]]
        try:
            cache.add(sets)
        except OSError as error:
            cache.warnings.append(cache.write_failure(error))
        return Outcome(numbers=sorted({s.number for s in sets if s.number is not None}))

    parameters = urlencode([query, ("FORMAT", "JSON")], quote_via=quote, errors="replace")
    return download(f"{context.celestrak_url}?{parameters}", context, judge, express=express)
