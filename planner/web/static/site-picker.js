import { button, element, hint, shape } from "./dom.js";
import { degreesApart, dot, worldMap } from "./map.js";
import { later } from "./parts.js";

const NEAR_PX = 14;

// A click on the map narrows the list to the pads near it, and offers the point itself.
export function pickSite(sites, onPicked) {
  const list = element("div", { class: "pads", "aria-live": "polite" });
  const offer = (value, text) => button(value, () => {
    dialog.close();
    onPicked(value);
  }, text);
  const pads = (some) => some.map((site) => offer(site.name, site.description || site.name));
  const mark = shape("g");
  const onclick = (event) => {
    const box = event.currentTarget.getBoundingClientRect();
    const longitude = ((event.clientX - box.left) / box.width) * 360 - 180;
    const latitude = 90 - ((event.clientY - box.top) / box.height) * 180;
    const point = `${latitude.toFixed(1)},${longitude.toFixed(1)}`;
    mark.replaceChildren(...dot([longitude, latitude], "second"));
    list.replaceChildren(...pads(sites.filter((site) => degreesApart(site, latitude, longitude) < (NEAR_PX * 360) / box.width)), offer(point, `This point: ${point}`));
  };
  const dots = sites.map((site) => dot([((site.longitude_deg + 180) % 360) - 180, site.latitude_deg], "danger"));
  const dialog = element("dialog", { "aria-label": "Pick a launch site", onclose: () => dialog.remove() },
    element("div", { class: "bar" }, element("h2", {}, "Pick a launch site"), button("close", () => dialog.close(), "Close")),
    later(() => worldMap({ "aria-label": "World map with the launch pads", class: "map clickable", onclick }, dots, mark)),
    hint("Click the map for the pads near there, or for any other point."),
    list);
  list.append(...pads(sites));
  document.body.append(dialog);
  dialog.showModal();
}
