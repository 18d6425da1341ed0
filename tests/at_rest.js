// Runs before a page's own scripts, and keeps track of what they have begun and not yet finished.
(() => {
  "use strict";

  // A longer timer is a poll, or the life of a message. Neither is worth waiting for.
  const LONGEST_PAUSE = 500;
  const { setTimeout, clearTimeout, fetch } = window;
  const { send } = XMLHttpRequest.prototype;
  const { text } = Response.prototype;
  const unfinished = new Map();

  navigation.addEventListener("navigate", ({ destination, signal }) => {
    if (destination.sameDocument) return;
    unfinished.set(signal, `the way to ${destination.url}`);
    signal.addEventListener("abort", () => unfinished.delete(signal));
  });

  window.setTimeout = (work, delay = 0, ...given) => {
    const timer = setTimeout(() => (unfinished.delete(timer), work(...given)), delay);
    if (delay <= LONGEST_PAUSE) unfinished.set(timer, `a timer of ${delay} ms`);
    return timer;
  };
  window.clearTimeout = (timer) => (unfinished.delete(timer), clearTimeout(timer));

  XMLHttpRequest.prototype.send = function (body) {
    unfinished.set(this, "a request");
    this.addEventListener("loadend", () => unfinished.delete(this));
    send.call(this, body);
  };

  function follow(promise, what) {
    unfinished.set(promise, what);
    return promise.finally(() => unfinished.delete(promise));
  }

  window.fetch = (...given) => follow(fetch(...given), `the fetch of ${given[0]}`);
  Response.prototype.text = function () {
    return follow(text.call(this), `the body of ${this.url}`);
  };

  window.atRest = async (limit) => {
    const deadline = performance.now() + limit;
    const isBusy = () => unfinished.size > 0 || document.readyState !== "complete";
    // It looks twice, because a form is sent in a task of its own, after the event that submitted it.
    for (let quiet = 0; quiet < 2; quiet = isBusy() ? 0 : quiet + 1) {
      await new Promise((resolve) => setTimeout(resolve, isBusy() ? 10 : 0));
      if (performance.now() > deadline) {
        const what = [...unfinished.values()].join(", ") || "its load";
        throw new Error(`The page still waits for ${what}. If the test holds it back, use chromium.hurried().`);
      }
    }
  };
})();
