// The field page. It needs the server once; after that it works with no signal.
import { enableStart, showStart } from "./day.js";
import { enableEntry, focusFirst, hasDraft, show, takeTheDay } from "./entry.js";
import { job, kept, reload, today } from "./job.js";
import { byId } from "./parts.js";
import { enableQueue, showQueue } from "./queue.js";
import { hurry } from "./sender.js";

let screen = "", shownJob, isRestarting = false;

function render() {
  const isStarted = job.pack && (kept("day")?.date === today() || hasDraft());
  const wanted = !job.pack ? "first" : isStarted && !isRestarting ? "entry" : "start";
  const isNew = wanted !== screen || shownJob !== job.pack?.job;
  [screen, shownJob] = [wanted, job.pack?.job];
  for (const id of ["first", "start", "entry"]) byId(id).hidden = id !== screen;
  byId("title").textContent = job.pack?.title || "Field tests";
  if (isNew && screen === "start") showStart();
  if (isNew && screen === "entry") takeTheDay();
  if (screen === "entry") show();
  if (isNew && screen === "entry") focusFirst();
  showQueue();
}

function trouble(text) {
  byId("trouble").hidden = false;
  byId("trouble").textContent = text;
}

async function keepForOffline() {
  byId("plain-http").hidden = isSecureContext;
  if (!isSecureContext) return;
  try {
    await navigator.serviceWorker.register("worker.js");
    await navigator.serviceWorker.ready;
    byId("offline-ready").textContent = "This page opens with no signal. Your browser's menu can add it to the home screen.";
  } catch {
    byId("not-kept").hidden = Boolean(navigator.serviceWorker?.controller);
  }
}

for (const kind of ["error", "unhandledrejection"])
  addEventListener(kind, () => trouble("This phone could not keep that. Free some space, or leave private browsing; write the readings down."));
for (const close of document.querySelectorAll("[data-close]")) close.addEventListener("click", () => close.closest("dialog").close());
byId("restart").addEventListener("click", () => (byId("queue").close(), (isRestarting = true), render()));
document.addEventListener("job", render);
document.addEventListener("visibilitychange", () => document.hidden || reload().then(hurry));
addEventListener("storage", ({ key }) => key?.includes(" draft ") && reload());
addEventListener("online", hurry);
enableStart(() => ((isRestarting = false), render()));
enableEntry(render);
enableQueue();
keepForOffline();
await reload();
hurry();
