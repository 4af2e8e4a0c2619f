"""The words that people try in place of the commands and options, with spaces between them."""

from typing import NamedTuple

_PLANETS = "mercury venus mars jupiter saturn uranus neptune pluto"

# Each command, with the words that people try in its place. {} stands for the word.
COMMAND_SYNONYMS = {
    "lunar calendar": "moon luna tli calendar",
    "lunar {}": "survey extend trajectory",
    "opportunities {}": f"{_PLANETS} ceres apophis",
    "opportunities mars": "planet planets transfer interplanetary",
    "inplane ISS": "next when",
    "inplane": "rendezvous window windows launch plan satellite in-plane plane",
    "inplane --ltan 10:30 --altitude-km 550": "sso ltan",
    "blackouts": "cola lcola collision collisions conjunction",
    "steer": "azimuth heading",
    "sites": "site pads pad spaceports list-sites",
    "vehicles": "vehicle rockets rocket launchers list-vehicles",
    "tle {}": "update import list",
    "tle update": "download fetch refresh",
    "tle list": "satellites targets cache ls",
    "serve": "web server gui ui",
}

# Each option, with the words that people try in its place. An argument is in capitals.
OPTION_SYNONYMS = {
    "--start": "date time from on after begin since day month year t0 launch launch-date depart",
    "--depart": "date on departure launch",
    "--arrive": "arrival end until",
    "--arrival": "arrive",
    "--days": "duration span",
    "--site": "pad from at location launch-site place spaceport origin sites s",
    "--vehicle": "rocket launcher lv",
    "--payload-kg": "payload mass",
    "--max-c3": "c3",
    "--catalog": "catalogue",
    "--tz": "timezone time-zone zone",
    "--tz local": "local local-time",
    "--output": "o out file save",
    "--plot": "png map graph chart",
    "--azimuth": "az heading bearing",
    "--inclination": "inc incl",
    "--altitude-km": "alt altitude height",
    "--parking-km": "alt altitude",
    "--light night": "night",
    "--light day": "daylight",
    "--direction north": "north northbound",
    "--direction south": "south southbound",
    "TARGET": "target tle satellite sat norad norad-id id name",
    "TARGETS": "target targets tle satellite satellites",
    "BODY": "to planet target body destination",
    "--format csv": "csv",
    "--format json": "json",
    "--format ics": "ics",
    "--format parquet": "parquet",
}


class Advice(NamedTuple):
    """What to say to words for which no other name will do, if the command has that option."""

    tried: str
    option: str
    text: str


ADVICE = (
    Advice(
        tried="end until to stop hours weeks months count n number limit",
        option="--days",
        text="--days sets the span's length.",
    ),
    Advice(
        tried="lat lon lng long latitude longitude",
        option="--site",
        text="--site takes LAT,LON.",
    ),
    Advice(
        tried="inc inclination raan lan node",
        option="--plane",
        text="--plane takes INC,RAAN.",
    ),
    Advice(
        tried="tof flight-time flight-days",
        option="--max-flight-days",
        text="--max-flight-days and --min-flight-days limit the flight.",
    ),
    Advice(
        tried="ltan ltdn sso alt altitude",
        option="--inclination",
        text="--inclination gives the plane here; for a sun-synchronous one use "
        "'planner inplane --ltan 10:30 --altitude-km 550'.",
    ),
)
