// Appended to a page by tests/cli/trace.rs. It acts as a reader would, and reports what it sees.

/** @param {string} selector */
function texts(selector) {
  const shown = [...document.querySelectorAll(selector)].filter((it) => !it.closest("[hidden]"));
  return shown.map((element) => element.textContent);
}

function look() {
  return {
    title: texts("h1")[0],
    summary: texts("#summary")[0],
    source: texts("#source")[0],
    counter: texts("#counter")[0],
    play: texts("#play")[0],
    next: texts("#next h2")[0],
    reaction: texts("#next .code"),
    parts: texts("#channels .part"),
    active: texts("#channels .active"),
    rule: texts("#machine .rule b")[0],
    machine: texts("#machine dl:not(.coming) .cell"),
    elements: document.querySelectorAll("*").length,
  };
}

/** @param {string} action `click SELECTOR`, `key [Shift] KEY`, `slide POSITION`, `wait MS` or `look`. */
async function act(action) {
  const [verb, ...words] = action.split(" ");
  const object = words.join(" ");
  if (verb === "click") {
    /** @type {HTMLElement} */ (document.querySelector(object)).click();
  } else if (verb === "key") {
    const key = words.at(-1)?.replace("Space", " ");
    const options = { key, shiftKey: words.includes("Shift"), bubbles: true };
    document.body.dispatchEvent(new KeyboardEvent("keydown", options));
  } else if (verb === "slide") {
    const slider = /** @type {HTMLInputElement} */ (document.getElementById("slider"));
    slider.value = object;
    slider.dispatchEvent(new Event("input"));
  } else if (verb === "wait") {
    await new Promise((resolve) => setTimeout(resolve, Number(object)));
  }
}

/** @type {{errors: string[], seen: object[]}} */
const report = { errors: [], seen: [] };
addEventListener("error", (event) => report.errors.push(event.message));
for (const action of JSON.parse(document.getElementById("actions")?.textContent ?? "")) {
  await act(action).catch((error) => report.errors.push(`${action}: ${error}`));
  report.seen.push(look());
}
// A dump of the document leaves the text of a script as it is.
const result = Object.assign(document.createElement("script"), { type: "text/plain" });
result.textContent = JSON.stringify(report).replaceAll("<", "\\u003c");
document.body.replaceChildren(result);

export {};
