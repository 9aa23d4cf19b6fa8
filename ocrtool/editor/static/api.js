// Requests to the server. Addresses are relative, so each carries the token in the page's own.

export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.isConflict = status === 409;
  }
}

async function ask(address, options) {
  let response;
  try {
    response = await fetch(address, options);
  } catch {
    throw new Refusal("The editor does not answer. Is 'ocrtool edit' still running?");
  }
  if (response.ok) return response.json();
  const { error } = await response.json().catch(() => ({}));
  throw new Refusal(error ?? `The editor answered: ${response.statusText}`, response.status);
}

export const get = (address) => ask(address);

/** With `keepalive`, the request goes on when the tab closes. Browsers allow that for 64 kB. */
export function post(address, fields = {}, keepalive = false) {
  const headers = { "Content-Type": "application/json" };
  return ask(address, { method: "POST", headers, body: JSON.stringify(fields), keepalive });
}

/** Gives each `img` its `place` in the image of that number, with one request an image. */
export async function showCrops(wanted) {
  for (const [image, own] of Map.groupBy(wanted, (crop) => crop.image)) {
    const sources = await post(`images/${image}/crops`, { places: own.map((crop) => crop.place) });
    own.forEach(({ img }, index) => (sources[index] ? (img.src = sources[index]) : img.remove()));
  }
}
