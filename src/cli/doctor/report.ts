import { asSsoError } from '../../errors';

type Status = 'pass' | 'warn' | 'fail' | 'skip';

export const OPEN_API_SCREEN = 'Setup > Site Options > Open API Configuration';

/** Only `fail` means that sign-in will not work. */
export class Report {
  readonly checks: { name: string; status: Status; detail: string; fix?: string | undefined }[] =
    [];
  readonly options: Record<string, string | true> = {};
  /** Variables that the app needs, and that the doctor was not given. */
  readonly unset: string[] = [];
  /** Whether a test account got as far as evidence that the middleware would accept. */
  hasSeenIdentity = false;

  get ok(): boolean {
    return this.checks.every(({ status }) => status !== 'fail');
  }

  get verdict(): string {
    if (!this.ok) return 'Sign-in will not work yet.';
    if (!this.hasSeenIdentity) {
      return 'Sign-in is not yet shown to work. Nothing has failed, but only a test account can show that Luminate proves who a visitor is.';
    }
    const condition = this.unset.length > 0 ? `, once the app has ${this.unset.join(' and ')}` : '';
    return `Sign-in should work with these options${condition}.`;
  }

  add(name: string, status: Status, detail: string, fix?: string): void {
    this.checks.push({ name, status, detail, fix });
  }

  /** Runs a step that may throw a coded error, and records that error as the check's result. */
  async attempt<T>(
    name: string,
    status: Status,
    fix: string,
    step: () => T | Promise<T>,
  ): Promise<T | undefined> {
    try {
      return await step();
    } catch (error) {
      this.add(name, status, asSsoError(error).message, fix);
      return undefined;
    }
  }

  toJSON(): object {
    const { ok, verdict, checks, options } = this;
    return { ok, signInShown: ok && this.hasSeenIdentity, verdict, checks, options };
  }

  toString(): string {
    const width = Math.max(...this.checks.map(({ name }) => name.length));
    const lines = this.checks.flatMap(({ name, status, detail, fix }) => {
      const start = `${status.toUpperCase()}  ${name.padEnd(width)}  `;
      return fix ? [start + detail, `${' '.repeat(start.length)}Fix: ${fix}`] : [start + detail];
    });
    const options = Object.entries(this.options).map(
      ([name, value]) => `${name}: ${value === true ? 'true' : `'${value}'`}`,
    );
    const usage = this.ok
      ? ['Options to use:', `  luminateSso({ ${options.join(', ')} })`, '']
      : [];
    return [...lines, '', ...usage, this.verdict].join('\n');
  }
}
