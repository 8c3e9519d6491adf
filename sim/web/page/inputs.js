// The wired inputs of the selected device, and what else can be done to it by hand.
import { command, devicePath } from "./api.js";
import { byId, html, keyedList, setText } from "./dom.js";
import { words } from "./format.js";
import { whileShown } from "./layout.js";
import { isSwitch, view } from "./store.js";

/** @param {object} body */
function change(body) {
  return view.device && command("PATCH", devicePath(view.device), body);
}

function isJammed() {
  return view.device !== undefined && isSwitch(view.device) && view.device.jammed;
}

/** @param {string} name */
function buildInput(name) {
  const box = html("input", { type: "checkbox", name });
  box.addEventListener("change", () => change({ inputs: { [name]: box.checked } }));
  return {
    element: html("label", {}, box, words(name)),
    update: () => (box.checked = view.device?.inputs[name] ?? false),
  };
}

export function startInputs() {
  const showInputs = keyedList(byId("input-list"), (/** @type {string} */ name) => name, buildInput);
  byId("jam").addEventListener("click", () => change({ jammed: !isJammed() }));
  byId("power-cycle").addEventListener("click", () => change({ power_cycle: true }));
  whileShown("inputs", () => {
    const { device } = view;
    const names = Object.keys(device?.inputs ?? {});
    showInputs(names);
    const about = names.length ? `Signals wired to ${device?.name}.` : `${device?.name} has no wired inputs.`;
    setText(byId("inputs-about"), device ? about : "There is no device.");
    setText(byId("jam"), isJammed() ? "Free the mechanism" : "Jam the mechanism");
    byId("jam").hidden = !device || !isSwitch(device);
    byId("power-cycle").hidden = !device;
  });
}
