// The options of a search. Each control is named as in the URL and the API; defaults stay out of both.

import { h } from "../core/dom.js";
import { DEFAULT_METHOD, METHODS, methodTitle } from "../core/methods.js";
import { stats } from "../core/stats.js";
import { choose, field, segmented, select, toggle, vocabularyChoices } from "../parts/controls.js";

const DEFAULTS = {
  scope: "clip",
  body: "whole",
  mirror: "",
  label: "",
  tag: "",
  k: "12",
  method: DEFAULT_METHOD,
  window: "16",
  tolerance: "",
  max_distance: "",
};

/** Whether the server takes this option, for this kind of search and this method. */
function applies(name, kind, method) {
  if (kind !== "motion") return !["scope", "method", "window", "tolerance"].includes(name);
  return !["scope", "body", "window", "tolerance"].includes(name) || (METHODS[method]?.honours ?? []).includes(name);
}

/** `change(fields)` is called with what the user altered. */
export function optionsForm(vocabulary, change) {
  const menu = (name, label, choices, hint) => field(label, select(choices, { name }), hint);
  const number = (name, label, hint) =>
    field(label, h("input", { name, type: "number", min: 0, step: "any", placeholder: "None" }), hint);
  const numbers = (values) => values.map((value) => [value, value]);
  const controls = {
    scope: segmented("Match", "scope", [
      ["clip", "Whole clips"],
      ["segment", "Inside takes"],
    ]),
    body: segmented("Body", "body", [
      ["whole", "Whole"],
      ["upper", "Upper"],
      ["lower", "Lower"],
    ]),
    mirror: toggle("Also match mirrored", { name: "mirror" }),
    label: menu("label", "Label", vocabularyChoices("Any", vocabulary.labels)),
    tag: menu("tag", "Tag", vocabularyChoices("Any", vocabulary.tags)),
    k: menu("k", "Results", numbers([6, 12, 24, 48, 100, 250])),
    max_distance: number("max_distance", "Greatest distance"),
    method: field("Method", methodMenu()),
    window: menu("window", "Window", numbers([8, 16, 32, 48]), "In frames at 120 fps."),
    tolerance: number("tolerance", "Tolerance", "Skips unlike clips early."),
  };
  for (const name of ["scope", "body", "mirror", "method"]) controls[name].classList.add("wide");

  function onchange({ target }) {
    if (!target.reportValidity()) return;
    const value = target.type === "checkbox" ? (target.checked ? "true" : "") : target.value;
    change({ [target.name]: value === DEFAULTS[target.name] ? null : value });
  }
  const form = h(
    "form.options",
    { "aria-label": "Search options", onchange, onsubmit: (event) => event.preventDefault() },
    Object.values(controls),
  );

  function show(params, kind) {
    const method = params.get("method") ?? DEFAULT_METHOD;
    for (const [name, element] of Object.entries(controls)) {
      const usable = applies(name, kind, method);
      const [input, value] = [form.elements[name], (usable && params.get(name)) || DEFAULTS[name]];
      if (name === "mirror") input.checked = value === "true";
      else if (input instanceof HTMLSelectElement) choose(input, value);
      else input.value = value;
      const greyed = !usable && kind === "motion" && element instanceof HTMLFieldSetElement;
      Object.assign(element, {
        disabled: greyed,
        hidden: !usable && !greyed,
        title: greyed ? "This method has no such choice." : "",
      });
    }
  }

  /** The options to send: what the controls show, and no more. */
  function fields(params, kind) {
    const names = Object.keys(DEFAULTS).filter((name) => applies(name, kind, params.get("method") ?? DEFAULT_METHOD));
    return {
      ...Object.fromEntries(names.map((name) => [name, params.getAll(name)])),
      k: params.get("k") ?? DEFAULTS.k,
    };
  }

  // On a narrow screen the results lie below, so the options start folded.
  const folded = matchMedia("(max-width: 860px)").matches;
  return { element: h("details.panel.folding", { open: !folded }, h("summary", "Options"), form), show, fields };
}

function methodMenu() {
  const option = ([name, { untrained }]) => {
    const ready = untrained || name in stats.models;
    return h("option", { value: name, disabled: !ready }, methodTitle(name), !ready && ": not trained");
  };
  return h(
    "select",
    { name: "method" },
    Object.entries(METHODS)
      .filter(([, { searches }]) => searches)
      .map(option),
  );
}
