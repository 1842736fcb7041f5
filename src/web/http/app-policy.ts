import type { Response } from 'express';

const POLICY_HEADERS = ['Content-Security-Policy', 'Content-Security-Policy-Report-Only'];

/** Adds an origin to every `form-action` in the app's own CSP, which would otherwise stop a form. */
export function allowFormAction(res: Response, origin: string): void {
  const widen = (policy: string | number) =>
    String(policy).replace(/(?<=^|[;,])\s*form-action(?=[\s;,]|$)[^;,]*/gi, (directive) =>
      directive.split(/\s/).includes(origin)
        ? directive
        : `${directive.replace(/\s'none'/i, '').trimEnd()} ${origin}`,
    );
  for (const name of POLICY_HEADERS) {
    const policies = res.getHeader(name);
    if (policies !== undefined) res.setHeader(name, [policies].flat().map(widen));
  }
}

/** The `frame-ancestors` directive of the app's own CSP, if it has one. */
export function frameAncestorsOf(res: Response): string[] {
  const policy = String(res.getHeader('Content-Security-Policy'));
  return policy.match(/(?<=(^|[;,])\s*)frame-ancestors[^;,]*/gi) ?? [];
}
