// What every layout of items gains from a script: stepping by key, the side panel, and keeping the focus.
(() => {
  "use strict";

  const on = (name, listener) => document.addEventListener(name, listener);
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const byId = (id) => document.getElementById(id);
  const linkOf = (number) => document.querySelector(`[data-item="${number}"] [data-item-link]`);
  const ROOM_FOR_PANEL = matchMedia("(width >= 52rem)");
  const REDRAW = { source: "#results", target: "#listing", select: "#listing", swap: "morph" };

  // Stepping by key

  let lastItem = null;

  on("focusin", ({ target }) => {
    // A shortcut focuses its own button, which is hidden and so cannot take the focus.
    lastItem = target.closest("#results [data-item]") ?? (target.closest("#results") ? null : lastItem);
  });

  function step(by) {
    if (byId("panel")) return byId(by > 0 ? "next-item" : "previous-item")?.click();
    const links = all("#results [data-item-link]").filter((link) => link.offsetParent);
    const at = links.indexOf(lastItem?.querySelector("[data-item-link]"));
    links[at < 0 ? 0 : at + by]?.focus();
  }

  // The side panel

  function open(number) {
    const url = new URL(location.href);
    url.searchParams.set("open", number);
    htmx.ajax("GET", url.pathname + url.search, { ...REDRAW, push: "true" });
  }

  on("click", (event) => {
    const { target } = event;
    if (target.matches("[data-step]")) step(Number(target.dataset.step));
    const link = target.closest("#results :is([data-item-link], [data-opens])");
    const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || event.defaultPrevented);
    if (!link || !isPlain || !ROOM_FOR_PANEL.matches) return;
    event.preventDefault();
    open(link.closest("[data-item]").dataset.item);
  });

  on("keydown", (event) => {
    if (event.key !== "Escape" || event.defaultPrevented) return;
    const cancel = event.target.closest("form")?.querySelector("[data-cancel-filter], [data-cancel-move]");
    const isBusy = event.target.closest("#panel form, #popup, dialog, details.menu") || !byId("popup").hidden;
    (cancel ?? (isBusy ? null : byId("close-panel")))?.click();
  });

  // After a redraw

  let before = {};

  on("htmx:beforeRequest", ({ detail: { elt, target } }) => {
    if (target.id !== "listing") return;
    before = {
      card: elt.closest(".cards > li")?.dataset.item,
      filtering: Boolean(elt.closest(".filter-form, #chips, #add-filter, #mine")),
      panel: byId("panel")?.dataset.number,
    };
  });

  on("htmx:beforeSwap", ({ detail }) => {
    // A morph keeps what was typed, and one item's half-written comment must not turn up under the next.
    const panel = detail.target.id === "listing" && byId("panel");
    if (panel && !detail.serverResponse.includes(`data-number="${panel.dataset.number}"`)) panel.remove();
  });

  function refocus() {
    const form = document.querySelector(".filter-form");
    const controls = form ? all("input:not([type=hidden])", form).filter((each) => each.offsetParent) : [];
    if (form && (before.filtering || !document.activeElement.closest("#listing :is(form, th)"))) {
      return (form.querySelector("[aria-invalid]") ?? controls[0] ?? form.is).focus();
    }
    if (before.filtering) return document.querySelector("#add-filter > summary").focus();
    const panel = byId("panel");
    if (panel && panel.dataset.number !== before.panel) {
      linkOf(panel.dataset.number)?.scrollIntoView({ block: "nearest" });
      return panel.focus();
    }
    if (before.panel && !panel) return linkOf(before.panel)?.focus();
    if (!byId("board")) return;
    (document.querySelector(".move-form button") ?? linkOf(byId("outcome").dataset.about ?? before.card))?.focus();
  }

  function makeReorderable() {
    const byHand = { animation: 120, delay: 200, delayOnTouchOnly: true };
    for (const list of all("[data-reorder]")) Sortable.get(list) ?? Sortable.create(list, byHand);
  }

  on("htmx:afterSettle", ({ target }) => {
    if (target.id !== "listing") return;
    makeReorderable();
    document.dispatchEvent(new Event("listing-drawn"));
    refocus();
  });

  // The redraw after a cell's editor says which edit it follows, so that the page can offer to undo it.
  let edited = {};

  on("htmx:beforeRequest", ({ detail: { elt } }) => {
    if (!elt.matches("form")) return;
    const number = elt.matches("#popup [data-in-place]") && elt.getAttribute("id").split("-")[1];
    edited = number ? { edited: number, revision: elt.elements.namedItem("revision").value } : {};
  });

  // One value can show or clear another, so the rows are fetched again, unless that would close an open edit.
  on("item-saved", () => {
    const values = edited;
    edited = {};
    if (!document.querySelector("#listing [data-in-place], .filter-form")) htmx.ajax("GET", location.href, { ...REDRAW, values });
  });

  makeReorderable();
})();
