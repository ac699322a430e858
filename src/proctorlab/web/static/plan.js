// The plan page, and the page that ties a drawing to the ground.
import { PlanView } from "./plan_view.js";

const WORDS = { pass: "pass", fail: "open failure", undecided: "undecided", closed: "closed failure" };
const ORDER = ["fail", "undecided", "closed", "pass"];
const MOST_LISTED = 40;

function listed(tests, address) {
  return tests.map(({ record, name, look }) => {
    const link = Object.assign(document.createElement("a"), { href: address(record), textContent: name });
    const item = document.createElement("li");
    item.append(link, look === "pass" ? "" : ` (${WORDS[look]})`);
    return item;
  });
}

const pointIn = (x, y) => (x.value && y.value ? { x: x.value / 100, y: y.value / 100 } : null);
const setPoint = (x, y, at) => ([x.value, y.value] = [(100 * at.x).toFixed(3), (100 * at.y).toFixed(3)]);

function tying(form, view) {
  const boxes = (number) => [form.elements[`x-${number}`], form.elements[`y-${number}`]];
  const show = () => view.setCrosses([0, 1].map((number) => pointIn(...boxes(number))));
  form.addEventListener("input", show);
  show();
  return (at) => {
    setPoint(...boxes(form.elements.point.value), at);
    if (!boxes(1)[0].value) form.elements.point.value = "1";
    show();
  };
}

function placing(form, view) {
  return (at) => {
    setPoint(form.elements.x, form.elements.y, at);
    view.setCrosses([at]);
    form.querySelector("button").disabled = false;
  };
}

/** Where several tests lie together, as a failure and its retest do, the user chooses. */
function opening(root) {
  return (_, near) => {
    if (near.length === 1) return location.assign(`${root}/tests/${near[0].record}`);
    const chosen = near.sort((one, other) => ORDER.indexOf(one.look) - ORDER.indexOf(other.look)).slice(0, MOST_LISTED);
    document.getElementById("here").replaceChildren(...listed(chosen, (record) => `${root}/tests/${record}`));
  };
}

export async function enablePlan(box) {
  const { root, picture, pins, drawing } = box.dataset, { ties, place } = document.forms;
  const view = new PlanView(box, (...tapped) => onTap(...tapped));
  const onTap = ties ? tying(ties, view) : place ? placing(place, view) : opening(root);
  const image = Object.assign(new Image(), { src: picture });
  const [answer] = await Promise.all([fetch(pins).then((response) => response.json()), image.decode()]);
  view.show(image);
  view.setPins(answer.pins);
  box.dataset.shown = answer.pins.length;
  if (ties) return;
  const unplaced = answer.unplaced.map(([record, name, look]) => ({ record, name, look }));
  document.getElementById("left-out").textContent = answer.said || "Every test is on this drawing.";
  document.getElementById("unplaced").replaceChildren(...listed(unplaced, (record) => `${root}/plan?drawing=${drawing}&place=${record}`));
}
