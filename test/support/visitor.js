const { request } = require('node:http');
const { openBridge } = require('./bridge-script');

const NAVIGATION = {
  accept: 'text/html',
  'sec-fetch-mode': 'navigate',
  'sec-fetch-dest': 'document',
  'user-agent': 'Mozilla/5.0 (X11; Linux x86_64) Firefox/153.0',
};

const MOST_COOKIE_BYTES = 4096;

const ENTITIES = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"', '&#39;': "'" };
const unescape = (text) => text.replace(/&#?\w+;/g, (entity) => ENTITIES[entity] ?? entity);

/** Listens for the chunks, which takes far less time than iterating over the stream. */
function readText(stream) {
  return new Promise((resolve, reject) => {
    const chunks = [];
    stream.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
    stream.on('end', () => resolve(Buffer.concat(chunks).toString()));
  });
}

function readForm(text, base) {
  const action = /<form[^>]* action="([^"]*)"/.exec(text)?.[1];
  if (action === undefined) return undefined;
  const inputs = text.matchAll(/type="hidden"\s+name="([^"]*)"\s+value="([^"]*)"/g);
  const fields = Object.fromEntries([...inputs].map(([, name, value]) => [name, unescape(value)]));
  return { action: new URL(unescape(action), base).href, fields };
}

/** The request that a page makes by submitting its own form, if it does. */
function selfSubmission(text, form, from) {
  if (!text.includes('form.submit()')) return undefined;
  return text.includes('<form method="get"')
    ? { url: `${form.action}?${new URLSearchParams(form.fields)}` }
    : { url: form.action, method: 'POST', form: form.fields, from };
}

/** A browser reduced to HTTP: cookies, redirects, self-submitting forms and the bridge page. It dials only loopback. */
class Visitor {
  jars = new Map();
  history = [];
  lasting = new Set();
  keepsCookie = () => true;
  /** Treats every cookie as `SameSite=Lax`, and every other origin as another site. */
  isLax = false;
  /** When each value that was given a `Max-Age` runs out. */
  #expiries = new Map();

  /** `reach` maps a public URL to the loopback port and path that serve it, as a proxy would. */
  constructor(base, reach = () => undefined) {
    this.base = base;
    this.reach = reach;
  }

  jar(url = this.base) {
    const { host } = new URL(url);
    if (!this.jars.has(host)) this.jars.set(host, new Map());
    return this.jars.get(host);
  }

  /** Closes and opens the browser, which drops every cookie that has no lifetime. */
  restart() {
    for (const jar of this.jars.values()) {
      for (const name of jar.keys()) if (!this.lasting.has(name)) jar.delete(name);
    }
  }

  cookieHeader(url = this.base) {
    return [...this.jar(url)]
      .map((pair) => pair.join('='))
      .filter((cookie) => !(this.#expiries.get(cookie) <= Date.now()))
      .join('; ');
  }

  keep(url, cookies) {
    for (const line of cookies) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (name.length + value.length > MOST_COOKIE_BYTES) continue;
      this.#expiries.set(`${name}=${value}`, Date.now() + 1000 * /Max-Age=(\d+)/.exec(line)?.[1]);
      if (/Max-Age=0/.test(line)) this.jar(url).delete(name);
      else if (this.keepsCookie(name)) this.jar(url).set(name, value);
      this.lasting[/Max-Age/.test(line) ? 'add' : 'delete'](name);
    }
  }

  /** One request, with no redirect followed. `from` is the address of the page that posts it. */
  async send(target, { method = 'GET', headers = NAVIGATION, form, body, from } = {}) {
    const url = new URL(target, this.base);
    const route = this.reach(url);
    if (!route && !['127.0.0.1', 'localhost'].includes(url.hostname)) {
      throw new Error(`The visitor was sent off the site, to ${url.origin}`);
    }
    const { port, path } = route ?? { port: url.port, path: url.pathname + url.search };
    const origin = from && new URL(from).origin;
    const isWithheld = this.isLax && origin && origin !== url.origin;
    const cookie = !isWithheld && this.cookieHeader(url);
    const allHeaders = {
      host: url.host,
      ...(cookie && { cookie }),
      ...(origin && { origin }),
      ...(form && { 'content-type': 'application/x-www-form-urlencoded' }),
      ...headers,
    };

    const response = await new Promise((resolve, reject) => {
      request({ host: '127.0.0.1', port, path, method, headers: allHeaders }, resolve)
        .on('error', reject)
        .end(form ? new URLSearchParams(form).toString() : body);
    });
    const cookies = response.headers['set-cookie'] ?? [];
    this.keep(url, cookies);

    const text = await readText(response);
    const isJson = /json/.test(response.headers['content-type']) && text !== '';
    const json = isJson ? JSON.parse(text) : undefined;
    const { location } = response.headers;
    const page = {
      url: url.href,
      path: url.pathname + url.search,
      status: response.statusCode,
      headers: response.headers,
      location: location && new URL(location, url).href,
      cookies,
      text,
      json,
      code: json?.error ?? /<code>(\w+)<\/code>/.exec(text)?.[1],
      form: readForm(text, url),
    };
    this.history.push(page);
    return page;
  }

  /** Navigates until a page waits for a person. With `stopBefore`, gives that URL unrequested. */
  async open(target, { stopBefore, ...options } = {}) {
    for (let hops = 0; hops < 40; hops++) {
      if (stopBefore && new URL(target, this.base).pathname.endsWith(stopBefore)) return target;
      const page = await this.send(target, options);
      if (page.location) {
        target = page.location;
        if (page.status !== 307) options = {};
      } else {
        const submission =
          selfSubmission(page.text, page.form, page.url) ?? (await this.#crossBridge(page));
        if (!submission) return page;
        ({ url: target, ...options } = submission);
      }
    }
    throw new Error('The visitor is in a loop');
  }

  async #crossBridge(page) {
    const bridge = openBridge(page);
    if (!bridge?.request) return undefined;
    const { url, ...options } = bridge.request;
    let response = await this.send(url, options);
    if (response.status === 307) response = await this.send(response.location, options);
    return bridge.answer(response);
  }

  submit({ form, url }, fields = {}, options = {}) {
    return this.open(form.action, {
      method: 'POST',
      from: url,
      form: { ...form.fields, ...fields },
      ...options,
    });
  }

  post(target, json, headers = {}) {
    return this.send(target, {
      method: 'POST',
      body: JSON.stringify(json),
      headers: { 'content-type': 'application/json', accept: 'application/json', ...headers },
    });
  }

  async user() {
    const { json } = await this.send(`${this.base}/auth/session`, {
      headers: { accept: 'application/json' },
    });
    return json.user;
  }
}

module.exports = { Visitor, NAVIGATION, readForm, readText, selfSubmission, unescape };
