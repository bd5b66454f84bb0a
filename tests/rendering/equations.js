// Measures every formula on a page, and returns how many there are and a line for each fault.
async () => {
  const SLACK = 0.3; // em: a slanted letter overhangs its box, and engines round differently
  const HIGHEST_ACCENT = 0.4; // em, from a letter's top to its accent's; TeX gives about 0.2

  for (const fold of document.querySelectorAll("article details:has(math)")) fold.open = true;
  await document.fonts.ready;
  const box = (element) => element.getBoundingClientRect();
  const lettering = (token) => {
    const range = document.createRange();
    range.selectNodeContents(token);
    return range.getBoundingClientRect();
  };

  function overprints(formula, em) {
    const escapes = (inner, outer) =>
      inner.width > 0 && Math.max(outer.left - inner.left, inner.right - outer.right) > SLACK * em;
    const collides = (a, b) => a.width > 0 && b.width > 0 && a.right - b.left > SLACK * em && a.left < b.right;
    return [...formula.querySelectorAll("math *")].some((part) => {
      const next = part.matches(":is(mrow, mtd, mtr, math:not(.wraps)) > *") && part.nextElementSibling;
      return (
        escapes(box(part), box(part.parentElement)) ||
        (part.matches("mi, mn") && escapes(lettering(part), box(part))) ||
        (next && collides(box(part), box(next)))
      );
    });
  }

  function breaksNeedlessly(formula, em) {
    const pieces = [...formula.querySelectorAll("math:not(.eqno *) > mrow")].map(box);
    const broken = pieces.some((piece, i) => i && piece.left < pieces[i - 1].right - SLACK * em);
    const number = formula.querySelector(".eqno")?.offsetWidth ?? 0;
    const needed = pieces.reduce((sum, piece) => sum + piece.width, number);
    return formula.matches("div") && broken && needed < 0.9 * formula.clientWidth;
  }

  const floatsAnAccent = (formula, em) =>
    [...formula.querySelectorAll("mover[accent=true]")].some(
      (pair) => box(pair.firstElementChild).top - box(pair).top > HIGHEST_ACCENT * em);

  // What is too wide must be in something that scrolls, and nothing may be too tall for that.
  function isCutOff(formula, em) {
    const frame = formula.closest("div.math, .cell_output, .pst-scrollable-table-container") ?? document.body;
    const { left, top, bottom } = box(frame), right = left + (frame === document.body ? frame.clientWidth : frame.scrollWidth);
    return [...formula.querySelectorAll("math")].map(box).some((math) =>
      !math.width || Math.max(left - math.left, math.right - right, top - math.top, math.bottom - bottom) > SLACK * em);
  }

  const formulas = [...document.querySelectorAll("article .math")];
  const faults = formulas.flatMap((formula) => {
    const em = parseFloat(getComputedStyle(formula.querySelector("math")).fontSize);
    const found = [overprints, breaksNeedlessly, floatsAnAccent, isCutOff].filter((test) => test(formula, em));
    return found.map((test) => `${test.name}: ${formula.dataset.tex ?? formula.textContent}`);
  });
  return [formulas.length, faults];
}
