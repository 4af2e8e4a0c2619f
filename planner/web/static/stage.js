import { answer } from "./api.js";
import { actions, downloads, element, fixed, plot, warnings } from "./parts.js";

export async function stage(options) {
  const result = await answer("inject", options);
  const [row] = result.rows;
  const attitude = (frame) => `${fixed(row[`${frame}pitch_deg`], 3)}°, ${fixed(row[`${frame}yaw_deg`], 3)}°`;
  const facts = {
    "Ignite, after the given state": `${fixed(row.ignition_s, 2)} s`,
    "Pitch and yaw, local frame": attitude(""),
    "Pitch and yaw, trajectory frame": attitude("trajectory_"),
    "Pitch and yaw, navigation frame": attitude("navigation_"),
    "Thrust direction": row.thrust_direction.map((part) => fixed(part, 6)).join(", "),
    "Inclination reached": `${fixed(row.inclination_deg, 4)}°`,
    "Eccentricity reached": fixed(row.eccentricity, 5),
    "Perigee and apogee": `${fixed(row.perigee_km)} km, ${fixed(row.apogee_km)} km`,
    "Limited by": row.limited_by ?? "nothing",
  };
  return element("div", {},
    element("h2", {}, "When to ignite, and where to point"),
    warnings(result),
    element("table", { class: "record" }, Object.entries(facts).map(([name, value]) =>
      element("tr", {}, element("th", { scope: "row" }, name), element("td", {}, value)))),
    actions("inject", options, downloads("inject", options, ["csv", "json", "svg"])),
    plot("inject", options, "The inclinations and eccentricities within reach, with the request marked"));
}
