// A link to a claim, a term, a figure or an equation shows it on hover, focus or a tap, in a popover.
{
  const LINKS = "article a.reference.internal[href*='#']:not(.claim-note a)";
  const DELAY = 250; // ms: a pointer that only passes opens nothing, and has time to reach the box
  const GAP = 8; // px, from the link and from the window's edges

  const box = Object.assign(document.createElement("div"), { id: "preview", popover: "auto" });
  (document.querySelector("article") ?? document.body).append(box);
  const pages = { [location.pathname]: document };
  let wanted, shown, timer, pointer, touched;

  async function targetOf(link) {
    pages[link.pathname] ??= readCopy(link.href)
      .then((copy) => copy.text())
      .then((text) => new DOMParser().parseFromString(text, "text/html"))
      .catch(() => { delete pages[link.pathname]; }); // so that the next link asks again
    return (await pages[link.pathname])?.getElementById(decodeURIComponent(link.hash.slice(1)));
  }

  function partsOf(target) {
    if (target?.matches(".claim")) return [...target.querySelectorAll(":scope > :is(summary, p)")];
    if (target?.matches(".glossary dt")) {
      const term = Object.assign(document.createElement("strong"), { textContent: target.firstChild.textContent });
      return [term, ...target.parentNode.querySelector(`#${CSS.escape(target.id)} ~ dd`).children];
    }
    return target?.matches("figure, div.math") ? [target] : [];
  }

  // After a tap it also has a way to go on, and a tap on a link with nothing to show just follows it.
  async function show(link, tapped) {
    const parts = link ? partsOf(await targetOf(link)) : [];
    if (link !== wanted) return; // the reader moved on as the page loaded
    shown?.removeAttribute("aria-describedby");
    shown = link;
    if (!box.togglePopover(parts.length > 0)) return tapped && link.click();
    box.replaceChildren(...parts.map((part) => part.cloneNode(true)));
    for (const extra of box.querySelectorAll(".headerlink, p:has(> .claim-note a)")) extra.remove();
    for (const inner of box.querySelectorAll("a")) inner.replaceWith(...inner.childNodes);
    for (const named of box.querySelectorAll("[id]")) named.removeAttribute("id");
    if (tapped) box.append(Object.assign(document.createElement("a"), { href: link.href, className: "onward", textContent: "Go there →" }));
    Object.assign(box, tapped ? { role: "dialog", ariaLabel: "Preview" } : { role: "tooltip", ariaLabel: null });
    link.setAttribute("aria-describedby", box.id);
    place(link.getBoundingClientRect());
  }

  function place({ left, top, bottom }) {
    const { clientWidth, clientHeight } = document.documentElement;
    const below = clientHeight - bottom > top;
    box.style.maxHeight = `${(below ? clientHeight - bottom : top) - 2 * GAP}px`;
    box.style.left = `${Math.max(GAP, Math.min(left, clientWidth - box.offsetWidth - GAP))}px`;
    box.style.top = `${scrollY + (below ? bottom + GAP : top - GAP - box.offsetHeight)}px`;
  }

  function want(link) {
    if (link === wanted) return;
    wanted = link;
    clearTimeout(timer);
    timer = setTimeout(show, DELAY, link);
  }

  addEventListener("pointermove", ({ pointerType, target, screenX, screenY }) => {
    // WebKit also reports a resting mouse when the page scrolls under it, as it does to a focused link.
    const before = pointer;
    pointer = `${screenX} ${screenY}`;
    if (pointerType !== "touch" && before && pointer !== before) want(box.contains(target) ? shown : target.closest(LINKS));
  });
  addEventListener("focusin", ({ target }) => target.matches(":focus-visible") && want(target.closest(LINKS)));
  addEventListener("focusout", ({ target }) => target === wanted && box.role !== "dialog" && want(null));
  // A popover would close by itself, but Sphinx's own script takes this key.
  addEventListener("keydown", ({ key }) => key === "Escape" && box.togglePopover(false));
  // Not every browser says of a click what made it.
  addEventListener("pointerdown", ({ pointerType }) => (touched = pointerType === "touch"));
  addEventListener("click", (event) => {
    const link = touched && event.target.closest(LINKS);
    touched = false;
    if (link) {
      event.preventDefault();
      clearTimeout(timer);
      show((wanted = link), true);
    } else if (!event.target.matches("#preview, #preview :not(a)")) {
      clearTimeout(timer);
      show((wanted = null));
    }
  }, { capture: true });
}
