// The world on an even grid. Points are [longitude, latitude].

import { reply } from "./api.js";
import { legend } from "./chart.js";
import { element, shape } from "./dom.js";
import { utc } from "./times.js";

let coasts;

function outline(rings) {
  return rings.flatMap((ring) => {
    const beyond = ring.some((value, index) => index % 2 === 0 && Math.abs(value) > 1800);
    return (beyond ? [0, -3600, 3600] : [0]).map((turn) => `M${ring.map((value, index) => (index % 2 ? -value : value + turn) / 10).join(" ")}Z`);
  }).join("");
}

// As the map shows it: a degree of longitude counts in full at any latitude.
export const degreesApart = (site, latitude, longitude) =>
  Math.hypot(site.latitude_deg - latitude, ((site.longitude_deg - longitude + 540) % 360) - 180);

// A line, broken where it crosses the date line.
const route = (points) => points.map(([x, y], index) => `${index && Math.abs(x - points[index - 1][0]) < 180 ? "L" : "M"}${x} ${-y}`).join("");
const line = (points, look) => points && shape("path", { d: route(points), class: `line ${look}` });

// Strokes of no length, so that they keep their size on any screen.
export const dot = ([x, y], look) => ["rim", look].map((each) => shape("path", { d: `M${x} ${-y}h0`, class: `dot ${each}` }));

export async function worldMap(attributes, ...marks) {
  coasts ??= await reply("page/land");
  const grid = [...[-120, -60, 0, 60, 120].map((x) => `M${x} -90V90`), ...[-60, -30, 0, 30, 60].map((y) => `M-180 ${y}H180`)];
  return shape("svg", { viewBox: "-180 -90 360 180", role: "img", class: "map", ...attributes },
    shape("path", { d: outline(coasts.land), class: "land" }),
    shape("path", { d: outline(coasts.water), class: "water" }),
    shape("path", { d: grid.join(""), class: "grid" }),
    marks);
}

export async function launchMap({ time, site, plane, track, night, ascent, dark_pole_deg: pole }) {
  const label = `World map at ${utc(time)} UTC, with the site, the orbit’s plane${track ? ", the target and its ground track" : ""}`;
  return element("figure", { class: "picture" },
    await worldMap({ "aria-label": label },
      night && shape("path", { d: `${route(night)}V${-pole}H-180Z`, class: "night" }),
      line(plane, "first"), line(track, "second dashed"), line(ascent, "danger heavy"),
      track && dot(track[(track.length - 1) / 2], "second"), dot(site, "danger")),
    element("figcaption", {}, `At ${utc(time)} UTC`, legend({
      danger: ascent ? "Site and ascent" : "Site", first: "Orbit plane", second: track && "Target and track", night: night && "Night",
    })));
}
