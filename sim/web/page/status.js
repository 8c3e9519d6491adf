// What the controller in focus is waiting for, and what the scenario last said.
import { dateAt } from "./clock.js";
import { byId, html, setAttributes, setText } from "./dom.js";
import { countdown, words } from "./format.js";
import { drift, on, view } from "./store.js";

/** @param {import("./types.js").Switch} device */
export function timeLeft(device) {
  return Math.max(0, device.time_left - drift());
}

function showStatus() {
  const { focus } = view;
  const counts = focus !== undefined && focus.time_left > 0;
  setText(byId("step"), focus ? `${focus.title} · id ${focus.id} · ${words(focus.state)}` : "");
  setText(byId("sentence"), focus?.explanation ?? "There is no transfer switch here.");
  setText(byId("time-left"), counts ? countdown(timeLeft(focus)) : "no timer");
  byId("countdown").classList.toggle("idle", !counts);
  const share = counts ? timeLeft(focus) / focus.time_total : 0;
  setAttributes(byId("ring", SVGCircleElement), { "stroke-dasharray": `${share.toFixed(3)} 1` });
}

function showNarration() {
  const line = view.state.last_log;
  const narration = byId("narration");
  narration.hidden = !line;
  const time = line ? dateAt(line.time).slice(11) : "";
  if (line && narration.textContent !== time + line.text) {
    narration.replaceChildren(html("time", {}, time), html("span", { title: line.text }, line.text));
  }
}

export function startStatus() {
  on("tick", showStatus);
  on("change", showNarration);
}
