// Numbers and verdicts as words. Messages are shared with the command line, and are put here in the page's own terms.

export const fixed = (value, digits = 1) => (value == null ? "–" : value.toFixed(digits).replace(/^-(?=[0.]*$)/, ""));
export const grouped = (value) => (value == null ? "–" : Math.round(value).toLocaleString("en"));
export const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
export const pair = (row, stem, unit, digits) =>
  `opens ${fixed(row[`${stem}_open_${unit}`], digits)}, closes ${fixed(row[`${stem}_close_${unit}`], digits)}`;
export const verdict = (row) => (row.azimuth_allowed ? (row.dog_leg ? " (dog-leg)" : "") : " (not allowed)");

export function fieldOf(option) {
  const name = CSS.escape(option.replaceAll("-", "_"));
  const found = document.querySelectorAll(`section:not([hidden]) :is([name="${name}"], [data-option~="${name}"])`);
  return [...found].findLast((field) => !field.disabled) ?? found[0];
}

function fieldName(option) {
  const texts = [...fieldOf(option)?.closest("label")?.childNodes ?? []].filter((node) => node.nodeType === Node.TEXT_NODE);
  const label = texts.map((node) => node.textContent).join("").trim();
  return label ? `“${label}”` : option.replace(/[-_]/g, " ");
}

const COLUMNS = /^(time_s|thrust_n|propellant_kg|v?[xyz]_km(_s)?|(latitude|longitude)_deg|(altitude|height)_km)$/;
const PHRASES = [
  [/^[a-z]+(?=: )/, fieldName],
  [/Run 'planner tle update'.*?sets\)\./, "The service renews them when it can. You can also give an orbit file for that date."],
  [/(covers \S+ to \S+) Install the extra .*? FILE\./, "$1 Choose a date within those."],
  [/ Install the extra .*? FILE\./, ""],
  [/See 'planner sites[^']*', or give LAT,LON/, "Pick one on the map, or give a latitude and a longitude"],
  [/See 'planner vehicles', or use 'generic' for any other/, "Pick one from the list"],
  [/Only the cache's (.*?) (was|were) screened\. .*? more\./, "Only the $1 at hand $2 screened. Choose “All active”, or give a catalogue, for more."],
  [/Check its name, or give a file\./, "Choose “At hand”, or give your own catalogue."],
  [/ Leave the dates out, or see 'planner opportunities'\./, " Choose an opportunity from the list."],
  [/^A window is open now, at the start of the span(.*?)\. An earlier --start/, "A window that opened earlier is still open at the start$1. An earlier --start"],
  [/has commands of its own/, "is planned differently"],
  [/, or use the command line/, ""],
  [/(?<=[.;] )(for the Moon |For \w+, )?[Uu]se 'planner (lunar)?[^']*'/, (_, lead, lunar) => `${lead ?? ""}${lead ? "u" : "U"}se the ${lunar ? "Moon" : "Planets"} view`],
  [/(?<=\.) [A-Z][^.]*'planner [^']*'[^.]*\./g, ""],
  [/(?<![\w-])--([a-z][a-z0-9-]*)|(?<![\w'.-])([a-z]+(?:_[a-z0-9]+)+)\b(?!\.\w)/g,
    (whole, flag, key) => (key && COLUMNS.test(key) && !fieldOf(key) ? whole : fieldName(flag ?? key))],
];

export const forThePage = (message) => PHRASES.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
