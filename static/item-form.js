// Item forms. The server judges everything: this file only decides when to ask it, and looks after editing in place.
(() => {
  "use strict";

  const on = (name, listener) => document.addEventListener(name, listener);
  const CHECKED = "[data-steering]";
  const TYPING_PAUSE = 250;

  // Checks

  const left = new WeakSet();
  const timers = new WeakMap();
  const versions = new WeakMap();
  const requests = new WeakMap();
  const saving = new WeakSet();
  let pointerDown = false;

  const outdate = (fields) => versions.set(fields, (versions.get(fields) ?? 0) + 1);

  function check(fields, delay = 0) {
    clearTimeout(timers.get(fields));
    const ask = () => {
      // A message that appeared now would move the button from under the pointer.
      if (pointerDown) return check(fields, 50);
      if (fields.isConnected && !saving.has(fields.closest("form"))) htmx.trigger(fields, "check");
    };
    timers.set(fields, setTimeout(ask, delay));
  }

  on("pointerdown", ({ target }) => (pointerDown = !target.matches("select")));
  for (const name of ["pointerup", "pointercancel", "keydown"]) on(name, () => (pointerDown = false));

  on("focusout", ({ target, relatedTarget }) => {
    const control = target.closest?.(`${CHECKED} [data-control]`);
    // Switching to another window, or to the file chooser, is not leaving the field.
    if (!control || control.contains(relatedTarget) || !document.hasFocus()) return;
    left.add(control);
    check(control.closest(CHECKED));
  });

  on("input", ({ target }) => {
    const control = target.closest(`${CHECKED} [data-control]`);
    if (!control) return;
    const fields = control.closest(CHECKED);
    left.delete(control);
    const steers = fields.dataset.steering.split(" ").includes(control.dataset.control);
    if (steers || control.querySelector(".field-error, .preview[open]")) check(fields, TYPING_PAUSE);
  });

  on("change", ({ target }) => {
    if (target.type === "file") takeFiles(target);
    const fields = target.closest(CHECKED);
    if (!fields || !target.matches("select, [type=checkbox], [type=radio], [type=file], [data-control]")) return;
    outdate(fields);
    check(fields);
  });

  on("click", ({ target }) => {
    const fields = target.closest(".preview > summary")?.closest(CHECKED);
    if (fields) check(fields);
  });

  // On a public form the server learns the visitor's time zone from the first check.
  window.addEventListener("load", () => {
    const fields = document.querySelector(`form:has([data-time-zone]) ${CHECKED}:has([data-zone])`);
    if (fields) check(fields);
  });

  on("htmx:configRequest", ({ target, detail }) => {
    if (!target.matches(CHECKED)) return;
    for (const control of target.querySelectorAll("[data-control]")) {
      const due = left.has(control) || control.querySelector(".field-error");
      if (due) detail.formData.append("left", control.dataset.control);
    }
    // One file goes with each check, so that however many were chosen no request is over the limit.
    const waiting = filled(target);
    for (const input of waiting) detail.formData.delete(input.name);
    if (waiting.length) detail.formData.append(waiting[0].name, waiting[0].files[0]);
  });

  on("htmx:beforeSend", ({ target, detail: { xhr } }) => {
    if (!target.matches(`${CHECKED}, [data-item-form]`)) return;
    requests.set(xhr, versions.get(target));
    for (const { parentElement: zone } of filled(target)) {
      zone.ariaBusy = "true";
      xhr.addEventListener("loadend", () => (zone.ariaBusy = null));
    }
    if (target.matches(CHECKED)) return;
    outdate(target.querySelector(CHECKED));
    saving.add(target);
    xhr.addEventListener("loadend", () => xhr.getResponseHeader("HX-Redirect") || saving.delete(target));
  });

  // On a slow line, whatever was entered after pressing Save would be on the screen and not in the item.
  for (const name of ["beforeinput", "keydown", "pointerdown", "mousedown", "click", "drop"]) {
    const refuse = (event) => {
      const form = event.target.closest?.(CHECKED)?.closest("form");
      if (!form || !saving.has(form) || event.key === "Tab" || (name === "keydown" && (event.ctrlKey || event.metaKey))) return;
      event.preventDefault();
      event.stopPropagation();
    };
    document.addEventListener(name, refuse, true);
  }

  on("htmx:beforeSwap", ({ detail }) => {
    if (!requests.has(detail.xhr) || !detail.shouldSwap) return;
    // The answer lists the files that went with the request.
    const carried = [...detail.requestConfig.formData.values()];
    // An answer that left before the latest choice, or before a save, would undo it. Another is on its way.
    if (requests.get(detail.xhr) !== versions.get(detail.target)) {
      detail.shouldSwap = false;
      return keepUploads(detail, carried);
    }
    for (const input of filled(detail.target)) drop(input, carried);
    if (filled(detail.target).length && detail.target.matches(CHECKED)) check(detail.target);
  });

  // Files

  const filled = (root) => [...root.querySelectorAll("[type=file]")].filter((input) => input.files.length);

  // A browser replaces an input's files with each new choice, so those not yet uploaded are remembered here.
  const waitingFiles = new WeakMap();

  function hold(input, files) {
    const held = new DataTransfer();
    for (const file of files) held.items.add(file);
    input.files = held.files;
    waitingFiles.set(input, [...input.files]);
  }

  const drop = (input, files) => hold(input, [...input.files].filter((file) => !files.includes(file)));

  /** Take only the uploads from an answer that is otherwise out of date, so that they need not be sent again. */
  function keepUploads({ target, serverResponse }, carried) {
    const answer = new DOMParser().parseFromString(serverResponse, "text/html");
    for (const file of answer.querySelectorAll("[data-uploaded]")) {
      const control = target.querySelector(`[data-control="${file.closest("[data-control]").dataset.control}"]`);
      const id = file.querySelector("input").value;
      if (!control) continue;
      if (!control.querySelector(`[value="${id}"]`)) control.querySelector(".entries").append(file);
      drop(control.querySelector("[type=file]"), carried);
    }
  }

  window.addEventListener("beforeunload", (event) => {
    const forms = [...document.querySelectorAll("[data-item-form]")];
    if (forms.some((form) => filled(form).length && !saving.has(form))) event.preventDefault();
  });

  function takeFiles(input) {
    hold(input, new Set([...(waitingFiles.get(input) ?? []), ...input.files]));
    const { maxMb } = input.dataset;
    const large = [...input.files].filter((file) => file.size > maxMb * 1024 * 1024);
    if (!large.length) return;
    drop(input, large);
    const note = Object.assign(document.createElement("p"), { className: "file-refused", role: "alert" });
    note.textContent = `“${large[0].name}” is larger than ${maxMb} MB. Choose a smaller file.`;
    input.parentElement.append(note);
  }

  on("input", ({ target }) => target.closest(".dropzone")?.querySelector(".file-refused")?.remove());

  // What a morph leaves alone: an open editor, unless the answer is its own; a signature or picker in use; a half-typed date.

  const { callbacks } = Idiomorph.defaults;
  callbacks.beforeNodeMorphed = (old, fresh) => {
    if (old.nodeType !== Node.ELEMENT_NODE) return true;
    if (old.matches("dd:has(> [data-in-place])")) return false;
    if (old.matches("[data-drawing]")) return false;
    if (old.matches("[data-picker]") && old.contains(document.activeElement)) {
      // The answer just before it may have changed which options it offers.
      old.querySelector("datalist")?.replaceChildren(...fresh.querySelectorAll("datalist > option"));
      if (fresh.dataset.source !== old.dataset.source) {
        old.dataset.source = fresh.dataset.source;
        old.querySelector("[aria-expanded=true]")?.click();
      }
      return false;
    }
    return !(old.validity?.badInput && fresh.type === old.type);
  };
  callbacks.beforeNodeRemoved = (node) => !node.matches?.(".file-refused");

  // A section at a time

  let step;
  on("htmx:beforeSwap", () => (step = document.querySelector("[data-step]")?.dataset.step));
  on("htmx:afterSettle", () => {
    const progress = document.querySelector("[data-step]");
    if (!progress || progress.dataset.step === step || document.querySelector("[data-error-summary]")) return;
    step = progress.dataset.step;
    progress.focus();
  });

  // Editing in place

  on("htmx:afterSwap", ({ target }) => {
    if (target.matches("[data-in-place]")) {
      const control = target.querySelector(".invalid") ?? target;
      const first = control.querySelector("input:not([type=hidden], [hidden], .no-js-only), select, textarea");
      (first?.closest(".choices")?.querySelector(":checked") ?? first)?.focus();
    } else if (target.matches(".editable") && document.activeElement === document.body) {
      target.querySelector(":scope > a, summary")?.focus();
    }
  });

  on("keydown", (event) => {
    const form = event.target.closest?.("[data-in-place]");
    if (!form || event.defaultPrevented) return;
    if (event.key === "Escape") form.querySelector("[data-cancel]").click();
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });

  on("click", ({ target }) => target.closest("[data-print]") && window.print());

  on("click", ({ target }) => {
    const value = target.closest(".item-facts .editable");
    if (value && !target.closest("a") && getSelection().isCollapsed) value.querySelector(":scope > a")?.click();
  });
})();
