// The promises of docs/security.md, judged only by what a browser sees. Time here is a count of
// moments, so that "before" and "after" are exact.
const { isOurs } = require('./browser');
const { SITE } = require('./world');

const LUMINATE_IDLE_SECONDS = 900;

class BrokenPromise extends Error {}

const pathOf = ({ url }) => new URL(url).pathname;
const sessionIn = (cookies) => /\bluminate_session=[^;]+/.exec(cookies)?.[0];
const setsCookie = ({ headers }, name) =>
  headers['set-cookie']?.some((line) => new RegExp(`^${name}=[^;]`).test(line));
const callOf = ({ url, form }) =>
  url.includes('/CRConsAPI') && (form?.method ?? new URL(url).searchParams.get('method'));

class Promises {
  innerHops = [];
  /** How often each promise was put to the test, and each limit was met. */
  counts = {};
  #moment = 0;
  /** The latest sign-out that was answered. */
  #signOut;
  /** For each person, when Luminate last took their password. */
  #passwordAt = new Map();
  /** Whoever last got to their page by a password. */
  #latestTypist;
  /** Session cookies that must never work again. */
  #dead = new Set();
  /** Cookies that were signed out while the store was down, each with the one server that knows it. */
  #deadAtOneServer = [];
  #issued = [];
  #restartedAt = 0;

  constructor(world, setUp) {
    this.world = world;
    this.isBridged = setUp.bridge !== 'off';
    this.mostRequests = this.isBridged ? 40 : 20;
    this.isPasswordNameless = setUp.bridge === 'all';
    // Luminate's cookie then never reaches loginTest, and docs/setup.md says to use GET.
    this.isLoginTestBlind =
      setUp.bridge === 'off' && setUp.verb === 'POST' && setUp.luminateCookie === 'Lax';
  }

