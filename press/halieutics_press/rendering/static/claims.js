// What claims, citations and code gain from a script: an address that follows the reader, and
// buttons that copy.

// Open whatever an element is folded in, and lift a filter that hides it. True if it was hidden.
function reveal(element) {
  const hidden = !element.getClientRects().length || element.parentElement.closest("details:not([open])");
  for (let fold = element; (fold = fold.closest("details")); fold = fold.parentElement) fold.open = true;
  if (!element.getClientRects().length) document.querySelector(".filter [value=all]")?.click();
  return Boolean(hidden);
}

// Change the address, without moving the page or adding to its history.
function readdress(change) {
  const url = new URL(location.href);
  change(url);
  history.replaceState(history.state, "", url);
  document.querySelector(".addressed")?.classList.remove("addressed");
  document.getElementById(url.hash.slice(1))?.classList.add("addressed");
}

{
  const all = (selector) => [...document.querySelectorAll(selector)];
  const target = () => document.getElementById(location.hash.slice(1));

  // A book with no public address cites a path from its root. A server completes every such path,
  // but the reader's folder belongs only in a link for their own use.
  const root = new URL(document.documentElement.dataset.content_root, location.href);
  const paths = root.protocol === "file:" ? ".permalink" : ".cite > p, .highlight-bibtex span";
  for (const text of all(paths)) {
    text.textContent = text.textContent.replace(/(?<=^|[ {])(?=book\/[\w-]+\.html|index\.html)/g, () => root);
  }

  const LABELS = { citation: "Copy the citation", bibtex: "Copy BibTeX", permalink: "Copy link" };
  for (const text of all(".cite > p, :not(.output) > div.highlight > pre")) {
    const label = LABELS[text.className] ?? "Copy";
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

  // The address holds the filter and the claim last opened, so that a link keeps both.
  const filter = document.querySelector(".filter");
  filter?.addEventListener("change", () => readdress((url) => {
    url.searchParams.set("show", filter.kind.value);
    if (filter.kind.value === "all") url.searchParams.delete("show");
    if (!target()?.getClientRects().length) url.hash = "";
  }));
  for (const claim of all(".claim")) {
    claim.firstElementChild.addEventListener("click", () => readdress((url) => {
      if (!claim.open) url.hash = claim.id;
      else if (claim === target()) url.hash = "";
    }));
  }

  // Each step of the history has its place: what is open, and the height. By itself, a browser would
  // bring the reader back to the same height on a page that has changed. The step holds only a key to
  // the place, since to change a step as the reader leaves it would cancel Back.
  const folds = all("article details");
  let key, top = scrollY;

  function leave() {
    if (key) sessionStorage.setItem(key, JSON.stringify({ open: folds.flatMap((fold, i) => (fold.open ? [i] : [])), top }));
  }

  function arrive(known) {
    const place = known && JSON.parse(sessionStorage.getItem(known));
    history.replaceState({ key: (key = known ?? `place-${Math.random()}`) }, "");
    if (filter) filter.kind.value = "all"; // an unknown value leaves it so
    if (filter) filter.kind.value = new URLSearchParams(location.search).get("show");
    if (place) {
      folds.forEach((fold, i) => (fold.open = place.open.includes(i)));
      requestAnimationFrame(() => scrollTo(0, (top = place.top)));
    } else if (target()) {
      target().closest("section, p")?.querySelector(":scope > .concordance")?.setAttribute("open", "");
      if (reveal(target())) target().scrollIntoView();
    }
    readdress(() => {});
  }

  arrive(history.state?.key);
  addEventListener("scroll", () => (top = scrollY)); // by popstate, the page may have moved on
  addEventListener("pagehide", () => { top = scrollY; leave(); });
  addEventListener("popstate", leave);
  addEventListener("popstate", ({ state }) => arrive(state?.key)); // a link within the page sends this too
  addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (!link || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (link.href === location.href) return arrive();
    top = scrollY;
    leave();
    key = undefined; // before the browser scrolls to the target, and opens it
  });

  // The theme measures all code as a page loads, which would lay out every closed card, one by one.
  for (const code of all(".check:not([open]) > div")) {
    const check = code.parentNode;
    check.addEventListener("toggle", () => check.append(code), { once: true });
    code.remove();
  }
}
