// The search, in place of Sphinx's script of this name. search.py writes the index, PASSAGES.
addEventListener("DOMContentLoaded", () => {
  const query = new URLSearchParams(location.search).get("q")?.trim();
  if (!query) return;
  for (const field of document.querySelectorAll("input[name=q]")) field.value = query;
  document.getElementById("search-results").append(...search(query, readIndex()));
});

/** The passages, with each text as a block of terms, and all their words. */
function readIndex() {
  const vocabulary = new Set();
  const read = ([id, text]) => {
    const terms = termsOf(text);
    for (const { bare } of terms) vocabulary.add(bare);
    return { id, text, terms };
  };
  const passages = PASSAGES.map((passage) => {
    const [title, within, ...aliases] = [passage.title, passage.within, ...passage.aliases ?? []].map((text) => read([passage.id, text]));
    return { ...passage, title, within, aliases, prose: passage.prose.map(read), code: passage.code.map(read) };
  });
  return { passages, vocabulary: [...vocabulary], known: new Set([...vocabulary].map(stem)) };
}

/** A summary and a list. A passage ranks by the share of the query that it holds, and by where it holds it. */
function search(query, { passages, vocabulary, known }) {
  // What a title that is the whole query is worth. Prose adds up to 10, and code up to 1.
  const WORTH = { item: 100, term: 60, page: 50, section: 30, claim: 20, name: 15, listing: 0 };
  const ALIAS = 0.7; // of that, for another name that a term's definition gives
  const MOST_TERMS = 20, BEFORE = 70, EXCERPT = 220; // the last two in characters
  const ASKING = "about an can could define definition did do does explain find from how i me mean meaning means my should tell what when where which who why would you";
  const common = new Set([...stopwords, ...ASKING.split(" ")]);

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  const telling = (terms) => terms.filter(({ bare }) => !common.has(bare));
  const blocksOf = ({ title, within, prose, code }) => [title, within, ...prose, ...code];

  // What is sought: for each term of the query, the terms that will do for it.
  const typed = termsOf(query.replace(/(?<=\d)['’]/g, "′")), asked = telling(typed).length ? telling(typed) : typed;
  const sought = [...new Map(asked.map((one) => [one.term, one])).values()].slice(0, MOST_TERMS).map(({ term, bare, words }) => {
    const guessed = known.has(term) ? [] : guesses(bare, vocabulary), terms = new Set([term, ...guessed.map(stem)]);
    return { words, guessed, answers: (other) => terms.has(other.term) || other.bare === term };
  });
  const has = (block, one) => block.terms.some(one.answers);
  const hits = (block) => block.terms.filter((term) => sought.some((one) => one.answers(term)));
  for (const one of sought) { // a rare term weighs more, and one that the book lacks weighs nothing
    const count = passages.filter((passage) => blocksOf(passage).some((block) => has(block, one))).length;
    one.weight = count && Math.log(1 + passages.length / count);
  }
  const whole = sum(sought.map(({ weight }) => weight));
  /** The share of the query that some blocks hold between them. */
  const share = (...blocks) => sum(sought.map((one) => one.weight * blocks.some((block) => has(block, one)))) / whole;
  /** Where the query's terms stand together in a block, in their order, if they do. */
  const together = (block) => telling(block.terms).find((_, i, terms) => sought.every((one, j) => terms[i + j] && one.answers(terms[i + j])));

  function result(passage) {
    const { kind, title, within, aliases, prose, code } = passage;
    if (!share(title, ...prose, ...code)) return [];
    // Its page or its source may supply a term, as in “thiof fig 6”.
    const fit = (block) => share(block) && (share(block) + share(block, within)) / 2 + Boolean(together(block));
    const said = prose.filter(fit), blocks = said.length || share(title) ? prose : code;
    const best = blocks.reduce((a, b) => (fit(b) > fit(a) ? b : a), blocks[0] ?? title);
    const body = blocks === code ? fit(best) / 2 : 3 * Math.max(fit(best), fit(title)) + Math.min(said.length, 4);
    const names = (name) => { // from 0 to 1, where it is the query and no more
      const used = Math.min(1, hits(name).length / telling(name.terms).length);
      return share(name) && share(name, kind === "item" ? within : name) ** 2 * (1 + 2 * used ** 2) / 3;
    };
    const named = Math.max(names(title), ...aliases.map((alias) => ALIAS * names(alias)));
    const held = share(...blocksOf(passage)), cited = passage.id === query.replace("/", "-");
    const score = held ** 2 * (body + WORTH[kind] * named) + WORTH.item * cited;
    return [{ passage, best, held, score, id: cited || kind === "term" || share(title) >= share(best) ? passage.id : best.id }];
  }

  /** A text in an element, with each index in its place. */
  function set(element, text) {
    let inner = element;
    for (const part of text.split(/(\p{Private_Use})/u)) {
      if (part === LOWERED || part === RAISED) inner = inner.appendChild(make(part === LOWERED ? "sub" : "sup"));
      else if (part === LEVEL) inner = inner === element ? inner : inner.parentNode;
      else inner.append(part);
    }
    return element;
  }

  function excerpt(block) {
    const { text } = block, found = hits(block), start = (together(block) ?? found[0])?.index ?? 0;
    const from = start > BEFORE ? text.lastIndexOf(" ", start - BEFORE) + 1 : 0;
    const to = `${text} `.indexOf(" ", Math.min(Math.max(from + EXCERPT, start), text.length));
    const line = make("p", { className: "context", textContent: from ? "… " : "" });
    let at = from;
    for (const { index, words } of found.filter(({ index }) => index >= from && index < to)) {
      set(line, text.slice(at, index)).append(set(make("span", { className: "highlighted" }), words));
      at = index + words.length;
    }
    return set(line, text.slice(at, to) + (to < text.length ? " …" : ""));
  }

  function listed({ passage: { kind, page, title, within }, best, id }) {
    const phrases = new Set([title, best].flatMap(hits).map(({ words }) => words.replace(/\p{Private_Use}/gu, "")));
    const marks = new URLSearchParams([...phrases].map((words) => ["mark", words]));
    if (kind === "item") marks.set("item", title.text);
    const item = make("li");
    item.append(
      set(make("a", { href: `${page}.html?${marks}#${id}` }), title.text),
      make("small", { textContent: kind === "page" ? "" : within.text }),
      excerpt(best),
    );
    return item;
  }

  const ranked = passages.flatMap(result).sort((a, b) => b.score - a.score);
  const most = Math.max(...ranked.map(({ held }) => held)), results = ranked.filter(({ held }) => held >= most / 2);
  const place = ({ passage, id }) => `${passage.page}#${id}`;
  const items = new Set(results.filter(({ passage }) => passage.kind === "item").map(place));
  const list = make("ul", { className: "search" });
  list.append(...results.filter((one) => one.passage.kind === "item" || !items.has(place(one))).map(listed));
  const count = list.children.length;
  const notes = sought.map(({ words, guessed, weight }) => {
    if (guessed.length) return ` For “${words}” we read “${guessed.slice(0, 3).join("” or “")}”.`;
    return weight ? "" : ` No passage has “${words}”.`;
  });
  const summary = count ? `Found in ${count} ${count > 1 ? "passages, the best first" : "passage"}.${notes.join("")}` : "No passage has any of these words.";
  return [make("p", { className: "search-summary", textContent: summary }), list];
}
