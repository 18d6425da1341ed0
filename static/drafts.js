// Unsaved typing outlasts leaving the page. It is kept in this tab alone, for whoever typed it, and the server
// puts it back, so a colleague's changes in the meantime are still noticed.
(() => {
  "use strict";

  const on = (name, listener) => document.addEventListener(name, listener);
  const PREFIX = "draft:";
  const FORM = "form[data-draft]";
  const MINUTE = 60_000;
  const typist = document.querySelector('meta[name="typist"]').content;
  const page = location.pathname;

  let store;
  try {
    store = window.sessionStorage;
  } catch {
    return; // The browser is set to let no site store anything.
  }

  const keys = () => Object.keys(store).filter((key) => key.startsWith(PREFIX));
  const read = (key) => JSON.parse(store.getItem(key));
  const keyOf = (form) => PREFIX + form.getAttribute("action");
  const changed = new Set();

  function keepOnly(owner) {
    for (const key of keys()) {
      const draft = read(key);
      if (draft.typist !== owner || draft.until < Date.now()) store.removeItem(key);
    }
  }

  function keep(form) {
    if (!form?.isConnected || form.inert) return;
    changed.add(keyOf(form));
    const entries = [...new FormData(form)].filter(([name, value]) => typeof value === "string" && name !== "csrf_token");
    const until = Date.now() + form.dataset.draft * MINUTE;
    const draft = { typist, page, until, id: form.getAttribute("id"), entries };
    try {
      store.setItem(keyOf(form), JSON.stringify(draft));
    } catch {
      store.removeItem(keyOf(form)); // The store is full, and an older draft would mislead.
    }
  }

  function forget(form) {
    changed.delete(keyOf(form));
    store.removeItem(keyOf(form));
  }

  async function resume(key) {
    const { id, entries, ...draft } = read(key);
    const url = key.slice(PREFIX.length);
    const place = draft.page === page && document.getElementById(id);
    if (!place || (place.matches(FORM) && keyOf(place) !== key)) return;
    if (place.matches(`${FORM}:not([data-item-form], [data-redraws])`)) return resumeText(place, entries);
    // A page that answers a post already shows what was posted.
    if (place.matches("[data-posted]")) return;
    const values = { intent: "resume" };
    for (const [name, value] of entries) (values[name] ??= []).push(value);
    // An element outside the form sends the request, so that the form's fresh values do not go with it.
    const source = document.body.appendChild(document.createElement("span"));
    changed.add(key);
    place.inert = true;
    await htmx.ajax("post", url, { source, target: place, values, swap: "outerHTML", select: `#${id}` }).catch(() => {});
    place.inert = false;
    source.remove();
  }

  function resumeText(form, entries) {
    for (const [name, value] of entries) {
      const box = form.elements[name];
      if (!box?.matches("textarea") || box.value === value) continue;
      box.value = value;
      box.closest("details")?.setAttribute("open", "");
      box.dispatchEvent(new Event("input", { bubbles: true }));
    }
  }

  for (const name of ["input", "change"]) on(name, ({ target }) => keep(target.closest(FORM)));

  // The server's answer can add to the form: an upload, a step, a later revision.
  on("htmx:afterSettle", () => {
    for (const form of document.querySelectorAll(FORM)) if (changed.has(keyOf(form))) keep(form);
  });

  on("htmx:beforeOnLoad", ({ target, detail: { xhr } }) => {
    if (!target.matches(FORM)) return;
    const left = xhr.getResponseHeader("HX-Redirect") || xhr.getResponseHeader("HX-Trigger")?.includes("item-saved");
    if (target.matches("[data-item-form]") ? left : xhr.status === 200) forget(target);
  });

  // A form that htmx does not send leaves the page. If it is refused, the page that comes back holds its answers.
  on("submit", ({ target, defaultPrevented }) => target.matches(FORM) && !defaultPrevented && forget(target));

  on("click", ({ target }) => {
    const form = target.closest("[data-cancel]")?.closest(FORM);
    if (form) forget(form);
  });

  // The browser's own way of putting text back knows nothing of chips, files or revisions, so it is turned off.
  htmx.onLoad(() => {
    for (const form of document.querySelectorAll(FORM)) form.setAttribute("autocomplete", "off");
  });

  // A page that the browser kept whole may be from before a save, or a sign-out.
  window.addEventListener("pageshow", ({ persisted }) => persisted && document.querySelector(FORM) && location.reload());

  // Signing out in one tab empties the others too.
  const tabs = new BroadcastChannel("typist");
  tabs.onmessage = ({ data }) => keepOnly(data);
  tabs.postMessage(typist);
  keepOnly(typist);
  on("DOMContentLoaded", () => {
    keys().forEach(resume);
    document.querySelectorAll(`${FORM}[data-posted]`).forEach(keep);
  });
})();
