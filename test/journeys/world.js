// Everything outside the browser: Luminate, the app's instances, their store and the clock.
const { once } = require('node:events');
const { Agent, createServer, request } = require('node:http');
const timers = require('node:timers/promises');
const express = require('express');
const { luminateSso, memoryStore } = require('express-luminate-sso');
const { startSimulator } = require('express-luminate-sso/testing');
const { readText } = require('../support/visitor');

const SITE = 'http://localhost:3000';
const BRIDGE_PAGE = 'partner_sign_in';
const START = Date.UTC(2030, 0, 1);
const PEOPLE = [
  { consId: '1', userName: 'Ada', password: 'right' },
  { consId: '2', userName: 'Bo', password: 'right' },
];

class World {
  #agent = new Agent({ keepAlive: true });
  #apps = [];
  #attempts = [];

  /** Takes over this process's clock, so that nothing has to wait. */
  async start() {
    Date.now = () => this.now;
    timers.setTimeout = async (ms) => void (this.now += ms);
    console.warn = () => {};
    this.now = START;
    this.luminate = await startSimulator({ people: PEOPLE });
    this.luminate.addBridgePage(BRIDGE_PAGE, SITE);
    this.servers = [0, 1].map((index) => createServer((req, res) => this.#apps[index](req, res)));
    await Promise.all(this.servers.map((one) => once(one.listen(0, '127.0.0.1'), 'listening')));
    return this;
  }

  /** A new deployment, with nothing stored and nothing broken. */
  reset({ verb, loginPage, revalidate, backChannel, bridge, instances, routing }) {
    this.now = START;
    this.dice = routing;
    this.luminate.people.length = PEOPLE.length;
    this.luminate.set({ loginTestUrlCarries: revalidate === 'by trip' ? 'nothing' : 'jsessionid' });
    const isBridged = bridge !== 'off';
    this.luminate.set({
      unfilledPlaceholders: isBridged ? bridge : 'none',
      refusedVerb: isBridged ? 'GET' : 'none',
    });
    this.mend();
    const options = {
      ...(isBridged && { bridgePage: BRIDGE_PAGE }),
      ...this.luminate.options,
      baseUrl: SITE,
      store: this.#fallibleStore(),
      registration: true,
      loginTestMethod: verb,
      loginPage: { 'built-in': undefined, own: '/sign-in', hosted: 'hosted' }[loginPage],
      revalidate: revalidate === 'off' ? undefined : { everySeconds: 60 },
      identityProof:
        backChannel && revalidate !== 'by trip' && !isBridged ? 'back-channel' : 'signature',
      onAttempt: (attempt) => this.#attempts.push(attempt),
    };
    this.instances = Array.from({ length: instances }, () => luminateSso(options));
    this.#apps = this.instances.map(appAround);
  }

  break(fault) {
    this.faults.add(fault);
    if (fault.startsWith('logout ')) this.luminate.set({ logout: fault.slice('logout '.length) });
    else if (fault !== 'store') this.luminate.set({ outage: fault });
  }

  mend() {
    this.faults = new Set();
    this.luminate.set({ logout: 'works', outage: 'none' });
  }

  /** One exchange over real HTTP. Any of the app's instances may get it, unless `server` names one. */
  async serve({ url, method = 'GET', headers, form, json, server }) {
    const { origin, pathname, search, port: luminatePort } = new URL(url);
    if (origin === SITE) server ??= this.#anyServer();
    const port = server?.address().port ?? luminatePort;
    const type = { 'content-type': `application/${json ? 'json' : 'x-www-form-urlencoded'}` };
    const sent = request({
      host: '127.0.0.1',
      port,
      path: pathname + search,
      method,
      headers: { ...headers, ...(method === 'POST' && type) },
      agent: this.#agent,
    }).end(form ? new URLSearchParams(form).toString() : JSON.stringify(json));
    const [response] = await once(sent, 'response');
    const text = await readText(response);
    const attempts = this.servers.includes(server) ? this.#attempts.splice(0) : undefined;
    return { url, status: response.statusCode, headers: response.headers, text, server, attempts };
  }

  nameOf(consId) {
    return this.luminate.people.find((person) => person.consId === consId)?.userName;
  }

  /** By a small seeded generator, so that a journey can be played again exactly. */
  #anyServer() {
    this.dice = (this.dice * 48_271) % 2_147_483_647;
    return this.servers[(this.dice >> 8) % this.instances.length];
  }

  #fallibleStore() {
    const inner = memoryStore();
    const call =
      (method) =>
      async (...args) => {
        if (this.faults.has('store')) throw new Error('The store is down');
        return inner[method](...args);
      };
    return { get: call('get'), set: call('set'), add: call('add') };
  }
}

function appAround(sso) {
  const app = express().use(sso);
  app.get('/sign-in', (req, res) => {
    const { action, fields, registerUrl } = req.luminate.loginForm;
    const hidden = Object.entries(fields).map(
      ([name, value]) => `<input type="hidden" name="${name}" value="${value}">`,
    );
    res.send(`<form method="post" action="${action}">${hidden.join('')}<input name="password">
      </form><a href="${registerUrl}">Register</a>`);
  });
  app.use('/members', sso.requireLogin());
  app.use('/news', sso.detectLogin());
  return app.use((req, res) => res.send(`page of ${req.luminate.user?.consId ?? 'nobody'}`));
}

module.exports = { World, SITE, PEOPLE };
