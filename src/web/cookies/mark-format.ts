// The logout mark as its cookies hold it: `state.logoutId.detail`.

/** How far this browser's latest sign-out has got at Luminate. */
type Progress =
  /** Luminate may still have the person logged in, so everybody needs a password. */
  | { readonly state: 'unconfirmed' }
  /** Still unconfirmed, after a second try at Luminate's logout. */
  | { readonly state: 'retried' }
  /** Still unconfirmed, but one person has typed their password since, and needs it no more. */
  | { readonly state: 'password'; readonly pseudonym: string }
  /**
   * `loginTest` has said that nobody is logged in, or there has been no sign-out. `since` is the Unix
   * time of that answer, or of a later sign-out that left Luminate alone.
   */
  | { readonly state: 'lifted'; readonly since: number };

export type MarkState = Progress['state'];

export type StoredMark = Progress & {
  /** A random id that each sign-out replaces. It is empty if the browser has never signed out. */
  readonly logoutId: string;
  /** What is stored. A trip tells by this whether the mark has changed. */
  readonly text: string;
};

export function newMark(state: MarkState, logoutId: string, detail = ''): StoredMark {
  const text = [state, logoutId, detail].join('.');
  if (state === 'password') return { state, logoutId, text, pseudonym: detail };
  if (state === 'lifted') return { state, logoutId, text, since: Number(detail) };
  return { state, logoutId, text };
}

export function withLogoutId({ state, text }: StoredMark, logoutId: string): StoredMark {
  return newMark(state, logoutId, text.split('.')[2]);
}

/** No text means no sign-out. Text that cannot be read counts as one that is unconfirmed. */
export function parseMark(text: string): StoredMark {
  const [, state = text ? 'unconfirmed' : 'lifted', logoutId = '', detail] =
    /^(unconfirmed|retried|password|lifted)\.([\w-]*)\.([\w-]*)$/.exec(text) ?? [];
  return newMark(state as MarkState, logoutId, detail);
}

/** Formats 1 and 2 had no logout id. They wrote `out`, `out.retried` or a pseudonym. */
export function isFormat2(text: string): boolean {
  return /^(out(\.retried)?|[\w-]{16})$/.test(text);
}

export function fromFormat2(text: string, logoutId: string): StoredMark {
  if (text === 'out') return newMark('unconfirmed', logoutId);
  return text === 'out.retried'
    ? newMark('retried', logoutId)
    : newMark('password', logoutId, text);
}
