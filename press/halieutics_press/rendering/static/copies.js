// A page opened from a folder may read no file but a script, so copies.py writes files as scripts.

async function readCopy(address) {
  const root = new URL(document.documentElement.dataset.content_root, location.href);
  const path = new URL(address).pathname.slice(root.pathname.length);
  const script = document.createElement("script");
  await new Promise((onload, onerror) => {
    document.head.append(Object.assign(script, { src: `${root}_copies/${path}.js`, onload, onerror }));
  });
  script.remove();
  const { body } = await fetch(`data:;base64,${script.packed}`);
  return new Response(body.pipeThrough(new DecompressionStream("gzip")));
}

// There, a browser also ignores a link's `download`, and shows whatever file it can.
addEventListener("click", async (event) => {
  const link = event.target.closest("a[download]");
  if (link?.protocol !== "file:" || link.href.endsWith(".whl")) return;
  event.preventDefault();
  const file = new Blob([await (await readCopy(link.href)).blob()], { type: "application/octet-stream" });
  const download = link.download || link.pathname.split("/").at(-1);
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download }).click();
});
