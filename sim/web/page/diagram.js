// The one-line diagram: the two sources of the switch in focus, and as many of the switches on them as fit.
/** @import { Side, Switch } from "./types.js" */
import { byId, setAttributes, setText, svg } from "./dom.js";
import { SIDES, isSwitch, on, select, sourceOn, view } from "./store.js";
import { BUS_Y, COLUMN, HEIGHT, TAP_X, closes, conductor, meterSymbol, sourceSymbol, switchSymbol } from "./symbols.js";

const NARROWEST = 700;
const WIDEST = 1700;
const MARGIN = 40;
const WIDEST_PITCH = 330;

const diagram = byId("diagram", SVGSVGElement);
let width = NARROWEST;
let drawn = "";
/** @type {((shown: Switch[]) => void)[]} */
let updates = [];

function page() {
  const { focus } = view;
  const all = view.state.devices.filter(isSwitch).filter((each) => SIDES.every((side) => each[side] === focus?.[side]));
  const size = Math.floor((width - 20) / COLUMN);
  const first = focus ? Math.floor(all.indexOf(focus) / size) * size : 0;
  return { all, size, first, shown: all.slice(first, first + size) };
}

/** @param {string} name */
function meterOf(name) {
  const meters = view.state.devices.filter((device) => device.measures === name);
  return meters.find((meter) => meter === view.device) ?? meters[0];
}

/**
 * @param {string} measured
 * @param {number} x
 * @param {number} y
 * @param {number} tapY Where its lead meets what it measures.
 */
function addMeter(measured, x, y, tapY = y) {
  const meter = meterOf(measured);
  if (!meter) return;
  const symbol = meterSymbol(meter, x, y);
  diagram.append(svg("path", { d: `M${x} ${y}V${tapY}`, class: "lead" }), symbol.element);
  updates.push(symbol.update);
}

/**
 * The bus is drawn in lengths from tap to tap, so that dots run only as far as the last load.
 * @param {Side} side
 * @param {number[]} centres
 */
function addSupply(side, centres) {
  const origin = side === "normal" ? MARGIN : width - MARGIN;
  const order = centres.map((_, column) => (side === "normal" ? column : centres.length - 1 - column));
  const stops = order.length ? order.map((column) => centres[column] + TAP_X[side]) : [width / 2 + TAP_X[side]];
  stops.forEach((x, place) => {
    const length = conductor(`M${place ? `${stops[place - 1]} ` : `${origin} 73V`}${BUS_Y[side]}H${x}`, "bus");
    diagram.append(length.element);
    updates.push((shown) => {
      const beyond = order.slice(place).map((column) => shown[column]);
      length.update(
        sourceOn(side).live && side,
        beyond.some((each) => closes(each.position, side) && each.load.live),
      );
    });
  });
  const source = sourceSymbol(side, origin);
  diagram.append(source.element);
  updates.push(source.update);
}

/** @param {Switch[]} shown */
function build(shown) {
  const pitch = Math.min(WIDEST_PITCH, (width - 20) / shown.length);
  const centres = shown.map((_, column) => Math.round(width / 2 + (column - (shown.length - 1) / 2) * pitch));
  diagram.replaceChildren();
  updates = [];
  setAttributes(diagram, { viewBox: `0 0 ${width} ${HEIGHT}` });
  for (const side of SIDES) addSupply(side, centres);
  shown.forEach((device, column) => {
    const symbol = switchSymbol(device);
    diagram.append(svg("g", { transform: `translate(${centres[column]} 0)` }, symbol.element));
    updates.push((now) => symbol.update(now[column]));
    addMeter(device.name, centres[column], 263);
  });
  addMeter(sourceOn("normal").name, width / 2 - 110, 44, BUS_Y.normal);
  addMeter(sourceOn("emergency").name, width / 2 + TAP_X.emergency, 44, BUS_Y.emergency);
}

function draw() {
  const { all, first, shown } = page();
  const subjects = [...shown, ...SIDES.map(sourceOn)];
  const layout = JSON.stringify([width, subjects.map((each) => [each.name, each.kind, meterOf(each.name)?.name])]);
  if (layout !== drawn) build(shown);
  drawn = layout;
  for (const update of updates) update(shown);
  byId("columns").hidden = shown.length === all.length;
  setText(byId("columns-range"), `${first + 1}–${first + shown.length} of ${all.length}`);
}

/** @param {number} pages */
function turn(pages) {
  const { all, size, first } = page();
  const span = Math.ceil(all.length / size) * size;
  select(all[(first + pages * size + span) % span].name);
}

export function startDiagram() {
  new ResizeObserver(([{ contentRect }]) => {
    const fitting = (HEIGHT * contentRect.width) / Math.max(1, contentRect.height);
    // Four switches side by side are worth slightly smaller symbols.
    const least = contentRect.width > 560 ? 4 * COLUMN + 20 : NARROWEST;
    width = Math.round(Math.min(WIDEST, Math.max(least, fitting)));
    if (drawn) draw();
  }).observe(byId("canvas"));
  byId("columns-back").addEventListener("click", () => turn(-1));
  byId("columns-next").addEventListener("click", () => turn(1));
  on("tick", draw);
  on("reset", () => (drawn = ""));
}
