// A setting in a page's address. NAME holds the preset's index, the sliders and the starts; NAME-until, a longer horizon.

const MOST_STARTS = 8;

const fromPreset = (settings, index) => {
  const { model, starts, horizon } = settings.presets[index];
  return { index, values: { ...model }, starts, horizon };
};

const largestStart = (preset) => 1000 * Math.max(...preset.limits, ...preset.starts.flat());

function toQuery(settings, { index, values, starts, horizon }) {
  const numbers = [index, ...Object.keys(settings.sliders).map((name) => values[name]), ...starts.flat()];
  const query = new URLSearchParams({ [settings.name]: numbers.join("_") });
  if (horizon !== settings.presets[index].horizon) query.set(`${settings.name}-until`, horizon);
  return query;
}

const toLink = (settings, setting) =>
  Object.assign(new URL(location.href), { search: toQuery(settings, setting), hash: settings.name }).href;

/** The setting in the page's address, or else the default. It is undefined if any part is not as we wrote it. */
function fromAddress(settings) {
  const query = new URLSearchParams(location.search);
  if (!query.has(settings.name)) return fromPreset(settings, 0);
  const [index, ...numbers] = query.get(settings.name).split("_").map((word) => (/^[\d.e+-]+$/.test(word) ? Number(word) : NaN));
  const sliders = Object.entries(settings.sliders), size = settings.state.length;
  const rest = numbers.slice(sliders.length), count = rest.length / size;
  const preset = settings.presets[index], horizon = Number(query.get(`${settings.name}-until`) ?? preset?.horizon);
  const sound =
    preset?.horizons.includes(horizon) && Number.isInteger(count) && count >= 1 && count <= MOST_STARTS &&
    sliders.every(([, [low, high]], i) => numbers[i] >= low && numbers[i] <= high) &&
    rest.every((x) => x >= 0 && x <= largestStart(preset));
  if (!sound) return;
  const values = { ...preset.model, ...Object.fromEntries(sliders.map(([name], i) => [name, numbers[i]])) };
  return { index, values, starts: range(count).map((i) => rest.slice(i * size, (i + 1) * size)), horizon };
}

/** Put a setting in the address, beside those of the page's other explorers. The default needs no words. */
function toAddress(settings, setting) {
  if (!/^(https?|file):$/.test(location.protocol)) return; // a frame that was written into has no address to change
  const url = new URL(location.href), query = toQuery(settings, setting);
  for (const name of [settings.name, `${settings.name}-until`]) url.searchParams.delete(name);
  if (String(query) !== String(toQuery(settings, fromPreset(settings, 0)))) {
    query.forEach((value, name) => url.searchParams.set(name, value));
    url.hash = settings.name;
  }
  history.replaceState(history.state, "", url);
}
