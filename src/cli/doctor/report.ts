import { asSsoError, type LuminateSsoError } from '../../errors';
import { packageVersion } from '../version';
import type { DoctorInput } from './input';

type Status = 'pass' | 'warn' | 'fail' | 'skip';

export const OPEN_API_SCREEN = 'Setup > Site Options > Open API Configuration';

/** What to do about a check. `task` is the part that only Luminate's administrator can do. */
export type Fix = string | { readonly fix?: string; readonly task: string; readonly need?: Need };

/** The order of the administrator's tasks. A task has its check's status, unless it names another need. */
const NEEDS = ['first', 'fail', 'warn', 'skip', 'pass', 'optional'] as const;
type Need = (typeof NEEDS)[number];

/** A task that only Blackbaud can do, with the words to send them. */
export function askSupport({ luminateUrl }: DoctorInput, request: string): string {
  return `Send this to Blackbaud support: "On our Luminate Online site ${luminateUrl}, ${request.replaceAll('"', "'")}"`;
}

/**
 * The doctor's findings, and how they are printed. Only a `fail` means that sign-in will not work.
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
  /** Whether this site needs the bridge page, and the doctor was not told of one. */
  needsBridge = false;

  get ok(): boolean {
    return this.checks.every(({ status }) => status !== 'fail');
  }

  get verdict(): string {
    if (this.needsBridge) {
      return 'Sign-in will not work by redirect alone. It can through the bridge page, once any other failure above is mended.';
    }
    if (!this.ok) return 'Sign-in will not work yet.';
    const caveats = this.caveats.join(', and ');
    if (!this.hasSeenIdentity) {
      return `Sign-in is not yet shown to work${caveats && `, and ${caveats}`}. Nothing has failed, but only a test account can show that Luminate proves who a visitor is.`;
    }
    const condition = this.unset.length > 0 ? `, once the app has ${this.unset.join(' and ')}` : '';
    return `Sign-in should work with these options${condition}${caveats && `, but ${caveats}`}.`;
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
    const signInShown = ok && this.hasSeenIdentity;
    return { version: packageVersion(), ok, signInShown, verdict, checks, options, administrator };
  }

  toString(): string {
    const width = Math.max(...this.checks.map(({ name }) => name.length));
    const lines = this.checks.flatMap(({ name, status, detail, fix }) => {
      const start = `${status.toUpperCase()}  ${name.padEnd(width)}  `;
      return fix ? [start + detail, `${' '.repeat(start.length)}Fix: ${fix}`] : [start + detail];
    });
    const options = Object.entries(this.options).map(
      ([name, value]) => `${name}: ${typeof value === 'string' ? `'${value}'` : String(value)}`,
    );
    const usage =
      this.ok || this.needsBridge
        ? ['Options to use:', `  luminateSso({ ${options.join(', ')} })`, '']
        : [];
    const { date, tasks = [] } = this.administrator ?? {};
    const heading = date ? ['', `For your Luminate administrator, as of ${date}:`] : [];
    const list = tasks.map((task, index) => `  ${index + 1}. ${task}`);
    const title = `express-luminate-sso ${packageVersion()}`;
    return [title, '', ...lines, '', ...usage, this.verdict, ...heading, ...list].join('\n');
  }
}
