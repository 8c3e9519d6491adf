// The selected device's own event log, newest first.
/** @import { DeviceEvent } from "./types.js" */
import { call, devicePath, paced } from "./api.js";
import { byId, html, keyedList, setText } from "./dom.js";
import { words } from "./format.js";
import { whileShown } from "./layout.js";
import { view } from "./store.js";

/** @param {DeviceEvent} event */
function buildRow(event) {
  const [date, time] = event.time.split("T");
  const element = html(
    "li",
    { class: "entry" },
    html("time", {}, time, html("small", {}, date)),
    html("div", {}, html("b", {}, words(event.type)), html("small", {}, words(event.cause ?? ""))),
    html("small", {}, `no. ${event.number}${event.read ? ", read" : ""}`),
  );
  return { element };
}

export function startEvents() {
  const showRows = keyedList(byId("event-list"), (/** @type {DeviceEvent} */ event) => JSON.stringify(event), buildRow);
  const load = paced(400, async () => {
    const { device } = view;
    /** @type {DeviceEvent[]} */
    const events = device ? await call("GET", `${devicePath(device)}/events`) : [];
    showRows(events.reverse());
    setText(byId("no-events"), events.length ? "" : `${device?.name ?? "The plant"} has logged no events.`);
  });
  whileShown("events", load);
}
