// The schema editor: saving as you go, and dragging. Without it the same form is sent by its buttons.
(() => {
  "use strict";

  const editor = () => document.getElementById("editor");
  const on = (name, listener) => document.addEventListener(name, listener, true);
  const send = (action = "save") => htmx.trigger(editor(), "autosave", { action });

  // Requests wait their turn, by when the focus may be on another button. So each remembers its own.

  const actions = new WeakMap();
  let due = false;
  let pointerIsDown = false;

  on("submit", (event) => {
    if (event.target.id === "preview-form") event.preventDefault();
    if (event.target !== editor()) return;
    actions.set(event, event.submitter?.name === "do" ? event.submitter.value : "save");
    due = false;
  });

  on("htmx:configRequest", ({ detail }) => {
    if (detail.elt !== editor()) return;
    detail.formData.set("do", actions.get(detail.triggeringEvent) ?? detail.triggeringEvent.detail.action);
  });

  // Pressing a button ends an edit too. Saving at that moment could move the button from under the pointer.

  function saveIfDue() {
    if (!due || pointerIsDown) return;
    due = false;
    send();
  }

  on("change", ({ target }) => {
    // Sortable reports changes too, from a list, while something is still being dragged.
    if (!editor().contains(target) || target.matches("ol")) return;
    due = true;
    setTimeout(saveIfDue);
  });
  on("pointerdown", ({ target }) => (pointerIsDown = !target.closest("select, input")));
  for (const name of ["pointerup", "pointercancel"]) {
    on(name, () => {
      pointerIsDown = false;
      setTimeout(saveIfDue);
    });
  }

  // So could the answer to an earlier save. It waits for the press to end, for a second at most.

  on("htmx:beforeSend", ({ detail: { elt, xhr } }) => {
    if (elt !== editor()) return;
    const handle = xhr.onload;
    const afterPress = (tries) => (pointerIsDown && tries ? setTimeout(afterPress, 20, tries - 1) : handle());
    xhr.onload = () => afterPress(50);
  });

  // Leaving. A link waits for the save on its way; anything else asks first if that would lose an edit.

  let typed = false;
  let leavingFor = null;
  const isSaving = () => due || editor().matches(".htmx-request");

  on("input", ({ target }) => (typed ||= target.form === editor()));
  on("htmx:beforeSend", ({ detail }) => (typed &&= detail.elt !== editor()));
  on("htmx:beforeOnLoad", ({ detail }) => {
    if (detail.xhr.getResponseHeader("HX-Redirect")) window.removeEventListener("beforeunload", askFirst);
  });

  on("click", (event) => {
    const link = event.target.closest('a[href^="/"]:not([target], [data-dialog])');
    if (!link || !isSaving() || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    leavingFor = link.href;
  });

  function askFirst(event) {
    if (typed || isSaving() || editor().hasAttribute("data-unsaved")) event.preventDefault();
  }

  window.addEventListener("beforeunload", askFirst);

  // Ctrl+Z and Ctrl+Shift+Z. While there is typing that has not been sent, they are the browser's own.

  on("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
    if (typed || event.target.closest("#preview-form, dialog")) return;
    const button = document.getElementById(key === "y" || event.shiftKey ? "redo" : "undo");
    if (!button) return;
    event.preventDefault();
    button.click();
  });

  // Dragging

  function makeSortable(list, options) {
    if (!Sortable.get(list)) Sortable.create(list, { handle: ".handle", animation: 120, ...options });
  }

  function place({ item, to }) {
    send(`place:${item.dataset.field}:${item.nextElementSibling?.dataset.field ?? ""}:${to.dataset.section}`);
  }

  function prepare() {
    for (const list of editor().querySelectorAll("[data-section]")) {
      makeSortable(list, { group: "fields", handle: ".grip.handle", onAdd: place, onUpdate: place });
    }
    const options = document.getElementById("option-rows");
    if (options) makeSortable(options, { onUpdate: () => send() });
  }

  on("htmx:afterRequest", ({ detail }) => {
    if (detail.requestConfig.elt !== editor()) return;
    if (![200, 422].includes(detail.xhr.status)) {
      typed = true;
      leavingFor = null;
      return;
    }
    prepare();
    const target = document.getElementById(editor().dataset.focus);
    if (target?.id === "title") target.closest(".field-card").scrollIntoView({ block: "nearest" });
    target?.focus();
    setTimeout(() => {
      if (!leavingFor || isSaving()) return;
      location.assign(leavingFor);
      leavingFor = null;
    });
  });

  prepare();
})();
