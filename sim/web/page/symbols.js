// The parts of a one-line diagram. Each returns its element, and a function that brings it up to date.
/** @import { Device, Position, Side, Source, Switch } from "./types.js" */
import { nominalVoltage } from "./controls.js";
import { setAttributes, setText, svg } from "./dom.js";
import { clipped, countdown, power, quantity, words } from "./format.js";
import { timeLeft } from "./status.js";
import { SIDES, select, sourceOn, view } from "./store.js";

export const HEIGHT = 416;
export const COLUMN = 226;
export const BUS_Y = { normal: 102, emergency: 126 };
export const TAP_X = { normal: -38, emergency: 38 };
const CONTACT_Y = 176;
const HINGE_Y = 216;
const JOINT_Y = 234;
const LOAD_Y = 292;

/**
 * A live one is thick and solid, and a dead one thin and dashed. Dots run from the path's start while it carries load.
 * @param {string} d
 */
export function conductor(d, kind = "wire") {
  const element = svg("g", {}, svg("path", { d, class: "metal" }), svg("path", { d, class: "flow" }));
  /** @param {Side | false | undefined} fedFrom */
  const update = (fedFrom, carries = false) =>
    setAttributes(element, { class: fedFrom ? `${kind} live ${fedFrom}${carries ? " carries" : ""}` : kind });
  return { element, update };
}

/**
 * @param {SVGElement} element
 * @param {string} name
 */
function selects(element, name) {
  setAttributes(element, { role: "button", tabindex: 0, "data-device": name });
  element.addEventListener("click", () => select(name));
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    select(name);
  });
}

/**
 * @param {Device} meter
 * @param {number} x
 * @param {number} y
 */
export function meterSymbol(meter, x, y) {
  const element = svg(
    "g",
    { class: "meter", transform: `translate(${x} ${y})`, "aria-label": `${meter.title}, id ${meter.id}` },
    svg("title", {}, `${meter.name}: ${meter.title}`),
    svg("circle", { r: 16 }),
    svg("text", { y: 6, class: "strong" }, "M"),
    svg("text", { x: 23, y: 5, class: "start small" }, `Meter ${meter.id}`),
  );
  selects(element, meter.name);
  return { element, update: () => element.classList.toggle("selected", view.device?.name === meter.name) };
}

/** @param {Source} source */
function conditionOf(source) {
  if (source.failed) return ["Failed", "bad"];
  if (!source.live)
    return source.kind === "genset" ? [source.running ? "Starting" : "Stopped", "idle"] : ["Dead", "bad"];
  if (source.set_voltage < 0.9 * nominalVoltage(source)) return ["Low voltage", "bad"];
  if (source.kind === "utility") return ["Live", "good"];
  return source.voltage < 0.9 * source.set_voltage ? ["Starting", "idle"] : ["Running", "good"];
}

/**
 * @param {Side} side
 * @param {number} x
 */
export function sourceSymbol(side, x) {
  const place = side === "normal" ? { x: 44, class: "start" } : { x: -44, class: "end" };
  const name = svg("tspan", { class: "heading" });
  const condition = svg("tspan", { dx: 12 });
  const readings = svg("text", { ...place, y: 21 });
  const isGenset = sourceOn(side).kind === "genset";
  const element = svg(
    "g",
    { transform: `translate(${x} 44)`, id: `${side}-source` },
    svg("circle", { r: 29 }),
    isGenset ? svg("text", { y: 10, class: "letter" }, "G") : svg("path", { d: "M-17 0q8.5-20 17 0t17 0" }),
    svg("path", { d: "M-25 25 25-25", class: "strike" }),
    svg("text", { ...place, y: -5 }, name, condition),
    readings,
  );
  function update() {
    const source = sourceOn(side);
    const [word, tone] = conditionOf(source);
    setAttributes(element, { class: `source ${side}${source.live ? " live" : ""}${source.failed ? " failed" : ""}` });
    setText(name, clipped(source.name, 14));
    setText(condition, word);
    setAttributes(condition, { class: `strong ${tone}` });
    setText(
      readings,
      [quantity(source.voltage, "V"), quantity(source.frequency, "Hz", 1), power(source.kw)].join(" · "),
    );
  }
  return { element, update };
}

/**
 * @param {Position} position
 * @param {Side} side
 */
export function closes(position, side) {
  return position === side || position === "both";
}