  passwordTyped(journey, name, page) {
    const hasFault = [...this.world.faults].some((fault) => !fault.startsWith('logout '));
    Object.assign(journey, { typist: name, formAskedForAt: page.lastHereAt, isUpset: hasFault });
    for (const other of this.#underWay()) if (other !== journey) other.rivals?.add(name);
    journey.rivals = new Set();
  }

  loggingInElsewhere(journey) {
    for (const other of this.#underWay()) other.rivals?.add(journey.request.form.user_name);
  }

  async expectGreeting(journey, name) {
    // Time for every instance to hear of a revocation.
    this.world.now += 1000;
    const isWorking = this.world.faults.size === 0 && !this.isLoginTestBlind;
    if (!isWorking || !this.#signOut?.completedAt || (await this.#whoIsSignedIn())) return;
    journey.greets = name;
  }

  faultBegan(fault) {
    if (!fault.startsWith('logout ')) this.#upsetAll();
  }

  restarted() {
    this.#restartedAt = ++this.#moment;
  }

  revoked(name) {
    if (this.#latestTypist?.name === name) this.#latestTypist = undefined;
    this.#upsetAll();
    for (const one of this.#issued) if (one.name === name) this.#dead.add(one.cookie);
  }

  async waited(seconds) {
    if (seconds >= LUMINATE_IDLE_SECONDS / 3) this.#upsetAll();
    if (seconds >= LUMINATE_IDLE_SECONDS) {
      for (const journey of this.#underWay()) journey.hasOutlastedLogin = journey.isAccepted;
    }
    // Other instances may take a second to hear of a revocation.
    for (const cookie of this.#dead) {
      this.#count('3: a revoked cookie is tried');
      if (await this.#whoIsSignedIn(cookie)) throw new BrokenPromise('3: a revoked session works');
    }
    for (const { cookie, server } of this.#deadAtOneServer) {
      this.#count('3: a cookie is tried where it was signed out without the store');
      if (await this.#whoIsSignedIn(cookie, server)) {
        throw new BrokenPromise('3: a session works where it was signed out');
      }
    }
  }

  left(journey) {
    journey.leftAt = ++this.#moment;
    if (isOurs(journey.request.url)) journey.lastHereAt = journey.leftAt;
    if (journey.requests > this.mostRequests) throw new BrokenPromise('5: too many requests');
    const { request } = journey;
    if (/^\/auth\/(start|callback)$/.test(pathOf(request))) this.innerHops.push(request.url);
  }

  /** Nothing is left to protect if a session has ended by the time that a script's POST is served. */
  async serving({ request }) {
    if (request.json) request.signedIn = await this.#whoIsSignedIn(request.headers.cookie);
  }

  served(journey) {
    const { request, response } = journey;
    journey.wasStoreDown = this.world.faults.has('store');
    if (callOf(request) === 'loginTest') journey.askedLuminateAt = this.#moment;
    if (response.status === 500) throw new BrokenPromise('5: a 500');
    if (response.attempts) this.#checkLog(response);
    if (callOf(request) === 'logout' || request.url.includes('logout=')) this.#upsetAll();
    if (callOf(request) === 'logout') this.#noteLogoutAfterPassword();
    this.#notePassword(journey);
  }

  async arrived(journey) {
    const { request, response } = journey;
    const now = ++this.#moment;
    if (!isOurs(request.url)) return this.#luminateAnswered(journey);

    if (pathOf(request) === '/auth/logout' && request.method === 'POST' && response.status < 400) {
      this.#upsetAll();
      this.#signOut = journey.signOut = { leftAt: journey.leftAt, answeredAt: now };
      this.#noteSignedOutCookie(journey);
    }
    if (journey.signOut && /^\/auth\/callback\?.*&code=204&/.test(request.url.slice(SITE.length))) {
      if (setsCookie(response, 'luminate_session_asked')) journey.signOut.completedAt ??= now;
    }
    if (journey.typist && setsCookie(response, 'luminate_session')) this.#noteSession(journey);
    const isLate = journey.leftAt < this.#signOut?.completedAt;
    if (isLate && /=retried\./.test(response.headers['set-cookie'])) {
      this.#signOut.isReopened = true;
    }
    if (response.headers['set-cookie']) await this.#checkCookies();
    if (pathOf(request) === '/auth/verify') this.#checkScript(journey);
  }

  ended(journey, page) {
    const name = this.world.nameOf(/^page of (\d+)$/.exec(page.text)?.[1]);
    if (journey.typist && journey.isAccepted) this.#checkTypist(journey, page, name);
    if (journey.greets) {
      this.#count('4: a login after a sign-out');
      if (name === journey.greets) return;
      if (!name && this.#signOut.isReopened) return this.#meet('another tab reopens a sign-out');
      throw new BrokenPromise(`4: ${journey.greets} is not greeted`);
    }
  }

  /** Only these two routes make a session. Any other that sets its cookie is renewing one. */
  #checkLog(response) {
    const { attempts, status } = response;
    const endsAttempts = /^\/auth\/(callback|verify)$/.test(pathOf(response));
    const isNewSession = Boolean(endsAttempts && setsCookie(response, 'luminate_session'));
    if (attempts.length > 1) throw new BrokenPromise('log: one request gives several entries');
    if (isNewSession) this.#count('log: a new session');
    if (isNewSession !== (attempts[0]?.outcome === 'signed_in')) {
      throw new BrokenPromise('log: a new session and a signed_in do not go together');
    }
    const isLookAfterSignOut = response.text.includes('"logged_out"');
    if (endsAttempts && status >= 400 && attempts.length === 0 && !isLookAfterSignOut) {
      throw new BrokenPromise('log: an error has no entry');
    }
  }

  #luminateAnswered(journey) {
    const { request, response, leftAt } = journey;
    this.#notePassword(journey);
    const name = this.world.nameOf(/&cons_id=(\d+)/.exec(response.headers.location)?.[1]);
    if (callOf(request) === 'loginTest') {
      const stalled = this.#underWay().filter((other) => other.hasOutlastedLogin);
      for (const one of [journey, ...stalled]) one.namedByLuminate = name;
    }
    const signOut = this.#signOut;
    const wasUnderWay = signOut && !(leftAt > signOut.completedAt);
    if (wasUnderWay && !request.form?.password && setsCookie(response, 'JSESSIONID')) {
      signOut.isUndoneAtLuminate = true;
    }
  }

  #noteSignedOutCookie({ request, response, wasStoreDown }) {
    const cookie = sessionIn(request.headers.cookie);
    if (!cookie) return;
    if (wasStoreDown) this.#deadAtOneServer.push({ cookie, server: response.server });
    else this.#dead.add(cookie);
  }

  /** A logout that ends a new login before its trip has learnt whose it is. */
  #noteLogoutAfterPassword() {
    const isBetween = this.#underWay().some(
      ({ isAccepted, hasSession }) => isAccepted && !hasSession,
    );
    if (this.isPasswordNameless && isBetween && this.#signOut) {
      this.#signOut.hasEndedNewLogin = true;
    }
  }

  /** A session's cookie replaces any that another tab has just got for its own password. */
  #noteSession(journey) {
    journey.hasSession = true;
    for (const other of this.#underWay()) {
      if (other.hasSession) other.lastSessionOf = journey.typist;
    }
  }

  /** A login at Luminate begins when it is served, and again when its cookie arrives. */
  #notePassword(journey) {
    const { request, response } = journey;
    const name = request.form?.user_name;
    const hasAccount = this.world.luminate.people.some(({ userName }) => userName === name);
    if (!hasAccount || !setsCookie(response, 'JSESSIONID')) return;
    this.#passwordAt.set(name, ++this.#moment);
    journey.isAccepted = true;
    if (!this.isBridged) return;
    // A bridged trip has yet to ask Luminate who is logged in, and will now hear the wrong name.
    for (const other of this.#underWay()) {
      if (other.isAccepted && !other.hasSession && other.typist !== name) other.isUpset = true;
    }
  }

  async #checkCookies() {
    const cookies = this.browser.cookieHeader(SITE);
    const name = await this.#whoIsSignedIn(cookies);
    if (name) this.#issued.push({ name, cookie: sessionIn(cookies) });
    if (!this.#signOut) return;
    this.#count('2: the cookies after a sign-out');
    if (name && !(this.#passwordAt.get(name) > this.#signOut.leftAt)) {
      const { completedAt, isUndoneAtLuminate } = this.#signOut;
      if (completedAt && isUndoneAtLuminate) return this.#meet('"remember me" during a sign-out');
      if (this.#signOut.hasEndedNewLogin) {
        return this.#meet('"remember me" after a nameless password');
      }
      throw new BrokenPromise(`2: ${name} is signed in with no password since the sign-out`);
    }
  }

  /** A script's answer must not push out somebody whose password came after the question. */
  #checkScript({ request, response, askedLuminateAt, leftAt }) {
    const typist = this.#latestTypist;
    const name = this.world.nameOf(request.json.cons_id);
    if (!(typist?.signedInAt < leftAt) || typist.name === name) return;
    if (askedLuminateAt > typist.acceptedAt) return;
    this.#count("1: a script's answer from before a password");
    if (response.status === 200 && request.signedIn === typist.name) {
      if (this.world.nameOf(request.json.signed_in_before) === typist.name) {
        return this.#meet('a password from somebody who was signed in already');
      }
      throw new BrokenPromise(`1: a script puts ${name} in the place of ${typist.name}`);
    }
  }

  #checkTypist(journey, page, name) {
    const { typist, rivals, wanted, isUpset } = journey;
    this.#count('1: a right password');
    if (name === typist) {
      const acceptedAt = this.#passwordAt.get(name);
      this.#latestTypist = { name, acceptedAt, signedInAt: this.#moment };
    }
    // Somebody else has given their own password since, so the browser is rightly theirs.
    if (name !== typist && rivals.has(name)) return;
    if (name && name !== typist) {
      if (name === journey.lastSessionOf) return this.#meet('a rival sign-in finishes later');
      if (name === journey.namedByLuminate) return this.#meet('Luminate has gone over to another');
      throw new BrokenPromise(`1: ${typist} gets ${name}'s page`);
    }
    if (!wanted || (name && pathOf(page) === wanted)) return;
    if (name) throw new BrokenPromise(`1: ${typist} wanted ${wanted}, and gets ${pathOf(page)}`);

    if (isUpset || rivals.size > 0 || this.isLoginTestBlind) return;
    const signOut = this.#signOut;
    if (
      signOut &&
      !signOut.completedAt &&
      journey.formAskedForAt < Math.max(signOut.answeredAt, this.#restartedAt)
    ) {
      return this.#meet('an old login page, after an unconfirmed sign-out');
    }
    throw new BrokenPromise(`1: ${typist} is not signed in, though nothing stood in the way`);
  }

  async #whoIsSignedIn(cookie = this.browser.cookieHeader(SITE), server) {
    if (!sessionIn(cookie)) return undefined;
    const url = `${SITE}/auth/session`;
    const { text } = await this.world.serve({ url, headers: { cookie }, server });
    return this.world.nameOf(JSON.parse(text).user?.consId);
  }

  /** Something has happened that may rightly keep a password under way from signing anybody in. */
  #upsetAll() {
    for (const journey of this.#underWay()) journey.isUpset = true;
  }

  #underWay() {
    return this.browser.tabs.flatMap((tab) => tab.journey ?? []);
  }

  /** A limit that docs/security.md states. */
  #meet(limit) {
    this.#count(`limit: ${limit}`);
  }

  #count(what) {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }
}

module.exports = { Promises, BrokenPromise };
