// A link to a claim, a term, a figure or an equation shows it on hover, focus or a tap, in a popover.
{
  const LINKS = "article a.reference.internal[href*='#']:not(.claim-note a)";
  const DELAY = 250; // ms: a pointer that only passes opens nothing, and has time to reach the box
  const PATIENCE = 100; // ms: a longer wait after a tap is shown
  const GAP = 6; // px, from the link and from the window's edges

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const box = make("div", { id: "preview", popover: "auto" });
  (document.querySelector("article") ?? document.body).append(box);
  const copies = {};
  let wanted, shown, timer, pointer, touched;

  /** What copies.py keeps of another page. It is undefined if that cannot be had, and then asked for again. */
  function copyOf(page) {
    return (copies[page] ??= new Promise((resolve) => {
      const script = make("script", { src: `${document.documentElement.dataset.content_root}_copies/${page}.js` });
      script.onload = () => resolve(script.parts);
      script.onerror = () => resolve((copies[page] = undefined));
      document.head.append(script);
    }));
  }

  async function targetOf(link) {
    const anchor = decodeURIComponent(link.hash.slice(1));
    if (link.pathname === location.pathname) return document.getElementById(anchor);
    const html = (await copyOf(link.pathname.split("/").at(-1)))?.[anchor];
    return html && make("template", { innerHTML: html }).content.firstChild;
  }

  function partsOf(target) {
    if (target?.matches(".claim")) return [...target.querySelectorAll(":scope > :is(summary, p)")];
    if (target?.matches("dt[id^=term-]")) return [make("strong", { textContent: target.firstChild.textContent }), ...target.nextElementSibling.children];
    return target?.matches("figure, div.math") ? [target] : [];
  }

  // A tap on a link with nothing to show just follows it.
  async function show(link, tapped) {
    const waiting = tapped && setTimeout(() => link === wanted && fill(link, [make("p", { textContent: "Loading…" })], true), PATIENCE);
    const parts = link ? partsOf(await targetOf(link)) : [];
    clearTimeout(waiting);
    if (link === wanted && !fill(link, parts, tapped) && tapped) link.click(); // unless the reader moved on as it loaded
  }

  // After a tap it also has a way to go on.
  function fill(link, parts, tapped) {
    shown?.removeAttribute("aria-describedby");
    shown = link;
    if (!box.togglePopover(parts.length > 0)) return false;
    box.replaceChildren(...parts.map((part) => document.importNode(part, true)));
    for (const extra of box.querySelectorAll(".headerlink, .downloads, p:has(> .claim-note a), span[id]:empty")) extra.remove();
    for (const inner of box.querySelectorAll("a")) inner.replaceWith(...inner.childNodes);
    for (const named of box.querySelectorAll("[id]")) named.removeAttribute("id");
    const foot = box.appendChild(make("div", { className: "foot", innerHTML: '<span class="more" aria-hidden="true"></span>' }));
    if (tapped) foot.append(make("a", { href: link.href, className: "onward", textContent: "Go there →", onclick: (event) => { event.preventDefault(); link.click(); } }));
    Object.assign(box, tapped ? { role: "dialog", ariaLabel: "Preview" } : { role: "tooltip", ariaLabel: null });
    link.setAttribute("aria-describedby", box.id);
    box.classList.remove("long");
    place(link.getBoundingClientRect());
    box.classList.toggle("long", box.scrollHeight > box.clientHeight);
    box.scrollTop = 0;
    showWhetherMore();
    box.querySelectorAll("div.math").forEach(watchWidth);
    return true;
  }

  function showWhetherMore() {
    box.classList.toggle("unread", box.scrollHeight - box.clientHeight - box.scrollTop > 1);
  }
  box.addEventListener("scroll", showWhetherMore);

  function place({ left, top, bottom }) {
    const { clientWidth, clientHeight } = document.documentElement;
    const below = clientHeight - bottom > top;
    Object.assign(box.style, { maxWidth: `min(38rem, ${clientWidth - 2 * GAP}px)`, maxHeight: `${(below ? clientHeight - bottom : top) - 2 * GAP}px` });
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
  addEventListener("focusin", ({ target }) => target.matches(":focus-visible") && !box.contains(target) && want(target.closest(LINKS)));
  addEventListener("focusout", ({ target }) => target === wanted && box.role !== "dialog" && want(null));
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
