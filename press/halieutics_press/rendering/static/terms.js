// The terms of a text or of a query, as the search compares them. The stemmer is Sphinx's.

// search.py writes a formula's indices between these characters.
const [LOWERED, RAISED, LEVEL] = "\ue000\ue001\ue002";

// What a source numbers, and the ways in which it is written. “Fig. 6” and “fig6” are both “figure 6”.
const NUMBERED = {
  figure: "fig(?:ure)?s?", table: "tables?", proposition: "prop(?:osition)?s?", theorem: "theorems?", lemma: "lemmas?",
  hypothesis: "hypothes[ie]s", appendix: "appendix", section: "§+|sec(?:tion|t)?s?", equation: "eq(?:uation|n)?s?",
};
const NUMBER = String.raw`(?:[a-z]\.?)?\d+(?:\.\d+)*′?`;
// It looks at nothing behind it, which would make WebKit many times slower.
const TERM = new RegExp([
  String.raw`(${Object.values(NUMBERED).join("|")})\.?\s*[(\[]?(${NUMBER})[)\]]?`,
  String.raw`[(\[](${NUMBER})[)\]]`,
  String.raw`(\d+(?:\.\d+)+′?|[\p{L}\p{N}]+(?:${LOWERED}\p{N}+${LEVEL})?)(?:['’]s\b)?`,
].join("|"), "giu");
const FUNCTION = new RegExp(String.raw`[\p{L}\p{N})\]${LEVEL}]`, "u"); // its argument, as in f(2), is no equation

const remembered = (compute, known = new Map()) => (key) => known.get(key) ?? known.set(key, compute(key)).get(key);

/** A word in small letters, without its accents, and with its index on the line. */
const spelling = remembered((word) => word.normalize("NFKD").replace(/[\p{Mark}\p{Private_Use}]/gu, "").toLowerCase());

const stemmer = new Stemmer();
const SINGULAR = { equilibria: "equilibrium", foci: "focus", matrices: "matrix", criteria: "criterion", hypotheses: "hypothesis" };
const stem = remembered((word) => stemmer.stemWord(Object.hasOwn(SINGULAR, word) ? SINGULAR[word] : word));
const kindOf = remembered((kind) => Object.keys(NUMBERED).find((name) => new RegExp(`^(${NUMBERED[name]})$`, "i").test(kind)));

/** Each term of a text, with its place and its words. One with a number also answers to that `bare` number. */
function termsOf(text) {
  return Array.from(text.matchAll(TERM), ({ 0: words, 1: kind, 2: named, 3: bracketed, 4: word, index }) => {
    const bare = spelling(word ?? named ?? bracketed), plain = word || (bracketed && FUNCTION.test(text[index - 1] ?? ""));
    return { index, words: word ?? words, bare, term: plain ? stem(bare) : `${kind ? kindOf(kind) : "equation"} ${bare}` };
  });
}

/** How many letters must be added, dropped, changed or swapped to make one word of the other (Damerau). */
function slips(a, b) {
  const d = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? d[i - 2][j - 2] + 1 : Infinity;
      d[i][j] = Math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] !== b[j - 1]), swapped);
    }
  }
  return d[a.length][b.length];
}

/** The words that a word which is not among them may stand for: those that it begins, or else the nearest. */
function guesses(word, words) {
  if (!/^\p{L}{4,}$/u.test(word)) return [];
  const longer = words.filter((other) => other.startsWith(word)), most = word.length < 6 ? 1 : 2;
  if (longer.length) return longer;
  const alike = words.filter((other) => Math.abs(other.length - word.length) <= most);
  const counts = alike.map((other) => slips(word, other)), least = Math.min(most, ...counts);
  return alike.filter((_, i) => counts[i] === least);
}
