// Moving a board's cards by dragging and by key. A card stays where it is until the server has moved it.
(() => {
  "use strict";

  const on = (name, listener) => document.addEventListener(name, listener);
  const lists = () => [...document.querySelectorAll(".cards")];
  const placeOf = (list) => Number(list.dataset.lane);
  const destinations = (card) => card?.dataset.destinations?.split(" ").map(Number) ?? [];

  function move(card, to) {
    const form = document.getElementById("move");
    const { item, revision } = card.dataset;
    const sent = { item, revision, from: card.parentElement.dataset.key, to: to.dataset.key };
    for (const [name, value] of Object.entries(sent)) form.elements.namedItem(name).value = value;
    card.ariaBusy = "true";
    form.addEventListener("htmx:afterRequest", () => (card.ariaBusy = null), { once: true });
    form.requestSubmit();
  }

  on("click", ({ target }) => {
    const [by, card] = [Number(target.dataset?.shift), document.activeElement.closest(".cards > li")];
    if (!by) return;
    const onward = destinations(card).filter((place) => Math.sign(place - placeOf(card.parentElement)) === by);
    if (onward.length) move(card, lists()[onward.at(by > 0 ? 0 : -1)]);
  });

  // Only the lane under the pointer when the card is let go counts, whichever lanes it crossed on the way.

  let dragged = null;

  function listUnder(event) {
    const { clientX, clientY } = event.changedTouches?.[0] ?? event;
    const list = document.elementFromPoint(clientX ?? -1, clientY ?? -1)?.closest(".lane")?.querySelector(".cards");
    return list && destinations(dragged).includes(placeOf(list)) ? list : null;
  }

  function markLanes(target) {
    for (const list of lists()) {
      const barred = dragged && list !== dragged.parentElement && !destinations(dragged).includes(placeOf(list));
      list.parentElement.classList.toggle("barred", Boolean(barred));
      list.parentElement.classList.toggle("target", list === target);
    }
  }

  function carry(card) {
    dragged = card;
    markLanes(null);
  }

  for (const name of ["pointermove", "touchmove"]) on(name, (event) => dragged && markLanes(listUnder(event)));
  on("keydown", ({ key }) => key === "Escape" && carry(null));

  function drop({ originalEvent }) {
    const [card, list] = [dragged, originalEvent.type.endsWith("cancel") ? null : listUnder(originalEvent)];
    carry(null);
    if (list) move(card, list);
  }

  function prepare() {
    // Sortable follows the pointer itself, since the browser's own dragging does not say where it ended.
    const options = { forceFallback: true, fallbackOnBody: true, fallbackTolerance: 4, delay: 200, delayOnTouchOnly: true };
    const cards = { sort: false, draggable: "[data-destinations]", onStart: ({ item }) => carry(item), onEnd: drop };
    for (const list of lists()) Sortable.get(list) ?? Sortable.create(list, { ...options, ...cards });
  }

  // The anchor finds the card again on a page that is loaded afresh; here it would only make the board jump.
  on("htmx:configRequest", ({ detail }) => {
    if (detail.elt.matches("[data-move]")) detail.path = detail.path.split("#")[0];
  });

  on("listing-drawn", prepare);
  prepare();
})();
