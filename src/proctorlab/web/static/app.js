// The pages work without scripts. These make them quicker to use; none of them calculates.
import { enableGrid } from "./grid.js";
import { enableDrop } from "./drop.js";
import { enableLive } from "./live.js";

document.querySelectorAll("[data-grid]").forEach(enableGrid);
document.querySelectorAll("[data-drop]").forEach(enableDrop);
document.querySelectorAll("[data-preview]").forEach(enableLive);

// What is saved must be what was shown, so any correction is read again at once.
document.querySelectorAll("[data-resubmit]").forEach((form) => {
  form.addEventListener("change", ({ target }) => target.matches("[type=checkbox], [data-quiet]") || form.requestSubmit());
});

document.querySelector(".cells .picked")?.scrollIntoView({ block: "nearest", inline: "nearest" });

const refused = document.querySelector("[aria-invalid=true]");
refused?.closest("details")?.setAttribute("open", "");
refused?.focus();
