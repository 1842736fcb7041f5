import { asSsoError } from '../../errors';

type Status = 'pass' | 'warn' | 'fail' | 'skip';

export const OPEN_API_SCREEN = 'Setup > Site Options > Open API Configuration';

/** Only `fail` means that sign-in will not work. */
export class Report {
  readonly checks: { name: string; status: Status; detail: string; fix?: string | undefined }[] =
    [];
  readonly options: Record<string, string> = {};

  get ok(): boolean {
    return this.checks.every(({ status }) => status !== 'fail');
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
    return { ok: this.ok, checks: this.checks, options: this.options };
  }

  toString(): string {
    const width = Math.max(...this.checks.map(({ name }) => name.length));
    const lines = this.checks.flatMap(({ name, status, detail, fix }) => {
      const start = `${status.toUpperCase()}  ${name.padEnd(width)}  `;
      return fix ? [start + detail, `${' '.repeat(start.length)}Fix: ${fix}`] : [start + detail];
    });
    if (!this.ok) return [...lines, '', 'Sign-in will not work yet.'].join('\n');
    const options = Object.entries(this.options).map(([name, value]) => `${name}: '${value}'`);
    return [
      ...lines,
      '',
      'Sign-in should work, with these options:',
      `  luminateSso({ ${options.join(', ')} })`,
    ].join('\n');
  }
}
