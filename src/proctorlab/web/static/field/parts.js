export const byId = (id) => document.getElementById(id);

/** Text is only ever added as text. */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

export const badge = (word) => make("span", { className: `badge ${word}` }, word);
export const button = (text, onclick) => make("button", { type: "button", onclick }, text);

/** A choice that has gone from the job is still shown, so that nothing changes unseen. */
export function fill(select, choices, chosen) {
  const all = choices.some(([value]) => value === chosen) ? choices : [[chosen, chosen || "Choose"], ...choices];
  const shown = JSON.stringify(all);
  if (select.dataset.shown !== shown) select.replaceChildren(...all.map(([value, text]) => new Option(text, value)));
  select.dataset.shown = shown;
  select.value = chosen;
}

/** A decimal comma is a point. With both marks, or anything else, it is no number. */
export const numberIn = (text = "") => (/^\s*(\d+[.,]?\d*|[.,]\d+)\s*$/.test(text) ? Number(text.replace(",", ".")) : NaN);

export function refuse(box, message) {
  box.setCustomValidity(message);
  box.reportValidity();
  box.setCustomValidity("");
}
