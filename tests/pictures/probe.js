// Appended to a page under test: uses its controls, and records what a reader then sees.

/**
 * @param {string} selector
 * @param {ParentNode} [within]
 */
function visible(selector, within = document) {
  return [...within.querySelectorAll(selector)].filter((it) => it.getClientRects().length > 0);
}

/** @param {Element} element */
function text(element) {
  return element.textContent ?? "";
}

/** @param {Element} element */
function middle(element) {
  const { left, right } = element.getBoundingClientRect();
  return (left + right) / 2;
}

/**
 * A highlighted value has a star.
 * @param {Element} cell
 */
function cellText(cell) {
  const plain = cell.tagName === "TH" || getComputedStyle(cell).backgroundColor === "rgba(0, 0, 0, 0)";
  return text(cell) + (plain ? "" : "*");
}

function view() {
  const steps = visible("thead tr:first-child th").slice(1).map(middle);
  const main = document.getElementsByTagName("main")[0];
  return {
    heading: visible("h1").map(text).join(),
    choices: document.getElementsByTagName("option").length,
    rows: visible("main tr:not(.plot, thead *)").map((row) => [...row.children].map(cellText)),
    actions: visible(".actions ul").map((list) => visible("li", list).map(text)),
    between: visible(".actions ul").every((it, step) => {
      return Math.abs(middle(it) - (steps[step] + steps[step + 1]) / 2) < 2;
    }),
    plots: visible(".plot path:first-child").map((path) => path.getAttribute("d")),
    clipped: visible("td").some((it) => !it.querySelector("*") && it.scrollWidth > it.clientWidth),
    scrolls: main.scrollWidth > main.clientWidth,
    paper: getComputedStyle(document.body).backgroundColor,
    scripts: document.scripts.length,
  };
}

/**
 * Types the value into the control, or clicks it if there is none.
 * @param {[string, string | null]} gesture
 */
function use([id, value]) {
  const control = /** @type {HTMLInputElement} */ (document.getElementById(id));
  if (value === null) return control.click();
  control.value = value;
  for (const type of ["input", "change"]) control.dispatchEvent(new Event(type));
}

const views = [view()];
for (const gesture of JSON.parse(document.getElementById("gestures")?.textContent ?? "")) {
  use(gesture);
  views.push(view());
}
document.documentElement.textContent = [...new TextEncoder().encode(JSON.stringify(views))].join();
