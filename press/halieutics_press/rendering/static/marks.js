// A result of the search, or a row of a concordance, names what was sought. Here that is marked, and brought into view.
{
  const article = document.querySelector("article");
  const LONGEST_ITEM = 40; // characters

  /** Mark each of these phrases within an element, and return the marks in order. */
  function mark(element, phrases) {
    const sources = [...phrases]
      .sort((a, b) => b.length - a.length)
      .map((phrase) => phrase.replace(/[^\p{L}\p{N}\s]/gu, (sign) => `\\u{${sign.codePointAt().toString(16)}}`).replace(/\s+/g, "\\s+"));
    const pattern = new RegExp(`(?<![\\p{L}\\p{N}]|\\d\\.)(${sources.join("|")})(?![\\p{L}\\p{N}]|\\.\\d)`, "iu");
    const formulas = "span.math, .eqno"; // these are marked whole, from outside
    function* visit(node) {
      if (node instanceof Text) {
        const parts = node.data.split(pattern).map((textContent, i) => (
          i % 2 ? Object.assign(document.createElement("span"), { textContent }) : textContent
        ));
        if (parts.length > 1) node.replaceWith(...parts);
        yield* parts.filter((_, i) => i % 2);
      } else if (node.matches?.(formulas)) {
        if (pattern.test(node.textContent)) yield node;
      } else if (node instanceof HTMLElement && !node.matches("style, script, button, form, .explorer, .cite")) {
        for (const child of [...node.childNodes]) yield* visit(child);
      }
    }
    const marks = sources.length ? [...visit(element)] : [];
    for (const span of marks) span.classList.add("highlighted");
    return marks;
  }

  /** Mark a source's number in the block that treats it. If the block does not name it, head it with the number. */
  function markItem(target, item) {
    let near = target; // a second anchor is an empty span, in its block or before it
    if (near.matches(":not(section) > span:empty")) near = near.parentNode;
    else if (near.matches("section")) near = near.firstElementChild;
    while (near.matches("span:empty, h1, h2, h3, h4") && near.nextElementSibling) near = near.nextElementSibling;
    const [named] = mark(near, [item]);
    if (named) return named;
    const label = Object.assign(document.createElement("span"), { className: "highlighted item", textContent: item });
    const line = near.matches("p") ? near : near.querySelector(".claim-title, p");
    if (line) line.prepend(label);
    else near.before(label);
    return label;
  }

  function hide() {
    for (const added of document.querySelectorAll(".highlight-link, article .highlighted.item")) added.remove();
    for (const span of article?.querySelectorAll(".highlighted") ?? []) span.classList.remove("highlighted");
  }
  addEventListener("keydown", ({ key }) => key === "Escape" && hide());

  function bringIntoView(target, first) {
    reveal(first);
    target.scrollIntoView();
    const { top, bottom } = first.getBoundingClientRect();
    if (top < document.querySelector(".bd-header-article").offsetHeight || bottom > 0.8 * innerHeight) first.scrollIntoView({ block: "center" });
  }

  const targetOf = ({ hash }) => document.getElementById(hash.slice(1));

  for (const link of document.querySelectorAll(".concordance td:first-child a")) {
    const arrived = () => { hide(); bringIntoView(targetOf(link), markItem(targetOf(link), link.textContent)); };
    if (link.pathname !== location.pathname) link.search = new URLSearchParams({ item: link.textContent });
    else link.addEventListener("click", (event) => event.defaultPrevented || setTimeout(arrived)); // a tap first shows a preview
  }

  const query = new URLSearchParams(location.search), item = query.get("item")?.trim().slice(0, LONGEST_ITEM);
  const phrases = query.getAll("mark").filter((phrase) => phrase.trim());
  if (article && (item || phrases.length)) {
    const target = targetOf(location) ?? article, passage = target.closest(".claim, figure, section") ?? article;
    const follows = (span) => target.compareDocumentPosition(span) & Node.DOCUMENT_POSITION_FOLLOWING;
    const marks = mark(article, phrases);
    const first = item ? markItem(target, item) : marks.find((span) => passage.contains(span) && follows(span));
    const offer = Object.assign(document.createElement("p"), { className: "highlight-link", innerHTML: '<a href="#">Hide Search Matches</a>' });
    offer.onclick = (event) => { event.preventDefault(); hide(); };
    document.getElementById("searchbox").append(offer);
    addEventListener("load", () => {
      // What is left is an address to keep: a paragraph's anchor changes with the book.
      readdress((url) => {
        for (const name of ["mark", "item"]) url.searchParams.delete(name);
        if (target.id.startsWith("passage-")) url.hash = passage.id;
      });
      if (first) bringIntoView(target, first);
    });
  }
}
