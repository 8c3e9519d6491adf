// The buttons under the diagram.
/** @import { Side, Source } from "./types.js" */
import { command, devicePath } from "./api.js";
import { button, byId, html, setText } from "./dom.js";
import { SIDES, on, sourceOn, view } from "./store.js";

// Below every controller's default dropout.
const SAG = 0.7;

const loadInput = byId("load-kw", HTMLInputElement);
/** @type {Map<string, number>} */
const highestSeen = new Map();

/** @param {Source} source */
export function nominalVoltage(source) {
  highestSeen.set(source.name, Math.max(highestSeen.get(source.name) ?? 0, source.set_voltage));
  return view.focus?.nominal_voltage ?? highestSeen.get(source.name) ?? 0;
}

/** @param {Side} side */
function addSourceControls(side) {
  const nominal = () => nominalVoltage(sourceOn(side));
  const change = (/** @type {object} */ body) =>
    command("PATCH", `/sources/${encodeURIComponent(sourceOn(side).name)}`, body);
  const legend = html("legend");
  const buttons = html(
    "div",
    { class: "joined" },
    button("Fail", () => change({ failed: true }), { id: `fail-${side}` }),
    button("Sag", () => change({ failed: false, voltage: SAG * nominal() }), { id: `sag-${side}`, title: "To 70%" }),
    button("Restore", () => change({ failed: false, voltage: nominal() }), { id: `restore-${side}` }),
  );
  byId(`${side}-controls`).append(legend, buttons);
  on("change", () => setText(legend, sourceOn(side).name));
}

/** @param {object} body */
function changeSwitch(body) {
  return view.focus && command("PATCH", devicePath(view.focus), body);
}

function showSwitch() {
  const { focus } = view;
  byId("switch-controls").hidden = !focus;
  if (!focus) return;
  setText(byId("switch-name"), focus.name);
  setText(byId("test"), focus.inputs.test ? "End test" : "Start test");
  byId("test").classList.toggle("primary", focus.inputs.test);
  // What is being typed stays, until the load itself changes.
  const shown = `${focus.name} ${focus.load.kw}`;
  if (loadInput.dataset.shown !== shown) loadInput.value = String(focus.load.kw);
  loadInput.dataset.shown = shown;
}

export function startControls() {
  SIDES.forEach(addSourceControls);
  byId("test").addEventListener("click", () => changeSwitch({ inputs: { test: !view.focus?.inputs.test } }));
  byId("load").addEventListener("submit", (event) => {
    event.preventDefault();
    changeSwitch({ load: { kw: loadInput.valueAsNumber } });
  });
  on("change", showSwitch);
  on("reset", () => highestSeen.clear());
}
