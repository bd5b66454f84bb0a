// What the pages gain from a script. They can be read whole without it.

// Whatever scrolls sideways shows that it does until it is scrolled, and can be reached from the keyboard.
function flagWidths(boxes) {
  const measures = boxes.map((box) => [box, box.scrollWidth > box.clientWidth, box.scrollLeft]);
  for (const [box, wide, scrolled] of measures) {
    wide ? (box.tabIndex = 0) : box.removeAttribute("tabindex");
    box.classList.toggle("cut", wide && scrolled <= 0);
  }
}
const widths = new ResizeObserver((entries) => flagWidths(entries.map(({ target }) => target)));
function watchWidth(box) {
  widths.observe(box);
  box.addEventListener("scroll", () => flagWidths([box]));
}

{
  const page = document.documentElement;
  const all = (selector) => [...document.querySelectorAll(selector)];

  // A formula is copied whole, as the TeX that it was written in.
  addEventListener("copy", (event) => {
    if (getSelection().isCollapsed) return;
    const range = getSelection().getRangeAt(0).cloneRange();
    const formulas = all("[data-tex]").filter((formula) => range.intersectsNode(formula));
    if (!formulas.length) return;
    if (formulas[0].contains(range.startContainer)) range.setStartBefore(formulas[0]);
    if (formulas.at(-1).contains(range.endContainer)) range.setEndAfter(formulas.at(-1));
    const copy = document.createElement("div");
    copy.append(range.cloneContents());
    for (const extra of copy.querySelectorAll(".eqno, .headerlink, .copy, span[id]:empty")) extra.remove();
    for (const formula of copy.querySelectorAll("[data-tex]")) formula.firstElementChild.replaceWith(formula.dataset.tex);
    document.body.append(copy); // only what is laid out has its line breaks
    event.clipboardData.setData("text/plain", copy.innerText);
    event.clipboardData.setData("text/html", copy.innerHTML);
    copy.remove();
    event.preventDefault();
  });

  // An icon is a private character of its font, which means nothing when spoken.
  for (const icon of all("[class*='fa-']")) icon.setAttribute("aria-hidden", true);

  // The theme leaves the book's name and its search outside every landmark.
  for (const side of all("div.bd-sidebar-primary")) Object.assign(side, { role: "navigation", ariaLabel: "The book" });

  const boxes = () => all("div.math, pre, .cell_output, .pst-scrollable-table-container");
  boxes().forEach(watchWidth);
  document.fonts.addEventListener("loadingdone", () => flagWidths(boxes()));

  // The theme leaves a drawer open over the place that was chosen in it.
  addEventListener("click", ({ target }) => target.closest("dialog a[href]")?.closest("dialog").close());

  // Paper is white, whatever the screen is.
  let onScreen;
  const paper = () => { onScreen ??= page.dataset.theme; page.dataset.theme = "light"; };
  const screen = () => { page.dataset.theme = onScreen ?? page.dataset.theme; onScreen = undefined; };
  addEventListener("beforeprint", paper);
  addEventListener("afterprint", screen);
  matchMedia("print").addEventListener("change", ({ matches }) => (matches ? paper() : screen()));
}
