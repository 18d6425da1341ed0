// Drawing a signature. The strokes are an SVG path, kept in a hidden input.
(() => {
  "use strict";

  const on = (name, listener) => document.addEventListener(name, listener);
  const [WIDTH, HEIGHT, LONGEST] = [600, 200, 20_000];
  const LEAST_STEP = 2;
  let stroke = null;

  function pointOf({ clientX, clientY }, svg) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
    const within = (value, most) => Math.round(Math.min(Math.max(value, 0), most));
    return [within(x, WIDTH), within(y, HEIGHT)];
  }

  function show(pad, drawing) {
    if (drawing.length > LONGEST) return;
    pad.querySelector("input").value = drawing;
    pad.querySelector("path").setAttribute("d", drawing);
  }

  const extend = (pad, more) => show(pad, pad.querySelector("input").value + more);
  const announce = (pad) => pad.closest("[data-control]").dispatchEvent(new Event("change", { bubbles: true }));

  on("pointerdown", (event) => {
    const svg = event.target.closest("[data-signature] > svg");
    if (!svg || !event.isPrimary || event.button) return;
    event.preventDefault();
    svg.setPointerCapture(event.pointerId);
    const [x, y] = pointOf(event, svg);
    stroke = { svg, pad: svg.parentElement, x, y };
    stroke.pad.toggleAttribute("data-drawing", true);
    // A line of no length is drawn as a dot.
    extend(stroke.pad, `M${x} ${y}L${x} ${y}`);
  });

  on("pointermove", (event) => {
    if (!stroke || !event.isPrimary) return;
    const [x, y] = pointOf(event, stroke.svg);
    if (Math.hypot(x - stroke.x, y - stroke.y) < LEAST_STEP) return;
    Object.assign(stroke, { x, y });
    extend(stroke.pad, `L${x} ${y}`);
  });

  for (const name of ["pointerup", "pointercancel"]) {
    on(name, (event) => {
      if (!stroke || !event.isPrimary) return;
      stroke.pad.removeAttribute("data-drawing");
      announce(stroke.pad);
      stroke = null;
    });
  }

  on("click", ({ target }) => {
    const pad = target.closest("[data-clear]")?.closest("[data-signature]");
    if (!pad) return;
    show(pad, "");
    announce(pad);
  });
})();
