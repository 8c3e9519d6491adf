// The latest Modbus exchanges, decoded, newest first.
/** @import { Exchange } from "./types.js" */
import { call, paced } from "./api.js";
import { byId, html, keyedList, setText } from "./dom.js";
import { counted } from "./format.js";
import { whileShown } from "./layout.js";
import { on, view } from "./store.js";

const MOST_KEPT = 1000;
const MOST_SHOWN = 100;
const BADGES = {
  ok: ["OK", "good"],
  exception: ["Exception", "warn"],
  silent: ["No reply", "idle"],
  faulted: ["Fault", "bad"],
};

const [onlyDevice, onlyTrouble, hold] = ["only-device", "only-trouble", "hold-traffic"].map((id) =>
  byId(id, HTMLInputElement),
);
/** @type {Exchange[]} Oldest first. */
let kept = [];

/** @param {Exchange} exchange */
function buildRow(exchange) {
  const [word, tone] = BADGES[exchange.outcome];
  const [question, ...answer] = exchange.text.split(" -> ");
  const summary = html(
    "summary",
    { class: "entry" },
    html(
      "div",
      {},
      html("span", { class: `badge ${tone}` }, word),
      html("small", {}, `${exchange.wire_time.toFixed(3)} s`),
    ),
    html("div", {}, html("span", {}, question), html("small", {}, answer.join(" -> "))),
  );
  const where = `no. ${exchange.number} on ${exchange.bus}, ${exchange.port}`;
  const bytes = html("pre", {}, `${where}\nrequest  ${exchange.request}\nreply    ${exchange.reply || "none"}`);
  return { element: html("li", { class: exchange.outcome }, html("details", {}, summary, bytes)) };
}

const showRows = keyedList(byId("request-list"), (/** @type {Exchange} */ exchange) => exchange, buildRow);

/** @param {Exchange} exchange */
function isWanted(exchange) {
  return (
    (!onlyDevice.checked || exchange.device === view.device?.name) &&
    (!onlyTrouble.checked || exchange.outcome !== "ok")
  );
}

function show() {
  const total = view.state.request_count;
  const found = kept.filter(isWanted).slice(-MOST_SHOWN).reverse();
  showRows(found);
  setText(byId("request-count"), counted(total, "frame"));
  const none = total ? "No recent frame matches." : "No master has spoken yet. The Connect tab has a line to copy.";
  setText(byId("no-requests"), found.length ? "" : none);
}

const catchUp = paced(0, async () => {
  /** @type {Exchange[]} */
  const earlier = await call("GET", `/requests?limit=${MOST_SHOWN}`);
  const first = kept[0]?.number ?? Infinity;
  kept = [...earlier.filter((exchange) => exchange.number < first), ...kept];
  show();
});

export function startTraffic() {
  on("request", (/** @type {Exchange} */ exchange) => {
    if (hold.checked || exchange.number <= (kept.at(-1)?.number ?? 0)) return;
    if (kept.push(exchange) > MOST_KEPT) kept.shift();
  });
  on("reset", () => {
    kept = [];
    catchUp();
  });
  whileShown("traffic", show);
  for (const box of [onlyDevice, onlyTrouble]) box.addEventListener("change", show);
}
