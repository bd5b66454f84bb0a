// What axe-core finds wrong with a page, by all its rules or by those that are named.
async (rules) => {
  // Preloading would fetch the style sheets again, which a page on disk may not do.
  const options = { preload: false, resultTypes: ["violations"] };

  // Contrast takes most of axe's time, so it is tried on one text of each look.
  const looks = new Map();
  const ground = (element) => {
    if (!element) return "";
    const { backgroundColor, opacity } = getComputedStyle(element);
    const clear = backgroundColor === "rgba(0, 0, 0, 0)" && opacity === "1";
    return (clear ? "" : backgroundColor + opacity) + ground(element.parentElement);
  };
  for (const element of document.body.querySelectorAll(":not(math *, svg *)")) {
    const words = [...element.childNodes].some((node) => /\w\w/.test(node.data ?? ""));
    if (!words || !element.checkVisibility({ visibilityProperty: true, opacityProperty: true })) continue;
    const { color, fontSize, fontWeight } = getComputedStyle(element);
    looks.set([color, fontSize, fontWeight, ground(element)].join(), element);
  }

  const others = rules ? { runOnly: rules } : { rules: { "color-contrast": { enabled: false } } };
  const results = [
    await axe.run(document, { ...options, ...others }),
    await axe.run([...looks.values()], { ...options, runOnly: ["color-contrast"] }),
  ];
  return results
    .flatMap(({ violations }) => violations)
    .flatMap(({ id, nodes }) => nodes.map((node) => [id, node.html.slice(0, 200)]));
}
