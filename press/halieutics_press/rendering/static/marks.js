// A result of the search names the words that it found. Here they are marked, and brought into view.

// Mark each of these phrases within an element, as Sphinx would, and return the marks in order.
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

{
  const phrases = new URLSearchParams(location.search).getAll("mark").filter((phrase) => phrase.trim());
  const article = document.querySelector("article");
  if (phrases.length && article) {
    const target = document.getElementById(location.hash.slice(1)) ?? article;
    const passage = target.closest(".claim, figure, section") ?? article;
    const follows = (span) => target.compareDocumentPosition(span) & Node.DOCUMENT_POSITION_FOLLOWING;
    const first = mark(article, phrases).find((span) => passage.contains(span) && follows(span));
    document.getElementById("searchbox").innerHTML =
      '<p class="highlight-link"><a href="javascript:SphinxHighlight.hideSearchWords()">Hide Search Matches</a></p>';
    addEventListener("load", () => {
      // What is left is an address to keep: a paragraph's anchor changes with the book.
      readdress((url) => {
        url.searchParams.delete("mark");
        if (target.id.startsWith("passage-")) url.hash = passage.id;
      });
      if (!first) return;
      reveal(first);
      target.scrollIntoView();
      if (first.getBoundingClientRect().bottom > 0.8 * innerHeight) first.scrollIntoView({ block: "center" });
    });
  }
}
