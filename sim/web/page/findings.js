// What the master did wrong.
/** @import { Finding } from "./types.js" */
import { call, paced } from "./api.js";
import { byId, html, keyedList, setText } from "./dom.js";
import { counted, words } from "./format.js";
import { on } from "./store.js";

const MOST_SHOWN = 200;
const TONES = { finding: "bad", note: "warn", allowed: "idle" };

/** @param {Finding} first */
function buildRow(first) {
  const [count, example] = [html("small"), html("code")];
  const element = html(
    "li",
    { class: "entry finding" },
    html("div", {}, html("span", { class: `badge ${TONES[first.severity]}` }, words(first.severity)), count),
    html(
      "div",
      {},
      html("b", {}, `The master ${first.title}`),
      html("small", {}, `${first.device ?? first.bus} · ${first.kind}`),
      example,
      html("p", {}, ...first.remedy.split("`").map((part, i) => (i % 2 ? html("code", {}, part) : part))),
    ),
  );
  /** @param {Finding} finding */
  function update(finding) {
    setText(count, counted(finding.count, "time"));
    setText(example, finding.example);
  }
  return { element, update };
}

export function startFindings() {
  const keyOf = (/** @type {Finding} */ each) => JSON.stringify([each.kind, each.bus, each.device, each.severity]);
  const showRows = keyedList(byId("finding-list"), keyOf, buildRow);
  const load = paced(1000, async () => {
    /** @type {Finding[]} */
    const findings = await call("GET", "/findings");
    showRows(findings.slice(0, MOST_SHOWN));
    byId("no-findings").hidden = findings.length > 0;
    setText(byId("finding-count"), String(findings.filter((finding) => finding.severity === "finding").length || ""));
  });
  on("change", load);
}
