// Numbers and names as people read them.

/** @type {Record<import("./types.js").Position, string>} */
export const POSITIONS = { normal: "Normal", emergency: "Emergency", neutral: "Neutral", both: "Both" };

/**
 * @param {number} number
 * @param {string} unit
 */
export function quantity(number, unit, decimals = 0) {
  return `${number.toFixed(decimals)} ${unit}`;
}

/** @param {number} kw */
export function power(kw) {
  return Math.abs(kw) >= 10000 ? quantity(kw / 1000, "MW", 1) : quantity(kw, "kW");
}

/**
 * Rounded up, as a countdown shows it: "8 s", "4:05" or "1:00:00".
 * @param {number} seconds
 */
export function countdown(seconds) {
  const whole = Math.ceil(seconds - 1e-6);
  if (whole < 60) return `${Math.max(0, whole)} s`;
  const two = (/** @type {number} */ part) => String(Math.floor(part) % 60).padStart(2, "0");
  return `${whole < 3600 ? Math.floor(whole / 60) : `${Math.floor(whole / 3600)}:${two(whole / 60)}`}:${two(whole)}`;
}

/**
 * "engine_start_delay" becomes "Engine start delay".
 * @param {string} name
 */
export function words(name) {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * @param {string} text
 * @param {number} longest
 */
export function clipped(text, longest) {
  const letters = [...text];
  return letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : text;
}

/**
 * Whether every word that was typed occurs in one of the texts.
 * @param {string} typed
 * @param {(string | undefined)[]} texts
 */
export function matches(typed, texts) {
  const all = texts.join(" ").toLowerCase();
  return typed
    .toLowerCase()
    .split(/\s+/)
    .every((word) => all.includes(word));
}
