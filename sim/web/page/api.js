// Calls to the server.
import { byId } from "./dom.js";

const TOAST_MS = 7000;
let toastTimer = 0;

export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @param {string} token */
export function setToken(token) {
  sessionStorage.setItem("token", token);
}

export function hasToken() {
  return sessionStorage.getItem("token") !== null;
}

/**
 * @param {string} path
 * @param {RequestInit} options
 */
export async function request(path, options) {
  const headers = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem("token")}` } : undefined;
  const response = await fetch(`api/v1${path}`, { ...options, headers });
  if (!response.ok) throw new Refusal(response.status, (await response.json()).error);
  return response;
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 */
export async function call(method, path, body) {
  return (await request(path, { method, body: body && JSON.stringify(body) })).json();
}

/** @param {unknown} problem */
export function explain(problem) {
  return problem instanceof Refusal ? problem.message : "The simulator does not answer.";
}

/**
 * A call on the user's behalf: a refusal is shown, not thrown.
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 */
export async function command(method, path, body) {
  const toast = byId("toast");
  try {
    await call(method, path, body);
    toast.hidden = true;
  } catch (problem) {
    toast.textContent = explain(problem);
    toast.hidden = false;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => (toast.hidden = true), TOAST_MS);
  }
}

/** @param {{ name: string }} device */
export function devicePath(device) {
  return `/devices/${encodeURIComponent(device.name)}`;
}

/**
 * Returns a function that has `load` run: one at a time, with a pause after each, and once more if it was asked
 * meanwhile. A failed call is dropped, since the next state asks again and the stream reports a lost connection.
 * @param {number} pauseMs
 * @param {() => Promise<void>} load
 */
export function paced(pauseMs, load) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      await load().catch((problem) => problem instanceof Refusal || console.warn(problem));
      await new Promise((resolve) => setTimeout(resolve, pauseMs));
    }
    running = false;
  };
}
