import { createHash, randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { SimulatedPerson } from '../people';
import type { SimulatorSwitches } from '../switches';

const IDLE_MS = 15 * 60_000;
/** Bounded by size, because with `max` each simulator would allocate all its places at the start. */
const BOUNDED = { maxSize: 10_000, sizeCalculation: () => 1 };

/** On today's real sites, the `jsessionid` in an address picks a server and carries no login. */
export const ROUTING_ID = '00000000.app1';

export const SERVER_API_LOGIN = {
  loginName: 'simulator-admin',
  loginPassword: 'simulator-admin-password',
};

interface Configuration {
  readonly url: string;
  readonly otherOrigin: string;
  readonly apiKey: string;
  readonly apiSecret: string;
  readonly people: SimulatedPerson[];
  readonly pages: Record<string, string>;
}

/** What the simulated site knows. It signs with its own code, so it cannot share the verifier's mistakes. */
export class SiteState {
  readonly config: Configuration;
  switches: SimulatorSwitches;
  readonly #logins = new LRUCache<string, { consId: string; usedAt: number }>(BOUNDED);
  readonly #remembered = new LRUCache<string, string>(BOUNDED);
  readonly #nonces = new LRUCache<string, string>(BOUNDED);
  /** Where the other host is to send each browser that passes through it. */
  readonly onwardUrls = new LRUCache<string, string>(BOUNDED);

  constructor(config: Configuration, switches: SimulatorSwitches) {
    this.config = config;
    this.switches = switches;
  }

  clock(): number {
    return Math.trunc(Date.now() / 1000) + this.switches.clockOffsetSeconds;
  }

  sign(text: string): string {
    return createHash(this.switches.signatureAlgorithm)
      .update(`${text}${this.config.apiSecret}`)
      .digest('hex');
  }

  person(consId: string | undefined): SimulatedPerson | undefined {
    return this.config.people.find((person) => person.consId === consId);
  }

  logIn(consId: string, knownSessionId = ''): string {
    const isKept = this.#logins.has(knownSessionId) && !this.switches.loginChangesSessionId;
    const sessionId = isKept ? knownSessionId : randomId();
    this.#logins.set(sessionId, { consId, usedAt: Date.now() });
    return sessionId;
  }

  whoHas(sessionId: string): string | undefined {
    const login = this.#logins.get(sessionId);
    if (!login || Date.now() - login.usedAt > IDLE_MS) return undefined;
    login.usedAt = Date.now();
    return login.consId;
  }

  issueNonce(sessionId: string): string {
    const nonce = randomId();
    this.#nonces.set(nonce, sessionId);
    return nonce;
  }

  spendNonce(nonce = ''): string | undefined {
    const sessionId = this.#nonces.get(nonce);
    this.#nonces.delete(nonce);
    return sessionId;
  }

  viaOtherHost(url: string): string {
    const hop = randomId();
    this.onwardUrls.set(hop, url);
    return `${this.config.otherOrigin}/site/CRConsAPI?hop=${hop}`;
  }

  remember(consId: string): string {
    const token = randomId();
    this.#remembered.set(token, consId);
    return token;
  }

  whoIsRemembered(token: string): string | undefined {
    return this.#remembered.get(token);
  }

  logOutBrowser(sessionId: string, rememberToken: string): void {
    this.#logins.delete(sessionId);
    this.#remembered.delete(rememberToken);
  }

  logOutPerson(consId: string): void {
    for (const [id, login] of [...this.#logins]) {
      if (login.consId === consId) this.#logins.delete(id);
    }
    for (const [token, owner] of [...this.#remembered]) {
      if (owner === consId) this.#remembered.delete(token);
    }
  }
}

function randomId(): string {
  return randomBytes(16).toString('hex').toUpperCase();
}