/** @param {Side} side */
function contactSymbol(side) {
  const x = TAP_X[side];
  const tap = conductor(`M${x} ${BUS_Y[side]}V${CONTACT_Y}`);
  const tail = conductor(`M${x} ${HINGE_Y}V${JOINT_Y}H0`);
  const blade = svg("path", { d: `M0 0V${CONTACT_Y - HINGE_Y}` });
  const junction = svg("circle", { cx: x, cy: BUS_Y[side], r: 7, class: "junction" });
  const ends = svg("g", {}, junction, svg("circle", { cx: x, cy: CONTACT_Y, r: 6 }));
  const hinge = svg("circle", { r: 6 });
  const verdict = svg("text", { x: x * 1.95, y: CONTACT_Y + 24 });
  const element = svg(
    "g",
    {},
    svg("path", { d: `M${x} ${BUS_Y.emergency - 9}v${side === "normal" ? 18 : 0}`, class: "crossing" }),
    tap.element,
    tail.element,
    svg("g", { transform: `translate(${x} ${HINGE_Y})` }, blade, hinge),
    ends,
    svg("text", { x: x * 1.95, y: CONTACT_Y + 5, class: "strong" }, side === "normal" ? "N" : "E"),
    verdict,
  );
  /**
   * @param {Switch} device
   * @param {Side | undefined} fedFrom
   */
  function update(device, fedFrom) {
    const isLive = sourceOn(side).live;
    const closed = closes(device.position, side) && (device.jammed || closes(device.target, side));
    const carries = closed && isLive && device.load.drawn_kw !== 0;
    const tone = fedFrom ? `live ${closed && isLive ? side : fedFrom}` : "";
    tap.update(isLive && side, carries);
    tail.update(closed && isLive ? side : fedFrom, carries);
    setAttributes(ends, { class: isLive ? `node live ${side}` : "node" });
    setAttributes(hinge, { class: `node ${tone}` });
    setAttributes(blade, { class: `blade on-${side} ${closed ? "closed" : "open"} ${tone}` });
    setText(verdict, device.accepts[side] ? "✓" : "✕");
    setAttributes(verdict, { class: device.accepts[side] ? "strong good" : "strong idle" });
  }
  return { element, update };
}

/**
 * A switch with its load, drawn around x = 0.
 * @param {Switch} first
 */
export function switchSymbol(first) {
  const contacts = SIDES.map(contactSymbol);
  const feeder = conductor(`M0 ${JOINT_Y}V${LOAD_Y}`);
  const reading = svg("text", { y: LOAD_Y + 24, class: "strong" });
  const load = svg("g", {}, svg("rect", { x: -94, y: LOAD_Y, width: 188, height: 36, rx: 7 }), reading);
  const name = svg("text", { y: 371, class: "small" });
  const step = svg("text", { y: 392, class: "step" });
  const element = svg(
    "g",
    {},
    svg("rect", { x: 7 - COLUMN / 2, y: 146, width: COLUMN - 14, height: HEIGHT - 156, rx: 12, class: "frame" }),
    ...contacts.map((contact) => contact.element),
    feeder.element,
    load,
    svg("text", { y: 352, class: "strong" }, clipped(first.title, 20)),
    name,
    step,
  );
  selects(element, first.name);
  /** @param {Switch} device */
  function update(device) {
    const { live, drawn_kw, current } = device.load;
    const fedFrom = SIDES.find((side) => live && closes(device.position, side) && sourceOn(side).live);
    for (const contact of contacts) contact.update(device, fedFrom);
    feeder.update(fedFrom, drawn_kw !== 0);
    setAttributes(load, { class: fedFrom ? `load live ${fedFrom}` : "load" });
    setText(reading, live ? `${power(drawn_kw)} · ${quantity(current, "A")}` : "Load off");
    setText(name, `${clipped(device.name, 15)} · id ${device.id}`);
    const timer = device.time_left > 0 ? ` ${countdown(timeLeft(device))}` : "";
    setText(step, device.jammed ? "Jammed" : words(device.state) + timer);
    setAttributes(element, {
      class: `switch${device === view.focus ? " selected" : ""}${timer ? " timing" : ""}`,
      "data-position": device.position,
      "aria-label": `${device.name}, position ${device.position}, load ${live ? "live" : "off"}`,
    });
  }
  return { element, update };
}
