// One cookie jar and its tabs. Each hop has three moments, and other tabs may act between them:
// the request leaves with the cookies of that moment, it is served, and its response arrives.
const { openBridge } = require('../support/bridge-script');
const { NAVIGATION, readForm, selfSubmission } = require('../support/visitor');
const { SITE } = require('./world');

const HOP_MS = 20;
const FETCH = { accept: 'application/json', 'sec-fetch-mode': 'cors', 'sec-fetch-dest': 'empty' };

class Browser {
  tabs = [1, 2, 3].map((number) => ({ name: `tab ${number}`, history: [], journey: undefined }));
  #jars = { site: new Map(), luminate: new Map() };

  /** `watcher` is told of each moment. */
  constructor(world, { luminateCookie }, watcher) {
    this.world = world;
    this.isLax = luminateCookie === 'Lax';
    this.watcher = watcher;
  }

  /** As in a browser, this abandons whatever the tab was loading. */
  navigate(tab, request, about = {}) {
    tab.journey = { ...about, tab, request, moment: 'leave', requests: 0 };
    return tab.journey;
  }

  /** A script is a generator that yields requests and is given their responses. The page stays. */
  runScript(tab, script) {
    return this.navigate(tab, script.next().value, { script });
  }

  /** Lets the tab go on until a page waits for a person, or for so many moments. */
  async proceed(tab, moments = Infinity) {
    for (let count = 0; tab.journey && count < moments; count++) {
      const { journey } = tab;
      if (journey.moment === 'leave') this.#leave(journey);
      else if (journey.moment === 'serve') await this.#serve(journey);
      else await this.#arrive(journey);
    }
  }

  /** Pages are restored as they were, but without the cookies that have no lifetime. */
  restart() {
    for (const tab of this.tabs) tab.journey = undefined;
    for (const jar of Object.values(this.#jars)) {
      for (const [name, { expiresAt }] of jar) if (!expiresAt) jar.delete(name);
    }
  }

  cookieHeader(url) {
    return [...this.#jarFor(url)]
      .filter(([, { expiresAt }]) => !expiresAt || expiresAt > this.world.now)
      .map(([name, { value }]) => `${name}=${value}`)
      .join('; ');
  }

  #leave(journey) {
    const { url, method, from = SITE } = journey.request;
    const isWithheld = this.isLax && method === 'POST' && isOurs(from) && !isOurs(url);
    journey.request.headers = {
      ...(journey.script || journey.bridge ? FETCH : NAVIGATION),
      cookie: isWithheld ? '' : this.cookieHeader(url),
    };
    journey.requests++;
    journey.moment = 'serve';
    this.watcher.left(journey);
  }

  async #serve(journey) {
    this.world.now += HOP_MS;
    await this.watcher.serving(journey);
    journey.response = await this.world.serve(journey.request);
    journey.moment = 'arrive';
    this.watcher.served(journey);
  }

  async #arrive(journey) {
    const { tab, response } = journey;
    for (const line of response.headers['set-cookie'] ?? []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      const maxAge = /Max-Age=(\d+)/.exec(line)?.[1];
      const expiresAt = maxAge && this.world.now + 1000 * maxAge;
      this.#jarFor(response.url).set(name, { value, expiresAt });
    }
    await this.watcher.arrived(journey);

    const form = readForm(response.text, response.url);
    const request = journey.script
      ? journey.script.next(response).value
      : await onwardRequest(journey, form);
    if (request) return void Object.assign(journey, { request, moment: 'leave' });
    if (journey.script) return void (tab.journey = undefined);
    const page = { ...response, form, wanted: journey.wanted, lastHereAt: journey.lastHereAt };
    tab.history.push(page);
    tab.journey = undefined;
    this.watcher.ended(journey, page);
  }

  #jarFor(url) {
    return isOurs(url) ? this.#jars.site : this.#jars.luminate;
  }
}

function onwardRequest(journey, form) {
  const { response, bridge } = journey;
  const { url, headers, text } = response;
  journey.bridge = openBridge(response);
  if (bridge) return bridge.answer(response);
  if (headers.location) return { url: new URL(headers.location, url).href };
  return selfSubmission(text, form) ?? journey.bridge?.request;
}

const isOurs = (url) => url.startsWith(SITE);

module.exports = { Browser, isOurs };
