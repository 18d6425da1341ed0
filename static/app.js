// Behaviour that every page shares. Pages opt in with the data attributes of docs/interface-parts.md.
(() => {
  "use strict";

  const on = (name, listener, options) => document.addEventListener(name, listener, options);
  const csrfMeta = document.querySelector('meta[name="csrf-token"]');

  // Messages

  const toasts = document.getElementById("toasts");

  /** Show one message in the corner. An error stays until it is dismissed or a request succeeds. */
  function notify(text, kind = "success", link = null) {
    const toast = document.getElementById("toast").content.querySelector(`.${kind}`).cloneNode(true);
    toast.querySelector("p").append(text, " ", link ?? "");
    toasts.replaceChildren(toast);
    if (kind === "success") setTimeout(() => toast.remove(), 5000);
  }

  on("notify", (event) => notify(event.detail.value, event.detail.kind));

  // Requests

  const KEPT = "What you typed is still here.";
  const OFFLINE = `Fieldkeep can’t be reached. ${KEPT} Check your connection and try again.`;
  let signedOut = false;

  htmx.config.responseHandling = [
    { code: "204", swap: false },
    { code: "[23]..|409|422", swap: true },
    { code: "...", swap: false, error: true },
  ];

  on("htmx:configRequest", ({ detail }) => {
    detail.headers["X-CSRFToken"] = csrfMeta.content;
  });
  on("htmx:sendError", () => notify(OFFLINE, "error"));
  on("htmx:timeout", () => notify(OFFLINE, "error"));
  on("htmx:beforeOnLoad", ({ detail }) => {
    if (detail.xhr.status < 400) toasts.querySelector(".error")?.remove();
  });

  on("htmx:responseError", ({ detail: { xhr } }) => {
    if (xhr.status === 401) {
      signedOut = true;
      resume();
      const link = document.createElement("a");
      Object.assign(link, { href: "/sign-in", target: "_blank", textContent: "Sign in again in a new tab" });
      notify(`Your sign-in has ended. ${KEPT}`, "error", link);
      return;
    }
    const page = new DOMParser().parseFromString(xhr.responseText, "text/html");
    const reason = page.querySelector("[data-error-message]")?.textContent ?? "That didn’t work. Try again.";
    notify(`${reason} ${KEPT}`, "error");
  });

  // Signing in from another tab may have changed the CSRF token that this page's forms must send.
  async function resume() {
    if (!signedOut) return;
    const response = await fetch("/account", { redirect: "manual" }).catch(() => null);
    if (!response?.ok) return;
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    csrfMeta.content = page.querySelector('meta[name="csrf-token"]').content;
    for (const input of document.getElementsByName("csrf_token")) input.value = csrfMeta.content;
    signedOut = false;
    notify("You are signed in again. Try once more.");
  }

  window.addEventListener("focus", resume);

  // A second press of a button does nothing while the first is on its way.

  function pressed(event) {
    if (event?.type === "submit") return event.submitter ?? event.target;
    return event?.type === "click" ? event.target.closest("button") : null;
  }

  on("htmx:confirm", (event) => {
    if (pressed(event.detail.triggeringEvent)?.hasAttribute("data-busy")) event.preventDefault();
  });

  on("htmx:beforeSend", ({ detail: { requestConfig, xhr } }) => {
    const button = requestConfig.verb !== "get" && pressed(requestConfig.triggeringEvent);
    if (!button) return;
    button.setAttribute("data-busy", "");
    xhr.addEventListener("loadend", () => button.removeAttribute("data-busy"));
  });

  on("submit", (event) => {
    if (event.defaultPrevented || event.target.getAttribute("method") !== "post") return;
    const button = pressed(event);
    if (button.hasAttribute("data-busy")) return event.preventDefault();
    if (!navigator.onLine && !["localhost", "127.0.0.1"].includes(location.hostname)) {
      notify(OFFLINE, "error");
      return event.preventDefault();
    }
    button.setAttribute("data-busy", "");
    // A download, or a load that was stopped, leaves this page in place.
    setTimeout(() => button.removeAttribute("data-busy"), 8000);
  });

  window.addEventListener("pageshow", () => {
    for (const button of document.querySelectorAll("[data-busy]")) button.removeAttribute("data-busy");
  });

  // Idiomorph's own extension claims every out-of-band swap, and so nests the one for innerHTML inside its target.
  const MORPHS = { morph: "outerHTML", "morph:outerHTML": "outerHTML", "morph:innerHTML": "innerHTML" };

  htmx.defineExtension("morph", {
    isInlineSwap: (style) => MORPHS[style] === "outerHTML",
    handleSwap: (style, target, fragment) =>
      style in MORPHS && Idiomorph.morph(target, fragment.children, { morphStyle: MORPHS[style] }),
  });

  // A morph keeps whatever was entered that its request did not carry, since the server cannot know of it.

  const edited = new WeakSet();
  let sent = new FormData();

  function unsent(control) {
    if (!edited.has(control)) return false;
    const carried = sent.getAll(control.name).includes(control.value);
    return ["checkbox", "radio"].includes(control.type) ? carried !== control.checked : !carried;
  }

  on("input", (event) => edited.add(event.target), true);
  on("htmx:beforeSwap", ({ detail }) => {
    sent = detail.requestConfig?.formData ?? new FormData();
    for (const control of detail.target.querySelectorAll("input, textarea, select")) {
      if (!unsent(control)) edited.delete(control);
    }
  });

  Idiomorph.defaults.callbacks.beforeAttributeUpdated = (name, element) => {
    if (name === "open") return !(element.open && element.hasAttribute("data-keep-open"));
    if (name === "selected") return !edited.has(element.closest("select"));
    return !(["value", "checked"].includes(name) && edited.has(element));
  };

  // Error summaries

  on("htmx:afterSettle", ({ target, detail }) => {
    // A check made on leaving a field must not pull the focus away from the next one.
    if (pressed(detail.requestConfig?.triggeringEvent)) target.querySelector("[data-error-summary]")?.focus();
  });

  // htmx would focus the summary after every swap that holds one.
  on("htmx:afterSwap", () => {
    for (const summary of document.querySelectorAll("[data-error-summary]")) summary.removeAttribute("autofocus");
  });

  function focusControl(event, link) {
    const target = document.getElementById(decodeURIComponent(link.hash.slice(1)));
    if (!target) return;
    event.preventDefault();
    for (let box = target.closest("details"); box; box = box.parentElement.closest("details")) box.open = true;
    (target.closest(".field") ?? target).scrollIntoView({ block: "center" });
    (target.querySelector("input:not([type=hidden]), select, textarea") ?? target).focus({ preventScroll: true });
  }

  // Menus, dialogs and small helpers

  function close(element) {
    const box = element.closest("details.menu, dialog, .notice");
    if (box.matches("dialog")) return box.close();
    if (box.matches(".notice")) return box.remove();
    box.open = false;
    box.querySelector("summary").focus();
  }

  async function copy(source) {
    source.select?.();
    try {
      await navigator.clipboard.writeText(source.value ?? source.textContent);
      notify("Copied.");
    } catch {
      notify("This browser won’t let the page copy. Select the text and copy it yourself.", "error");
    }
  }

  on("click", (event) => {
    const { target } = event;
    const path = event.composedPath();
    for (const menu of document.querySelectorAll("details.menu[open]")) menu.open = path.includes(menu) && menu.open;
    if (target.matches("dialog")) target.close();
    if (target.closest("[data-close]")) close(target);

    const errorLink = target.closest('[data-error-summary] a[href^="#"]');
    if (errorLink) focusControl(event, errorLink);

    const copier = target.closest("[data-copy]");
    if (copier) copy(document.querySelector(copier.dataset.copy));

    const opener = target.closest("[data-dialog]");
    if (opener) {
      event.preventDefault();
      document.querySelector(opener.dataset.dialog).showModal();
    }
  });

  on("keydown", (event) => {
    const menu = event.key === "Escape" && [...document.querySelectorAll("details.menu[open]")].pop();
    if (menu) close(menu);
  });

  // scrollIntoView would also move the point from which Tab goes on, past the skip link.
  function revealInSidebar(element) {
    const links = element?.closest(".sidebar-links");
    if (links) links.scrollTop += Math.max(0, element.getBoundingClientRect().bottom - links.getBoundingClientRect().bottom + 8);
  }

  revealInSidebar(document.querySelector(".sidebar-links [aria-current]"));
  on("toggle", ({ target }) => target.matches("#more-places[open]") && revealInSidebar(target), true);

  on("change", ({ target }) => {
    if (target.closest("[data-submit-on-change]")) target.form.requestSubmit();
  });

  for (const name of ["dragover", "dragleave", "drop"]) {
    on(name, (event) => {
      const zone = event.target.closest?.(".dropzone");
      const input = zone?.querySelector("input[type=file]");
      if (!input) return;
      event.preventDefault();
      zone.classList.toggle("dragging", name === "dragover");
      if (name !== "drop" || !event.dataTransfer.files.length) return;
      input.files = event.dataTransfer.files;
      input.dispatchEvent(new Event("change", { bubbles: true }));
    });
  }

  htmx.onLoad((root) => {
    for (const input of root.querySelectorAll("input[data-time-zone]")) {
      input.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
    }
  });

  document.querySelector("[data-error-summary]")?.focus();
})();
