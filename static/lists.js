// What a list and a board gain from a script: selecting a page, moving by key, dragging, and keeping the focus.
(() => {
  "use strict";

  const on = (name, listener) => document.addEventListener(name, listener);
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const PICKS = 'input[name="item"][type="checkbox"]';
  const current = () => document.activeElement.closest("#results tbody tr, .cards > li");

  // Selecting

  let lastPick = null;

  function tick(box, checked) {
    box.checked = checked;
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function showPicks() {
    const header = document.getElementById("pick-all");
    if (!header) return;
    const picks = all(PICKS);
    header.checked = picks.every((box) => box.checked);
    header.indeterminate = !header.checked && picks.some((box) => box.checked);
  }

  function pick(event) {
    const picks = all(PICKS);
    const box = event.target;
    if (event.shiftKey && picks.includes(lastPick)) {
      const [from, to] = [picks.indexOf(lastPick), picks.indexOf(box)].sort((a, b) => a - b);
      for (const each of picks.slice(from, to + 1)) tick(each, box.checked);
    }
    lastPick = box;
    // "All that match" would take in the item that was just left out.
    const everything = document.querySelector('#bulk [name="all"]');
    if (everything && !box.checked) everything.checked = false;
  }

  // Moving by key

  function step(by) {
    const links = all("[data-item-link]");
    const at = links.indexOf(current()?.querySelector("[data-item-link]"));
    links[at < 0 ? 0 : at + by]?.focus();
  }

  const placeOf = (list) => Number(list.dataset.lane);
  const destinations = (card) => card?.dataset.destinations?.split(" ").map(Number) ?? [];

  function move(card, from, to) {
    const form = document.getElementById("move");
    const sent = { item: card.dataset.item, revision: card.dataset.revision, from: from.dataset.key, to: to.dataset.key };
    for (const [name, value] of Object.entries(sent)) form.elements.namedItem(name).value = value;
    form.requestSubmit();
  }

  function shift(by) {
    const card = current();
    const onward = destinations(card).filter((place) => Math.sign(place - placeOf(card.parentElement)) === by);
    if (onward.length) move(card, card.parentElement, all(".cards")[onward.at(by > 0 ? 0 : -1)]);
  }

  on("click", (event) => {
    const { target } = event;
    if (target.matches(PICKS)) pick(event);
    if (target.id === "pick-all") for (const box of all(PICKS)) tick(box, target.checked);
    if (target.matches('#bulk [name="all"]') && target.checked) for (const box of all(PICKS)) tick(box, true);
    if (target.matches("[data-pick]")) current()?.querySelector(PICKS).click();
    if (target.matches("[data-step]")) step(Number(target.dataset.step));
    if (target.matches("[data-shift]")) shift(Number(target.dataset.shift));
    if (target.matches("input")) showPicks();
  });

  on("reset", () => setTimeout(showPicks));

  on("keydown", (event) => {
    if (event.key !== "Escape" || event.defaultPrevented) return;
    event.target.closest("form")?.querySelector("[data-cancel-filter], [data-cancel-move]")?.click();
  });

  // Dragging

  function bar(card, from) {
    for (const list of all(".cards")) {
      const barred = card && list !== from && !destinations(card).includes(placeOf(list));
      list.closest(".lane").classList.toggle("barred", Boolean(barred));
    }
  }

  function makeDraggable() {
    const byHand = { animation: 120, delay: 200, delayOnTouchOnly: true };
    for (const list of all("[data-reorder]")) Sortable.get(list) ?? Sortable.create(list, byHand);
    for (const list of all(".cards")) {
      Sortable.get(list) ??
        Sortable.create(list, {
          ...byHand,
          group: "board",
          sort: false,
          draggable: "[data-destinations]",
          onStart: ({ item, from }) => bar(item, from),
          onMove: ({ to }) => !to.closest(".barred"),
          onEnd: ({ item, from, to, oldIndex }) => {
            bar(null);
            if (from === to) return;
            // If the answer never comes, the card must not seem to have moved.
            putBack = () => from.insertBefore(item, from.children[oldIndex] ?? null);
            move(item, from, to);
          },
        });
    }
  }

  let putBack = null;

  on("htmx:beforeOnLoad", ({ detail }) => {
    if (detail.xhr.status < 400) putBack = null;
  });

  on("htmx:afterRequest", ({ detail }) => {
    if (detail.elt.id !== "move") return;
    putBack?.();
    putBack = null;
  });

  // After a redraw

  // The anchor finds the card again on a page that is loaded afresh; here it would only make the board jump.
  on("htmx:configRequest", ({ detail }) => {
    if (detail.elt.matches("[data-move]")) detail.path = detail.path.split("#")[0];
  });

  let before = { item: null, filtering: false };

  on("htmx:beforeRequest", ({ detail: { elt } }) => {
    const item = elt.id === "move" ? elt.elements.namedItem("item").value : elt.closest("[data-item]")?.dataset.item;
    before = { item, filtering: Boolean(elt.closest(".filter-form, #chips, #add-filter, #mine")) };
  });

  function refocus() {
    const form = document.querySelector(".filter-form");
    const controls = form ? all("input:not([type=hidden])", form).filter((each) => each.offsetParent) : [];
    if (before.filtering && form) return (form.querySelector("[aria-invalid]") ?? controls[0] ?? form.is).focus();
    if (before.filtering) return document.querySelector("#add-filter > summary").focus();
    const card = document.querySelector(`[data-item="${before.item}"]`);
    (document.querySelector(".move-form button") ?? card?.querySelector("[data-item-link]"))?.focus();
  }

  on("htmx:afterSettle", ({ target }) => {
    if (target.id !== "listing") return;
    makeDraggable();
    showPicks();
    refocus();
  });

  // One value can show or clear another, so the rows are fetched again, unless that would close an open edit.
  on("item-saved", () => {
    if (document.querySelector("[data-in-place], .filter-form")) return;
    htmx.ajax("GET", location.href, { source: "#results", target: "#listing", select: "#listing", swap: "morph" });
  });

  makeDraggable();
  showPicks();
})();
