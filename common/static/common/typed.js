// Sending one form loads the page again. What was typed in its other forms is put back.
"use strict";

{
  const KEY = "typed";
  const KINDS = ["text", "textarea", "number", "date", "datetime-local", "email", "select-one"];
  const addressOf = (form) => form?.getAttribute("hx-post") ?? (form?.matches("[method=post]") ? form.getAttribute("action") ?? "" : null);
  const nameOf = (field) => `${addressOf(field.form)} ${field.name}`;
  const storedValue = (field) =>
    field.options ? ([...field.options].find((one) => one.defaultSelected) ?? field.options[0])?.value ?? "" : field.defaultValue;

  // By form and name. Fields that share both could change places, so they are left out.
  function fields() {
    const found = new Map();
    for (const field of document.querySelectorAll("main :is(input, textarea, select)[name]")) {
      if (addressOf(field.form) === null || !KINDS.includes(field.type) || field.closest("dialog")) continue;
      found.set(nameOf(field), found.has(nameOf(field)) ? null : field);
    }
    return new Map([...found].filter(([, field]) => field));
  }

  function keep(sent) {
    const typed = [...fields()]
      .filter(([, field]) => !sent(field) && field.value !== storedValue(field))
      .map(([name, field]) => ({ name, value: field.value, was: storedValue(field) }));
    if (typed.length) sessionStorage.setItem(KEY, JSON.stringify({ page: location.pathname, typed }));
  }

  document.addEventListener("htmx:beforeOnLoad", ({ detail: { xhr, requestConfig } }) => {
    if (!xhr.getResponseHeader("HX-Redirect")) return;
    const { elt, formData } = requestConfig;
    keep((field) => field.form === (elt.form ?? elt.closest("form")) || formData.get(field.name) === field.value);
  });
  window.addEventListener("submit", (event) => {
    if (!event.defaultPrevented && event.target.matches("[method=post]")) keep((field) => field.form === event.target);
  });

  const kept = JSON.parse(sessionStorage.getItem(KEY));
  sessionStorage.removeItem(KEY);
  if (kept?.page === location.pathname) {
    const now = fields();
    for (const { name, value, was } of kept.typed) {
      const field = now.get(name);
      if (!field) continue;
      if (![was, value].includes(storedValue(field))) {
        toast(`A field that you typed in has meanwhile become “${storedValue(field)}”. Yours is shown, and not saved yet.`, "warning");
      }
      field.value = value;
    }
  }
}
