import { asSsoError, type LuminateSsoError } from '../../errors';
import { packageVersion } from '../version';
import type { DoctorInput } from './input';
import type { Verb } from './probe';

type Status = 'pass' | 'warn' | 'fail' | 'skip';

export const OPEN_API_SCREEN = 'Setup > Site Options > Open API Configuration';

/** These would change nothing, so the printed line leaves them out. */
const DEFAULT_OPTIONS: Record<string, string> = {
  loginTestMethod: 'POST',
  identityProof: 'signature',
};

/** What to do about a check. `task` is the part that only Luminate's administrator can do. */
export type Fix = string | { readonly fix?: string; readonly task: string; readonly need?: Need };

/** The order of the administrator's tasks. A task has its check's status, unless it names another need. */
const NEEDS = ['first', 'fail', 'warn', 'skip', 'pass'] as const;
type Need = (typeof NEEDS)[number];

/** A check has found that only the bridge page can help. */
export interface BridgeNeed {
  readonly check: string;
  readonly status: 'warn' | 'fail';
  readonly detail: string;
}

const isOfPage = ({ name }: { name: string }) => name.startsWith('page: ');

/** A task that only Blackbaud can do, with the words to send them. */
export function askSupport({ luminateUrl }: DoctorInput, request: string): string {
  return `Send this to Blackbaud support: "On our Luminate Online site ${luminateUrl}, ${request.replaceAll('"', "'")}"`;
}

/**
 * The doctor's findings, and how they are printed. A `fail` means that sign-in will not work, or that a page is not private.
 */
export class Report {
  readonly checks: { name: string; status: Status; detail: string; fix?: string | undefined }[] =
    [];
  readonly options: Record<string, string | number | true> = {};
  /** Variables that the app needs, and that the doctor was not given. */
  readonly unset: string[] = [];
  /** Clauses for the verdict: what will not work, or is at risk, though sign-in works. */
  readonly caveats: string[] = [];
  readonly #tasks = new Map<string, Need>();
  /** Whether a test account got as far as evidence that the middleware would accept. */
  hasSeenIdentity = false;
  /** Once a check has set this, the doctor starts a new report, by way of the bridge page. */
  bridgeNeed: BridgeNeed | undefined;
  /** Whether this site needs the bridge page, and has none that works. */
  awaitsBridgePage = false;
  /** While the page is awaited: the call that works without it, if any does. */
  usageMeanwhile: string | undefined;
  hasPassedBridgePage = false;
  /** Whether a member got the page of `--page`, and a stranger did not. */
  hasShownPage = false;

  /** The verb that the middleware will use, with these options. */
  get verb(): Verb {
    return this.options.loginTestMethod === 'GET' ? 'GET' : 'POST';
  }

  get ok(): boolean {
    return this.checks.every(({ status }) => status !== 'fail');
  }

  /** The call that the app should make. */
  get usage(): string {
    const options = Object.entries(this.options)
      .filter(([name, value]) => DEFAULT_OPTIONS[name] !== value)
      .map(
        ([name, value]) => `${name}: ${typeof value === 'string' ? `'${value}'` : String(value)}`,
      );
    return `luminateSso({ ${options.join(', ')} })`;
  }

  get verdict(): string {
    const ofPage = this.checks.filter(isOfPage);
    if (ofPage.length === 0) return this.#verdictOnSignIn;
    if (ofPage.some(({ status }) => status === 'fail')) {
      return `The running site has failed a check.${this.#isLuminateOk ? '' : ` ${this.#verdictOnSignIn}`}`;
    }
    const isShown = this.ok && this.hasShownPage && ofPage.every(({ status }) => status === 'pass');
    return `${this.#verdictOnSignIn} ${isShown ? 'The running site keeps that page private.' : 'It is not yet shown that the running site keeps that page private.'}`;
  }

  get #isLuminateOk(): boolean {
    return this.checks.every((check) => check.status !== 'fail' || isOfPage(check));
  }

