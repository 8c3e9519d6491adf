// Lines to copy, which connect a master to the selected device.
/** @import { Bus, Device, Point } from "./types.js" */
import { call, devicePath, hasToken, paced } from "./api.js";
import { button, byId, html, keyedList } from "./dom.js";
import { whileShown } from "./layout.js";
import { on, sourceOn, view } from "./store.js";

/** @typedef {{ title: string, about: string, line: string }} Recipe */

/** @type {Record<string, string>} */
const PARITIES = { N: "none", E: "even", O: "odd" };
const TABLES = { coil: 0, discrete: 1, input: 3, holding: 4 };

/** @type {{ name: string, point: Point | undefined }} */
let sample = { name: "", point: undefined };

/** @param {string} word */
function quoted(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** @param {string} address "HOST:PORT", where the host may stand for any. */
function hostAndPort(address) {
  const colon = address.lastIndexOf(":");
  const host = ["0.0.0.0", "[::]"].includes(address.slice(0, colon)) ? location.hostname : address.slice(0, colon);
  return [host.replace(/^\[|\]$/g, ""), address.slice(colon + 1)];
}

/**
 * @param {Bus} bus
 * @param {Device} device
 * @param {Point | undefined} point
 * @returns {Recipe[]}
 */
function portRecipes(bus, device, point) {
  const [baud, [, parity, stops]] = bus.line.split(",");
  const { table = "holding", address = 0, raw = [0] } = point ?? {};
  const read = `-a ${device.id} -0 -t ${TABLES[table]} -r ${address} -c ${raw.length}`;
  const polls = `Polls ${point?.name ?? "address 0"} of ${device.name} each second.`;
  const settings = `${bus.line}, ${bus.framing.toUpperCase()}, id ${device.id}.`;
  const recipes = [];
  if (bus.pty && bus.framing === "rtu") {
    const line = `mbpoll -m rtu -b ${baud} -P ${PARITIES[parity]} -s ${stops} ${read} ${quoted(bus.pty)}`;
    recipes.push({ title: "Serial, on the pseudo-terminal", about: `${settings} ${polls}`, line });
  } else if (bus.pty) {
    recipes.push({ title: "Serial, on the pseudo-terminal", about: settings, line: bus.pty });
  }
  if (bus.tcp) {
    const [host, port] = hostAndPort(bus.tcp);
    recipes.push({ title: "Modbus TCP", about: polls, line: `mbpoll -m tcp -p ${port} ${read} ${quoted(host)}` });
  }
  if (bus.rtu_tcp)
    recipes.push({ title: "Serial frames over TCP", about: settings, line: hostAndPort(bus.rtu_tcp).join(":") });
  if (bus.serial)
    recipes.push({ title: "Serial port", about: `Wire the master to this port. ${settings}`, line: bus.serial });
  return recipes;
}

/** @returns {Recipe} */
function apiRecipe() {
  const { name } = sourceOn("normal");
  const url = new URL(`api/v1/sources/${encodeURIComponent(name)}`, location.href).href;
  const token = hasToken() ? ' -H "Authorization: Bearer $BUSBAR_HTTP_TOKEN"' : "";
  return {
    title: "HTTP API",
    about: `Fails the source “${name}”.`,
    line: `curl -X PATCH${token} -d '{"failed": true}' ${quoted(url)}`,
  };
}

/** @param {Recipe} recipe */
function buildRecipe({ title, about, line }) {
  const code = html("code", {}, line);
  const copy = button("Copy", async () => {
    getSelection()?.selectAllChildren(code);
    // The clipboard is offered only to pages on loopback or HTTPS. Elsewhere the line is left selected.
    const copied = await navigator.clipboard?.writeText(line).then(
      () => true,
      () => false,
    );
    copy.textContent = copied ? "Copied" : "Selected";
    setTimeout(() => (copy.textContent = "Copy"), 2000);
  });
  const parts = [
    html("h3", {}, title),
    html("p", { class: "muted" }, about),
    html("div", { class: "row" }, code, copy),
  ];
  return { element: html("div", { class: "recipe" }, ...parts) };
}

/**
 * A reading with a unit shows best that the link works.
 * @param {Point[]} points
 */
function samplePoint(points) {
  const readable = points.filter((point) => point.table && point.access !== "w" && point.raw.length <= 4);
  return readable.find((point) => point.unit === "V") ?? readable[0];
}

export function startConnect() {
  const showRecipes = keyedList(byId("recipes"), (/** @type {Recipe} */ recipe) => JSON.stringify(recipe), buildRecipe);
  const load = paced(200, async () => {
    const { device } = view;
    if (device && sample.name !== device.name) {
      sample = { name: device.name, point: samplePoint(await call("GET", `${devicePath(device)}/points`)) };
    }
    const bus = view.state.buses.find((each) => each.name === device?.bus);
    showRecipes([...(bus && device ? portRecipes(bus, device, sample.point) : []), apiRecipe()]);
  });
  whileShown("connect", load);
  on("reset", () => (sample = { name: "", point: undefined }));
}
