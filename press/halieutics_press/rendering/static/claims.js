// What claims, citations and code gain from a script: links that open them, and buttons that copy.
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

  // The theme measures all code as a page loads, which would lay out every closed card, one by one.
  for (const code of all(".check:not([open]) > div")) {
    const check = code.parentNode;
    check.addEventListener("toggle", () => check.append(code), { once: true });
    code.remove();
  }
}