  get #verdictOnSignIn(): string {
    if (!this.ok) {
      return this.awaitsBridgePage
        ? 'Sign-in will not work by redirect alone. It can through the bridge page, once any other failure above is mended.'
        : 'Sign-in will not work yet.';
    }
    const caveats = this.caveats.join(', and ');
    if (!this.hasSeenIdentity) {
      return `Sign-in is not yet shown to work${caveats && `, and ${caveats}`}. Nothing has failed, but only a test account can show that Luminate proves who a visitor is.`;
    }
    const condition = this.unset.length > 0 ? `, once the app has ${this.unset.join(' and ')}` : '';
    const works = `Sign-in should work with these options${condition}${caveats && `, but ${caveats}`}.`;
    if (this.awaitsBridgePage) {
      const meanwhile = this.usageMeanwhile
        ? ` Until then you can use ${this.usageMeanwhile}, but visitors always type their password, and a sign-out does not reach Luminate.`
        : '';
      return `Have the bridge page pasted first. ${works}${meanwhile}`;
    }
    return this.hasPassedBridgePage
      ? `${works} Only a real browser runs the bridge page, so sign in once to be sure.`
      : works;
  }

  /**
   * The tasks for Luminate's administrator, written so that the developer can forward them as they
   * are.
   */
  get administrator(): { date: string; tasks: string[] } | undefined {
    const date = new Date().toISOString().slice(0, 10);
    const tasks = [...this.#tasks]
      .sort(([, a], [, b]) => NEEDS.indexOf(a) - NEEDS.indexOf(b))
      .map(([task]) => task);
    return tasks.length > 0 ? { date, tasks } : undefined;
  }

  add(name: string, status: Status, detail: string, fix?: Fix): void {
    // A check that passes by way of the bridge page has a line already if that page is awaited.
    if (status === 'pass' && this.checks.some((check) => check.name === name)) return;
    if (typeof fix === 'object') this.#tasks.set(fix.task, fix.need ?? status);
    this.checks.push({
      name,
      status,
      detail,
      fix: typeof fix === 'object' ? (fix.fix ?? fix.task) : fix,
    });
  }

  /** A task about something that no check can see from outside. */
  addTask(task: string): void {
    this.#tasks.set(task, 'pass');
  }

  /** Runs a step that may throw a coded error, and records that error as the check's result. */
  async attempt<T>(
    name: string,
    status: Status,
    fix: Fix | ((error: LuminateSsoError) => Fix),
    step: () => T | Promise<T>,
  ): Promise<T | undefined> {
    try {
      return await step();
    } catch (thrown) {
      const error = asSsoError(thrown);
      this.add(name, status, error.message, typeof fix === 'function' ? fix(error) : fix);
      return undefined;
    }
  }

  toJSON(): object {
    const { ok, verdict, checks, options, administrator } = this;
    const signInShown = ok && this.hasSeenIdentity && !this.awaitsBridgePage;
    return { version: packageVersion(), ok, signInShown, verdict, checks, options, administrator };
  }

  toString(): string {
    const width = Math.max(...this.checks.map(({ name }) => name.length));
    const lines = this.checks.flatMap(({ name, status, detail, fix }) => {
      const start = `${status.toUpperCase()}  ${name.padEnd(width)}  `;
      return fix ? [start + detail, `${' '.repeat(start.length)}Fix: ${fix}`] : [start + detail];
    });
    const usage =
      this.#isLuminateOk || this.awaitsBridgePage ? ['Options to use:', `  ${this.usage}`, ''] : [];
    const { date, tasks = [] } = this.administrator ?? {};
    const heading = date ? ['', `For your Luminate administrator, as of ${date}:`] : [];
    const list = tasks.map((task, index) => `  ${index + 1}. ${task}`);
    const title = `express-luminate-sso ${packageVersion()}`;
    return [title, '', ...lines, '', ...usage, this.verdict, ...heading, ...list].join('\n');
  }
}
