// What the pages gain from a script. They can be read whole without it.
{
  const page = document.documentElement;
  const all = (selector) => [...document.querySelectorAll(selector)];

  // A book with no public address cites a path from its root. On a server, that can be completed.
  if (location.protocol.startsWith("http")) {
    const root = new URL(page.dataset.content_root, location.href);
    for (const citation of all("p.citation")) {
      citation.textContent = citation.textContent.replace(/ (?=book\/[\w-]+\.html#)/, () => ` ${root}`);
    }
  }

  for (const text of all("p.citation, :not(.output) > div.highlight > pre")) {
    const label = text.matches("pre") ? "Copy" : "Copy the citation";
    const button = Object.assign(document.createElement("button"), { className: "copy", textContent: label });
    button.setAttribute("aria-live", "polite");
    button.onclick = async () => {
      try {
        await navigator.clipboard.writeText(text.textContent);
        button.textContent = "Copied";
      } catch { // plain HTTP has no clipboard, and a reader may refuse it
        getSelection().selectAllChildren(text);
        button.textContent = "Selected, for you to copy";
      }
      setTimeout(() => (button.textContent = label), 2500);
    };
    text.after(button);
  }

  // A link to a claim opens it, and lifts a filter that would hide it.
  function openClaim() {
    const claim = document.getElementById(location.hash.slice(1));
    if (!claim?.matches(".claim")) return;
    claim.open = true;
    if (claim.offsetParent) return;
    document.querySelector(".filter").reset();
    claim.scrollIntoView();
  }
  openClaim();
  addEventListener("hashchange", openClaim);
  addEventListener("click", ({ target }) => target.closest("a")?.href === location.href && openClaim());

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
    for (const extra of copy.querySelectorAll(".eqno, .headerlink, .copy")) extra.remove();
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

  // Whatever scrolls sideways can be reached, and so scrolled, from the keyboard.
  const scrollers = new ResizeObserver((entries) => {
    const wide = entries.map(({ target }) => target.scrollWidth > target.clientWidth);
    entries.forEach(({ target }, i) => (wide[i] ? (target.tabIndex = 0) : target.removeAttribute("tabindex")));
  });
  for (const box of all("div.math, pre, .cell_output, .pst-scrollable-table-container")) scrollers.observe(box);

  // The theme measures all code as a page loads, which would lay out every closed card, one by one.
  for (const code of all(".check:not([open]) > div")) {
    const check = code.parentNode;
    check.addEventListener("toggle", () => check.append(code), { once: true });
    code.remove();
  }

  // Paper is white, whatever the screen is.
  let onScreen;
  const paper = () => { onScreen ??= page.dataset.theme; page.dataset.theme = "light"; };
  const screen = () => { page.dataset.theme = onScreen ?? page.dataset.theme; onScreen = undefined; };
  addEventListener("beforeprint", paper);
  addEventListener("afterprint", screen);
  matchMedia("print").addEventListener("change", ({ matches }) => (matches ? paper() : screen()));
}
