// The pages work without scripts. These make them quicker to use; none of them calculates.
import { enableGrid } from "./grid.js";
import { enableDrop } from "./drop.js";
import { enableLive } from "./live.js";
import { enablePlan } from "./plan.js";

document.querySelectorAll("[data-grid]").forEach(enableGrid);
document.querySelectorAll("[data-drop]").forEach(enableDrop);
document.querySelectorAll("[data-preview]").forEach(enableLive);
document.querySelectorAll("[data-plan]").forEach(enablePlan);

// Sent with no network, a form would give the browser's error page and lose what was typed.
addEventListener("submit", (event) => {
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  if (navigator.onLine || isLocal) return;
  event.preventDefault();
  alert("There is no network, so nothing was sent. The field page, under Phone, works without one.");
});

// What is saved must be what was shown, so any correction is read again at once.
document.querySelectorAll("[data-resubmit]").forEach((form) => {
  form.addEventListener("change", ({ target }) => target.matches("[type=checkbox], [data-quiet]") || form.requestSubmit());
});

document.querySelector(".cells .picked")?.scrollIntoView({ block: "nearest", inline: "nearest" });

const refused = document.querySelector("[aria-invalid=true]");
refused?.closest("details")?.setAttribute("open", "");
refused?.focus();
