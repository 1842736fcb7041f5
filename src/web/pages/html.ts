import { createHash } from 'node:crypto';
import escapeHtml from 'escape-html';

/** Text that is already HTML. */
export class Html {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Part = string | Html | readonly Html[] | false | undefined;

/** A template in which every value is escaped, unless it came from this tag. */
export function html(strings: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(String.raw({ raw: strings }, ...parts.map(render)));
}

export function hiddenInputs(fields: Record<string, string>): Html[] {
  return Object.entries(fields).map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}" />`,
  );
}

export interface InlineCode {
  readonly element: Html;
  /** The CSP source that allows it. */
  readonly hash: string;
}

// Cloudflare's Rocket Loader would hold a script back, and the policy would block its own loader.
const RUN_AS_IT_IS = html`data-cfasync="false"`;

export function inline(
  tag: 'script' | 'style',
  code: string,
  attributes = RUN_AS_IT_IS,
): InlineCode {
  return {
    element: new Html(`<${tag} ${attributes.text}>${code}</${tag}>`),
    hash: `'sha256-${createHash('sha256').update(code).digest('base64')}'`,
  };
}

function render(part: Part): string {
  if (!part) return '';
  if (part instanceof Html) return part.text;
  if (typeof part !== 'string') return part.map(render).join('');
  return escapeHtml(part);
}
