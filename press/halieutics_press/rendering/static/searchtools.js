// The search, in place of Sphinx's script of this name. search.py writes the index, PASSAGES.
addEventListener("DOMContentLoaded", () => {
  const query = new URLSearchParams(location.search).get("q")?.trim();
  if (!query) return;
  for (const field of document.querySelectorAll("input[name=q]")) field.value = query;

  // What a title that matches is worth. Being the whole query adds 10, prose up to 10, and code up to 1.
  const WORTH = { item: 100, term: 60, page: 50, section: 30, claim: 20, name: 15, listing: 0 };
  const KINDS = ["figure", "table", "proposition", "theorem", "lemma", "hypothesis"];
  const BEFORE = 70, EXCERPT = 220; // characters

  // Each letter loses its accent and keeps its place.
  const plain = (text) => text.replace(/[^\0-\x7f]/g, (letter) => letter.normalize("NFD")[0]);
  const common = (word) => [...stopwords].includes(word);
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  // A pattern for each term. A word matches from its stem on, and “Fig. 6” or “(2.7)” is one term.
  function patterns(words) {
    const sources = [];
    for (const [i, word] of words.entries()) {
      const literal = word.replaceAll(".", "\\."), before = words[i - 1] ?? "";
      const kind = before.length > 2 && KINDS.find((kind) => `${kind}s`.startsWith(before.replace(/s$/, "")));
      if (!/\d/.test(word)) {
        const stem = new Stemmer().stemWord(word);
        const root = word.slice(0, [...word, null].findIndex((letter, j) => letter !== stem[j]));
        sources.push(root.length > 2 && !common(word) ? `${root}\\p{L}*` : word);
      } else if (kind) {
        sources.splice(-1, 1, `${kind.slice(0, 3)}\\p{L}*\\.? ${literal}`);
      } else if (/^eq(n?s?|uations?)$/.test(before)) {
        sources.splice(-1, 1, `[(\\[]${literal}[)\\]]`);
      } else {
        const bracketed = `[(\\[]${literal}[)\\]]`;
        sources.push(new RegExp(bracketed, "i").test(query) ? bracketed : literal);
      }
    }
    return sources.map((source) => new RegExp(`(?<![\\p{L}\\p{N}]|\\d\\.)${source}(?![\\p{L}\\p{N}′]|\\.\\d)`, "giu"));
  }

  const words = splitQuery(query.toLowerCase().replace(/(?<=\d)['’]/g, "′").replace(/(?<=[a-z]{2})\.(?=\d)/g, " "));
  const telling = words.filter((word) => !common(word));
  const terms = patterns(telling.length ? telling : words);
  const phrase = new RegExp(patterns(words).map(({ source }) => source).join("[^\\p{L}\\p{N}]+"), "iu");

  // Where each term stands in a text, and where they stand together, if they do.
  function scan(text, id) {
    const letters = plain(text);
    const hits = terms.map((term) => [...letters.matchAll(term)].map(({ 0: { length }, index }) => (
      { index, words: text.slice(index, index + length) }
    )));
    return { text, id, hits, together: hits.every((some) => some.length) ? letters.search(phrase) : -1 };
  }
  const found = (...parts) => terms.filter((_, i) => parts.some(({ hits }) => hits[i].length)).length;

  // A passage is a result if it has every term; its page or source may supply all but one.
  function result(passage) {
    const [title, within] = [passage.title, passage.within].map((text) => scan(text, passage.id));
    const [prose, code] = [passage.prose, passage.code].map((blocks) => blocks.map(([id, text]) => scan(text, id)));
    if (!found(title, ...prose, ...code) || found(within, title, ...prose, ...code) < terms.length) return [];
    const named = found(title) && found(title, passage.kind === "item" ? within : title) === terms.length;
    const fit = (block) => found(block) && (found(block) + found(block, within)) / (2 * terms.length) + (block.together >= 0);
    const said = prose.filter(fit), blocks = said.length || found(title) ? prose : code;
    const best = blocks.reduce((a, b) => (fit(b) > fit(a) ? b : a), blocks[0] ?? scan("", passage.id));
    const phrases = new Set([title, best].flatMap(({ hits }) => hits.flat().map(({ words }) => words)));
    let score = blocks === code ? fit(best) / 2 : 3 * fit(best) + Math.min(said.length, 4);
    if (named) score += WORTH[passage.kind] + 10 * (passage.title.toLowerCase() === query.toLowerCase());
    return [{ passage, best, phrases, score, id: named ? passage.id : best.id }];
  }

  function excerpt({ text, hits, together }) {
    const start = together < 0 ? hits.flat()[0]?.index ?? 0 : together;
    const from = start > BEFORE ? text.lastIndexOf(" ", start - BEFORE) + 1 : 0;
    const to = text.indexOf(" ", Math.max(from + EXCERPT, start));
    return `${from ? "… " : ""}${to < 0 ? text.slice(from) : `${text.slice(from, to)} …`}`;
  }

  function listed({ passage, best, phrases, id }) {
    const marks = new URLSearchParams([...phrases].map((words) => ["mark", words]));
    const item = make("li");
    item.append(
      make("a", { href: `${passage.page}.html?${marks}#${id}`, textContent: passage.title }),
      make("small", { textContent: passage.kind === "page" ? "" : passage.within }),
      make("p", { className: "context", textContent: excerpt(best) }),
    );
    mark(item.lastChild, phrases);
    return item;
  }

  const results = terms.length ? PASSAGES.flatMap(result).sort((a, b) => b.score - a.score) : [];
  const place = ({ passage, id }) => `${passage.page}#${id}`;
  const items = new Set(results.filter(({ passage }) => passage.kind === "item").map(place));
  const list = make("ul", { className: "search" });
  list.append(...results.filter((one) => one.passage.kind === "item" || !items.has(place(one))).map(listed));
  const count = list.children.length;
  const summary = count ? `Found in ${count} ${count > 1 ? "passages" : "passage"}.` : "No passage has all of these words.";
  document.getElementById("search-results").append(make("p", { className: "search-summary", textContent: summary }), list);
});
