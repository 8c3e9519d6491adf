// Plant time, and its controls.
import { command } from "./api.js";
import { byId, html, setText } from "./dom.js";
import { drift, emit, on, view } from "./store.js";

const SPEEDS = ["0.25", "1", "2", "5", "10", "60", "600"];
const TICK_MS = 200;

const speedChoice = byId("speed", HTMLSelectElement);

/** @param {string} speed */
function offer(speed) {
  if ([...speedChoice.options].some((option) => option.value === speed)) return;
  speedChoice.append(html("option", { value: speed }, speed === "max" ? speed : `${speed}×`));
}

/**
 * The date and time at a plant time, as "2026-01-05T08:00:00".
 * @param {number} seconds
 */
export function dateAt(seconds) {
  const { date, now } = view.state.clock;
  return new Date(Date.parse(`${date}Z`) + (seconds - Math.floor(now)) * 1000).toISOString().slice(0, 19);
}

function showTime() {
  const [date, time] = dateAt(view.state.clock.now + drift()).split("T");
  setText(byId("time"), time);
  setText(byId("date"), view.state.clock.speed === 0 ? "Paused" : date);
}

function showSpeed() {
  const { speed } = view.state.clock;
  document.body.classList.toggle("paused", speed === 0);
  setText(byId("pause"), speed === 0 ? "Run" : "Pause");
  if (speed === 0 || speedChoice.dataset.shown === String(speed)) return;
  offer(String(speed));
  speedChoice.value = speedChoice.dataset.shown = String(speed);
}

export function startClock() {
  SPEEDS.forEach(offer);
  speedChoice.value = "1";
  const setSpeed = (/** @type {number | string} */ speed) => command("POST", "/clock", { speed });
  speedChoice.addEventListener("change", () => view.state.clock.speed === 0 || setSpeed(speedChoice.value));
  byId("pause").addEventListener("click", () => setSpeed(view.state.clock.speed === 0 ? speedChoice.value : 0));
  byId("reset").addEventListener("click", () => command("POST", "/reset"));
  for (const step of document.querySelectorAll("[data-step]")) {
    step.addEventListener("click", () => command("POST", "/clock", { advance: step.getAttribute("data-step") }));
  }
  on("change", showSpeed);
  on("tick", showTime);
  setInterval(() => drift() > 0 && !document.hidden && emit("tick"), TICK_MS);
}
