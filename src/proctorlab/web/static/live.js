// Sends a form as it is typed, and shows what the server makes of it.
export function enableLive(form) {
  const panel = document.getElementById("live");
  let waiting = false;
  let sending = false;
  let unsaved = false;

  async function post(address) {
    const response = await fetch(address, { method: "POST", body: new URLSearchParams(new FormData(form)) });
    if (!response.ok) throw new Error(response.statusText);
    return response.text();
  }

  function markFaults() {
    for (const box of form.querySelectorAll("[aria-invalid]")) {
      box.removeAttribute("aria-invalid");
      box.removeAttribute("aria-describedby");
    }
    form.querySelectorAll(".error").forEach((message) => message.remove());
    for (const fault of panel.querySelectorAll("[data-box]")) {
      const box = form.elements.namedItem(fault.dataset.box);
      box?.setAttribute("aria-invalid", "true");
      box?.setAttribute("aria-describedby", fault.id);
    }
  }

  function showPoints() {
    const points = [...panel.querySelectorAll("[data-point]")];
    for (const cell of form.querySelectorAll("[data-shows]")) {
      const label = form.elements[`label-${cell.dataset.column}`].value.trim() || cell.dataset.column;
      const named = points.filter((point) => point.dataset.point === label);
      cell.textContent = named.length === 1 ? named[0].dataset[cell.dataset.shows] : "";
    }
  }

  // One request at a time, always followed by another if typing went on, so the last word is current.
  async function refresh() {
    waiting = true;
    if (sending) return;
    sending = true;
    while (waiting) {
      waiting = false;
      try {
        panel.innerHTML = await post(form.dataset.preview);
        markFaults();
      } catch {
        panel.innerHTML = '<p class="notice invalid">The server does not answer, so no result is shown. What you typed is still here.</p>';
      }
      showPoints();
    }
    sending = false;
  }

  form.addEventListener("input", async ({ target }) => {
    unsaved = true;
    if (target.name === "method" && form.dataset.readings) {
      document.getElementById("readings").innerHTML = await post(form.dataset.readings);
    }
    refresh();
  });
  // On a slow line, a method can be chosen before this script has arrived.
  const { method } = form.elements;
  if (method?.selectedIndex > 0 && !method.selectedOptions[0].defaultSelected) {
    method.dispatchEvent(new Event("input", { bubbles: true }));
  }
  form.addEventListener("submit", () => (unsaved = false));
  window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
  document.querySelector("[data-needs-saving]")?.addEventListener("click", (event) => {
    if (!unsaved) return;
    event.preventDefault();
    alert("Save first: the report shows the curve as it was last saved.");
  });
  showPoints();
}
