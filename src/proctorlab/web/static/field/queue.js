// The queue's state, which is always in view; its list; and the queue as a file.
import { correct, retest } from "./entry.js";
import { isSent, job, nameOf, newsOf, openFailures, reload, root, today, verdictOf } from "./job.js";
import { badge, button, byId, make } from "./parts.js";
import { forServer, hurry } from "./sender.js";
import { update } from "./store.js";

const MOST_LISTED = 100;
// The app takes 25 MB at a time.
const MOST_FILE_LETTERS = 20_000_000, MOST_IN_A_FILE = 2000;
const LINKS = { none: "No signal", "signed-out": "Signed out", unknown: "Connecting" };

const unsent = () => job.entries.filter((entry) => !isSent(entry));
const titleOf = (entry) => (entry.kind === "day" ? "Start of the day" : `Test ${nameOf(entry)}`);
const placeOf = ({ location, station, lift }) => [location, station, lift && `lift ${lift}`].filter(Boolean).join(", ");
const closing = (work) => () => (byId("queue").close(), work());
const changed = (id, more) => update(id, (entry) => entry && { ...entry, ...more }).then(reload);

function stateWords() {
  const refused = unsent().filter(({ state }) => state === "refused").length, waiting = unsent().length - refused;
  const counts = [refused && `${refused} refused`, waiting && `${waiting} to send`].filter(Boolean);
  return [LINKS[job.link], ...(counts.length ? counts : ["All sent"])].filter(Boolean).join(" · ");
}

function entryRow(entry) {
  const isRefused = entry.state === "refused";
  const state = { waiting: entry.kind === "test" ? "Not sent yet: provisional" : "Not sent yet", saved: "Sent", refused: `Refused: ${entry.reply?.problem}` }[entry.state];
  const said = [entry.kind === "test" && placeOf(entry.values), (isSent(entry) ? entry.reply.figures ?? entry.reply.step : entry.compaction)];
  const discard = () => confirm(`Discard ${titleOf(entry)}? It will not be sent.`) && update(entry.id, () => null).then(reload);
  return make(
    "li",
    { className: entry.state },
    make("div", {}, make("strong", {}, `${titleOf(entry)} `), entry.kind === "test" && !isRefused && badge(verdictOf(entry)), make("p", {}, said.filter(Boolean).join(" · ")), make("p", { className: "state" }, state)),
    make("div", { className: "actions" },
      entry.kind === "test" && !isSent(entry) && button("Correct", closing(() => correct(entry))),
      isRefused && button("Send again", () => changed(entry.id, { state: "waiting" }).then(hurry)),
      isRefused && button("Discard", discard),
      entry.reply?.record && make("a", { className: "button", href: `${root}/tests/${entry.reply.record}` }, "Open"),
    ),
  );
}

function failureRow(failure) {
  const about = make("div", {}, make("strong", {}, `Test ${failure.name} `), badge(failure.verdict), make("p", {}, [placeOf(failure.values), failure.figures].filter(Boolean).join(" · ")));
  return make("li", {}, about, button("Retest", closing(() => retest(failure))));
}

function showList() {
  const sent = job.entries.filter(isSent).slice(-MOST_LISTED);
  const others = [...new Set(job.ofOtherJobs.map(({ title }) => title))].join(", ");
  byId("entries").replaceChildren(...[...sent, ...unsent()].reverse().map(entryRow));
  byId("failures").replaceChildren(...(job.pack ? openFailures() : []).map(failureRow));
  byId("no-failures").hidden = byId("failures").childElementCount > 0;
  byId("other-jobs").hidden = !job.ofOtherJobs.length;
  byId("other-jobs").textContent = `${job.ofOtherJobs.length} more are waiting for another job: ${others}. Open its field page to send them.`;
}

function showNews() {
  const unseen = job.entries.filter(newsOf), more = unseen.length - 1;
  const entry = unseen.find(({ reply, provisional }) => reply.verdict !== provisional) ?? unseen[0];
  byId("news").hidden = !entry;
  if (entry) byId("news").replaceChildren(make("span", {}, newsOf(entry), more > 0 && ` (${more} more)`), button("Seen", () => changed(entry.id, { seen: true })));
}

export function showQueue() {
  byId("state").textContent = stateWords();
  const isAmiss = job.link === "signed-out" || unsent().some(({ state }) => state === "refused");
  byId("state").className = isAmiss ? "invalid" : unsent().length || job.ofOtherJobs.length ? "warning" : "ok";
  byId("sign-in").hidden = job.link !== "signed-out";
  showNews();
  if (byId("queue").open) showList();
}

/** Those that seem sent go in too: a job that was restored from a backup may lack them. */
async function saveAsFile() {
  const files = [[]];
  let letters = 0;
  for (const entry of [...job.entries, ...job.ofOtherJobs]) {
    const text = JSON.stringify(await forServer(entry));
    if (letters + text.length > MOST_FILE_LETTERS || files.at(-1).length === MOST_IN_A_FILE) files.push([]), (letters = 0);
    files.at(-1).push(text);
    letters += text.length;
  }
  files.forEach((entries, at) => {
    const file = new Blob([`{"proctorlab_queue":1,"entries":[\n${entries.join(",\n")}\n]}\n`], { type: "application/json" });
    make("a", { href: URL.createObjectURL(file), download: `queue ${today()} ${new Date().toTimeString().slice(0, 8).replaceAll(":", "")}${at ? ` part ${at + 1}` : ""}.json` }).click();
  });
}

export function enableQueue() {
  byId("state").addEventListener("click", () => (byId("queue").showModal(), showList(), hurry()));
  byId("signing-in").addEventListener("click", () => location.assign(`/sign-in?then=${encodeURIComponent(location.pathname)}`));
  byId("save-file").addEventListener("click", saveAsFile);
}
